"""Aligns each family's pairs exactly, or one part of them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from recsa.constraints.pairs import family_pairs
from recsa.errors import located
from recsa.family import Picked, admit
from recsa.formats.stored_library import unpack_library
from recsa.pairwise.paths import Paths
from recsa.pairwise.results import PairTable, joined
from recsa.pipeline.attempts import Attempt, Stored, attempt, load, save
from recsa.pipeline.jobs import Job
from recsa.pipeline.settings import method_of
from recsa.pipeline.stages.pick import load_picked
from recsa.pipeline.stages.scan import load_scanned


class Paired(NamedTuple):
    strategy: str
    table: PairTable


def run(
    job: Job, library: Path, scan: Path, pick: Path, output: Path, part: int, threads: int = 1
) -> None:
    scans = load_scanned(scan, unpack_library(library))
    picks = load_picked(pick, scans)

    def pair_family(name: str) -> Paired:
        (family, selection), values = picks[name].get(), job.families[name]
        recipe = method_of(values, 1).for_family(family.everyone)
        options, share = replace(recipe.options, threads=threads), (part, job.shared["parts"])
        with located(scans[name].get().source):
            # On one thread, so that all parts agree on whether the family fits.
            strategy = admit(family.everyone, recipe)
            return Paired(
                strategy, family_pairs(family.records, selection, strategy, options, share)
            )

    save(output, {x: attempt(x, partial(pair_family, x), picks[x]) for x in job.families}, _store)


def _store(paired: Paired) -> Stored:
    table = paired.table
    arrays = {
        "first": table.first,
        "second": table.second,
        "points": table.points,
        "by_automata": table.by_automata,
        **table.paths._asdict(),
    }
    return Stored({"strategy": paired.strategy, "scale": table.scale}, arrays)


def load_paired(
    parts: Sequence[Path], picks: Mapping[str, Attempt[Picked]]
) -> dict[str, Attempt[Paired]]:
    """With the parts joined."""

    def restore(name: str, stored: Stored) -> Paired:
        facts, arrays = stored
        table = PairTable(
            picks[name].get().family.records,
            arrays["first"],
            arrays["second"],
            arrays["points"],
            arrays["by_automata"],
            paths=Paths(*(arrays[key] for key in Paths._fields)),
            scale=facts["scale"],
        )
        return Paired(facts["strategy"], table)

    loaded = [load(path, restore) for path in parts]
    return {name: _joined([part[name] for part in loaded]) for name in loaded[0]}


def _joined(parts: Sequence[Attempt[Paired]]) -> Attempt[Paired]:
    if failed := [part for part in parts if part.failure]:
        return failed[0]
    table = joined([part.get().table for part in parts])
    return Attempt(Paired(parts[0].get().strategy, table), None, parts[0].warnings)
