"""Indexes the sequences that a table of ids refers to."""

from pathlib import Path

from recsa.io.sequences.indexed import build_index
from recsa.pipeline.jobs import Job


def run(job: Job, output: Path) -> None:
    build_index(Path(job.shared["sequences"]), output)
