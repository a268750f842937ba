"""Fetches PROSITE."""

from pathlib import Path

from recsa.io.atomic import write_files
from recsa.io.libraries.download import download_prosite
from recsa.pipeline.jobs import Job


def run(job: Job) -> None:
    """A library that is there already is never replaced."""
    library = Path(job.shared["library"])
    if not library.exists():
        fetched = download_prosite(job.shared["url"], library, library.with_suffix(".json"))
        write_files({Path(job.shared["checksum"]): fetched.provenance.sha256})
