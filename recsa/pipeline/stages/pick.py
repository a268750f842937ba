"""Picks each family's constraints."""

import logging
from collections.abc import Mapping
from dataclasses import astuple
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from recsa.constraints.labels import Labels
from recsa.constraints.selection import Candidate, Constraint, Selection
from recsa.distinct import Distinct
from recsa.errors import located
from recsa.family import Picked, Recipe, select
from recsa.formats.stored_library import unpack_library
from recsa.motifs.motif import parse_motif
from recsa.motifs.occurrences import Occurrence
from recsa.pairwise.options import Options
from recsa.pipeline.attempts import Attempt, Stored, attempt, load, save
from recsa.pipeline.jobs import Job
from recsa.pipeline.settings import with_constraints
from recsa.pipeline.stages.scan import Scanned, load_scanned
from recsa.scoring import default_scoring

_log = logging.getLogger("recsa")


def run(job: Job, library: Path, scan: Path, output: Path, threads: int = 1) -> None:
    loaded = unpack_library(library)
    scans = load_scanned(scan, loaded)
    blank = Recipe(Options(default_scoring(), threads=threads), library=loaded)

    def pick_family(name: str) -> Picked:
        scanned, recipe = scans[name].get(), with_constraints(blank, job.families[name])
        with located(scanned.source):
            picked = select(scanned.records, recipe, scanned.hits)
        _log.info("%s: %s", name, picked.selection.describe(picked.family))
        return picked

    save(output, {x: attempt(x, partial(pick_family, x), scans[x]) for x in job.families}, _store)


def _store(picked: Picked) -> Stored:
    """Carriers are numbered as in `copies`."""
    family, selection = picked
    constraints = [
        {
            "motif": (x.motif.kind, x.motif.text, x.motif.name),
            "carriers": x.carriers,
            "from_user": x.from_user,
            "description": x.description,
            "spans": list(x.spans.items()),
            "mismatches": list(x.mismatches.items()),
            "is_pin": x.is_pin,
            "domain": x.domain,
            "readings": list(x.readings.items()),
            "shared_site": x.shared_site,
            "anchors": x.anchors,
        }
        for x in selection.constraints
    ]
    labelled, apart = selection.labels
    return Stored(
        {
            "copies": family.copies,
            "pinned": sorted(family.pinned),
            "constraints": constraints,
            "candidates": [astuple(candidate) for candidate in selection.candidates],
            "labelled": list(labelled),
        },
        {
            "labels": np.concatenate([np.empty((0, 2), np.float32), *labelled.values()]),
            "apart": apart,
        },
    )


def load_picked(path: Path, scans: Mapping[str, Attempt[Scanned]]) -> dict[str, Attempt[Picked]]:
    def restore(name: str, stored: Stored) -> Picked:
        facts = stored.facts
        family = Distinct(scans[name].get().records, facts["copies"], frozenset(facts["pinned"]))
        candidates = tuple(Candidate(*fields) for fields in facts["candidates"])
        ends = np.cumsum([len(family.records[k]) for k in facts["labelled"]], dtype=np.int64)
        labelled = dict(
            zip(facts["labelled"], np.split(stored.arrays["labels"], ends), strict=False)
        )
        constraints = tuple(map(_constraint, facts["constraints"]))
        labels = Labels(labelled, stored.arrays["apart"])
        return Picked(family, Selection(constraints, candidates, labels))

    return load(path, restore)


def _constraint(facts: Mapping[str, Any]) -> Constraint:
    return Constraint(
        parse_motif(*facts["motif"]),
        tuple(facts["carriers"]),
        facts["from_user"],
        facts["description"],
        {k: (start, end) for k, (start, end) in facts["spans"]},
        dict(facts["mismatches"]),
        facts["is_pin"],
        facts["domain"],
        {k: Occurrence(tuple(edges), missed) for k, (edges, missed) in facts["readings"]},
        facts["shared_site"],
        tuple(facts["anchors"]),
    )
