"""Parses the library, once for all families."""

from pathlib import Path

from recsa.formats.atomic import write_files
from recsa.formats.libraries import read_library
from recsa.formats.prosite import log_library
from recsa.formats.stored_library import pack_library
from recsa.pipeline.jobs import Job


def run(job: Job, output: Path) -> None:
    library = None
    if job.shared["files"]:
        library = read_library(*job.shared["files"], profiles=job.shared["profiles"])
        log_library(library)
    write_files({output: pack_library(library)})
