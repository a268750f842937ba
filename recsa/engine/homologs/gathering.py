"""Finds the relatives in a database that are to become members of a family."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from recsa.core.distinct import Distinct
from recsa.core.names import ids_of
from recsa.core.rows import as_matrix, row_of
from recsa.core.scoring import default_scoring
from recsa.core.sequences import Record
from recsa.core.textfiles import Source, text_of
from recsa.engine.homologs.candidates import Scores, Shortlist, filter_scores
from recsa.engine.homologs.constants import PROTEINS_A_TASK, ROUNDS
from recsa.engine.homologs.database import Chunk, chunks_of, residues_of
from recsa.engine.homologs.matches import Match, Model
from recsa.engine.homologs.spreading import Bands, Wanted, spread
from recsa.engine.merging.strategies import arrange
from recsa.engine.merging.task import Task, free_pairs
from recsa.engine.pairwise.options import Options
from recsa.engine.posteriors.evidence import Evidence
from recsa.engine.profiles.hmms import LONGEST_TARGET
from recsa.runtime.parallel import Workers


class Gathered(NamedTuple):
    members: Sequence[Match]
    limits: Sequence[str]
    """The options that have ruled other matches out."""


def gather_relatives(
    database: Source, threads: int, given: Sequence[Record], reference: int, wanted: Wanted
) -> Gathered:
    """The database is read once. While there are too few members, and a round has added some, a
    model of the matches searches what the first pass has kept.
    """
    taken = {name for record in given for name in ids_of(record)}

    def new_among(matches: Iterable[Match]) -> list[Match]:
        return [x for x in matches if taken.isdisjoint(ids_of(x.protein))]

    with Workers(threads) as workers:
        rows = _in_the_references_columns([given[reference], *given], workers)
        model = Model(rows, as_matrix(rows))
        matches, others = _first_pass(chunks_of(database), model, wanted, workers)
        shortest = wanted.min_coverage * len(rows[0])
        kept = [x for x in (*(match.protein for match in matches), *others) if len(x) >= shortest]
        matches += _search(others, model, workers)
        too_short = [x for x in matches if len(x.protein) < shortest]
        members = spread(new_among(matches), wanted)
        for _ in range(ROUNDS - 1):
            if len(members) == wanted.gather or not matches:
                break
            model = Model([*rows, *(x.row for x in matches)], as_matrix(rows))
            again = [*_search(kept, model, workers), *too_short]
            if len(more := spread(new_among(again), wanted)) <= len(members):
                break
            matches, members = again, more
    left_out = set(new_among(matches)).difference(members) if len(members) < wanted.gather else ()
    return Gathered(members, sorted({wanted.against(x) or "max_identity" for x in left_out}))


def _in_the_references_columns(everyone: Sequence[Record], workers: Workers) -> list[str]:
    """The reference is the first."""
    family = Distinct.of([Record("", x.residues.upper()) for x in everyone if len(x)])
    if len(records := family.records) == 1:
        return [records[0].residues]
    options = Options(default_scoring(), learned_scores=True)
    draft = arrange(Task.free(free_pairs(records, "fast", options), options, Evidence()), workers)
    rows = [row_of(x.residues, draft.columns_of(k), draft.width) for k, x in enumerate(records)]
    return [row.tobytes().decode() for row in as_matrix(rows)[:, draft.columns_of(family.index[0])]]


def _first_pass(
    database: Iterable[Chunk], model: Model, wanted: Wanted, workers: Workers
) -> tuple[list[Match], list[Record]]:
    """A sample of the plain matches, and the likeliest of the other proteins."""

    def look_at(chunk: Chunk) -> tuple[Chunk, Scores, list[Match]]:
        scores = filter_scores(model.profile, chunk)
        best = np.flatnonzero(scores == math.inf).tolist()
        plain = {k: _record(chunk[k]) for k in best if len(chunk[k]) <= LONGEST_TARGET}
        matches = model.matches(list(plain.values()))
        matched = {x.protein for x in matches}
        scores[[k for k, protein in plain.items() if protein in matched]] = -math.inf
        return chunk, scores, matches

    bands, shortlist = Bands(wanted), Shortlist()
    for chunk, scores, matches in workers.map(look_at, database):
        bands.add(matches)
        shortlist.add(chunk, scores)
    return bands.matches(), [_record(x) for x in shortlist.pool() if len(x) <= LONGEST_TARGET]


def _search(proteins: Sequence[Record], model: Model, workers: Workers) -> list[Match]:
    parts = [proteins[at : at + PROTEINS_A_TASK] for at in range(0, len(proteins), PROTEINS_A_TASK)]
    found = workers.map(model.matches, parts)
    return sorted(chain.from_iterable(found), key=lambda x: x.lot)


def _record(sequence: Any) -> Record:
    return Record(
        text_of(sequence, "name"), residues_of(sequence), text_of(sequence, "description")
    )
