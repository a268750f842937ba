"""Parses the library, once for all families."""

from pathlib import Path

from recsa.formats.atomic import write_files
from recsa.formats.prosite import log_library, read_prosite
from recsa.formats.stored_library import pack_library
from recsa.pipeline.jobs import Job


def run(job: Job, output: Path) -> None:
    library = None
    if job.shared["file"]:
        library = read_prosite(job.shared["file"], profiles=job.shared["profiles"])
        log_library(library)
    write_files({output: pack_library(library)})
