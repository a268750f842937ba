"""Parses the library, once for all families."""

import json
from dataclasses import asdict, astuple
from pathlib import Path

from recsa.formats.atomic import write_files
from recsa.formats.prosite import log_provenance, read_prosite
from recsa.motifs.library import Entry, Library, Provenance
from recsa.pipeline.jobs import Job


def run(job: Job, output: Path) -> None:
    stored = None
    if job.shared["file"]:
        library = read_prosite(job.shared["file"])
        log_provenance(library.provenance)
        stored = {
            "provenance": asdict(library.provenance),
            "made_for": library.made_for,
            "entries": [astuple(entry) for entry in library.entries],
        }
    write_files({output: json.dumps(stored, ensure_ascii=False)})


def load_library(path: Path) -> Library | None:
    stored = json.loads(path.read_bytes())
    if stored is None:
        return None
    entries = tuple(Entry(*fields) for fields in stored["entries"])
    return Library(entries, Provenance(**stored["provenance"]), tuple(stored["made_for"]))
