"""Fetches the language model and checks it, once for all families."""

from pathlib import Path

from recsa.io.atomic import write_files
from recsa.io.language_models import find_model
from recsa.io.tables import format_json
from recsa.pipeline.jobs import Job


def run(job: Job, output: Path) -> None:
    name, weights, _ = find_model(job.shared["language_model"])
    write_files({output: format_json({"name": name, "weights": str(weights)})})
