"""Looks for each family's homologs. They are kept until the family or the database changes."""

import contextlib
import json
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from recsa import __version__
from recsa.formats.atomic import write_files
from recsa.formats.stored_library import unpack_library
from recsa.homologs.relatives import Homologs, Relative
from recsa.pipeline.attempts import Attempt, Stored, attempt, load, save
from recsa.pipeline.jobs import Job, short_digest
from recsa.pipeline.stages.scan import load_scanned


def run(
    job: Job, library: Path, scan: Path, database: Path, output: Path, threads: int = 1
) -> None:
    from recsa.homologs.search import find_homologs

    scans, prepared = load_scanned(scan, unpack_library(library)), json.loads(database.read_bytes())

    def search(name: str) -> Homologs:
        """A family's own file outlasts its batch, which any other change can redo."""
        records = scans[name].get().records
        kept = output.parent / "kept" / f"{short_digest(name)}.json"
        key = short_digest(
            repr((__version__, prepared["sha256"], sorted(x.residues for x in records)))
        )
        with contextlib.suppress(OSError, ValueError, KeyError):
            return _restored(*json.loads(kept.read_bytes())[key])
        found = find_homologs(records, prepared["fasta"], threads)
        write_files({kept: json.dumps({key: found})})
        return found

    save(output, {x: attempt(x, partial(search, x), scans[x]) for x in job.families}, Stored)


def load_homologs(path: Path | None) -> dict[str, Attempt[Homologs]]:
    return load(path, lambda _, stored: _restored(*stored.facts)) if path else {}


def _restored(by_residues: Mapping[str, Sequence[Any]], note: str) -> Homologs:
    return Homologs({k: [Relative(*x) for x in some] for k, some in by_residues.items()}, note)
