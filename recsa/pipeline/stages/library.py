"""Parses the library, once for all families."""

from pathlib import Path

from recsa.io.atomic import write_files
from recsa.io.libraries.reading import load_library
from recsa.io.libraries.stored import pack_library
from recsa.options import Settings
from recsa.pipeline.jobs import Job


def run(job: Job, output: Path) -> None:
    library = load_library(Settings(library=job.shared["files"], profiles=job.shared["profiles"]))
    write_files({output: pack_library(library)})
