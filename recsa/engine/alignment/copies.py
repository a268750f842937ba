"""Extends what was found for a family's distinct sequences to their copies."""

from dataclasses import replace

import numpy as np

from recsa.core.distinct import Distinct
from recsa.core.flat import Spans
from recsa.core.scoring import integer_scores
from recsa.engine.constraints.selection import Constraint, Selection
from recsa.engine.pairwise.align import align_pairs
from recsa.engine.pairwise.kernels.layout import STATE_MASK, E, F, M
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.paths import Paths
from recsa.engine.pairwise.results import PairTable, joined
from recsa.runtime.compiled.arrays import Ints


def copied_selection(family: Distinct, selection: Selection) -> Selection:
    def copied(constraint: Constraint) -> Constraint:
        carriers, missed = constraint.copied_carriers(family), constraint.mismatches
        near = np.intersect1d(carriers, family.members(missed)).tolist() if missed else []
        return replace(
            constraint,
            carriers=tuple(carriers.tolist()),
            spans=Spans.of(constraint.spans).copied(carriers, family.numbers[carriers]),
            mismatches={k: missed[family.index[k]] for k in near},
        )

    return replace(selection, constraints=tuple(map(copied, selection.constraints)))


def copied_pairs(
    family: Distinct, selection: Selection, pairs: PairTable, options: Options, *, every_copy: bool
) -> PairTable:
    """The pairs in the input's order: of `every_copy`, or else of each sequence's first."""
    first, second = _listed_pairs(family, pairs, every_copy)
    size, index = len(family.records), family.numbers
    table = integer_scores(options.scoring).table
    known = [pairs, _swapped(pairs)] if (table == table.T).all() else [pairs]
    wanted = index[first] * size + index[second]
    missing = np.setdiff1d(wanted, np.concatenate([x.first * size + x.second for x in known]))
    if len(missing):
        targets = [constraint.targets for constraint in selection.constraints]
        semiglobal = replace(options, mode="semiglobal")
        known.append(align_pairs(family.records, targets, *np.divmod(missing, size), semiglobal))
    every = joined(known)
    keys = every.first * size + every.second
    order = keys.argsort()
    at = order[keys[order].searchsorted(wanted)]
    paths = Paths(every.paths.scores[at], every.paths.bounds[at], every.paths.runs)
    points, by_automata = every.points[at], every.by_automata[at]
    return PairTable(family.everyone, first, second, points, by_automata, paths, pairs.scale)


def _listed_pairs(family: Distinct, pairs: PairTable, every_copy: bool) -> tuple[Ints, Ints]:
    if every_copy:
        aligned = np.eye(len(family.records), dtype=bool)
        aligned[pairs.first, pairs.second] = aligned[pairs.second, pairs.first] = True
        first, second = np.triu(aligned[np.ix_(family.index, family.index)], 1).nonzero()
        return first, second
    first, second = np.sort([family.leaders[pairs.first], family.leaders[pairs.second]], axis=0)
    order = np.lexsort((second, first))
    return first[order], second[order]


def _swapped(pairs: PairTable) -> PairTable:
    """The same alignments with the second sequence first."""
    states = pairs.paths.runs & STATE_MASK
    runs = np.where(states == M, pairs.paths.runs, pairs.paths.runs ^ (E ^ F))
    return replace(
        pairs,
        first=pairs.second,
        second=pairs.first,
        points=pairs.points[:, :, ::-1],
        paths=pairs.paths._replace(runs=runs),
    )
