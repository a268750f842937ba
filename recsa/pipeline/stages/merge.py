"""Merges each family into a verified multiple alignment."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from recsa.alignment.result import FamilyAlignment, Site
from recsa.family import merge_pairs
from recsa.formats.stored_library import unpack_library
from recsa.pipeline.attempts import Attempt, Stored, attempt, load, save
from recsa.pipeline.jobs import Job
from recsa.pipeline.notes import warn_about_alignment
from recsa.pipeline.settings import method_of, read_tree
from recsa.pipeline.stages.homologs import load_homologs
from recsa.pipeline.stages.pairs import load_paired
from recsa.pipeline.stages.pick import load_picked
from recsa.pipeline.stages.scan import load_scanned
from recsa.sequences import GAP


def run(
    job: Job,
    library: Path,
    scan: Path,
    pick: Path,
    pairs: Sequence[Path],
    output: Path,
    threads: int = 1,
    homologs: Path | None = None,
) -> None:
    scans = load_scanned(scan, unpack_library(library))
    picks = load_picked(pick, scans)
    paired, found = load_paired(pairs, picks), load_homologs(homologs)

    def merge_family(name: str) -> FamilyAlignment:
        (family, selection), (strategy, table) = picks[name].get(), paired[name].get()
        values = job.families[name]
        tree = read_tree(values["guide_tree"], family.everyone) if "guide_tree" in values else None
        options = method_of(values, threads).for_family(family.everyone).options
        alignment, _ = merge_pairs(
            family, selection, table, strategy, options, tree, found[name].get() if found else None
        )
        warn_about_alignment(alignment, scans[name].get().source)
        return alignment

    save(output, {x: attempt(x, partial(merge_family, x), paired[x]) for x in job.families}, _store)


def _store(alignment: FamilyAlignment) -> Stored:
    sites = [
        (x.constraint, x.columns, list(x.spans.items()), list(x.mismatches.items()))
        for x in alignment.sites
    ]
    facts = {
        "names": alignment.names,
        "rows": alignment.rows,
        "sites": sites,
        "tree": alignment.tree,
        "unrelated": alignment.unrelated,
    }
    return Stored(facts, {"confidence": np.concatenate(alignment.residue_confidence)})


def load_merged(path: Path) -> dict[str, Attempt[FamilyAlignment]]:
    return load(path, _restore)


def _restore(_: str, stored: Stored) -> FamilyAlignment:
    facts = stored.facts
    sites = tuple(
        Site(name, (first, stop), {k: (start, end) for k, (start, end) in spans}, dict(mismatches))
        for name, (first, stop), spans, mismatches in facts["sites"]
    )
    ends = np.cumsum([len(row) - row.count(GAP) for row in facts["rows"]])
    confidence = tuple(np.split(stored.arrays["confidence"], ends[:-1]))
    names, rows, unrelated = (tuple(facts[key]) for key in ("names", "rows", "unrelated"))
    return FamilyAlignment(names, rows, sites, facts["tree"], confidence, unrelated)
