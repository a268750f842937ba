"""Aligns lists of pairs, each under the constraints that both sequences carry."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from recsa.core.members import Sequences
from recsa.core.scoring import check_scorable, integer_scores
from recsa.core.sequences import Record
from recsa.engine.motifs.motif import Motif
from recsa.engine.motifs.targets import Target, targets_of
from recsa.engine.pairwise.engine import solve, solve_through
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.paths import gather_paths
from recsa.engine.pairwise.results import PairTable, all_pairs
from recsa.runtime.compiled.arrays import ABSENT, Ints


def align_records(
    records: Sequence[Record], motifs: Sequence[Motif], options: Options
) -> PairTable:
    """Align all pairs, each bound by all motifs."""
    everyone = range(len(records))
    constraints = [dict.fromkeys(everyone, target) for target in targets_of(motifs)]
    return align_pairs(records, constraints, *all_pairs(len(records)), options)


def align_pairs(
    records: Sequence[Record],
    constraints: Sequence[Mapping[int, Target]],
    first: Ints,
    second: Ints,
    options: Options,
) -> PairTable:
    """Align the pairs, given in the order of a `PairTable`, under the constraints that both carry.

    A constraint maps each carrier to its target.
    """
    check_scorable(options.scoring, records)
    involved, sides = np.unique([first, second], return_inverse=True)
    if len(involved) < len(records):  # A large family has only a sample in its pairs.
        numbered = list(enumerate(involved.tolist()))
        theirs = [{n: own[k] for n, k in numbered if k in own} for own in constraints]
        table = align_pairs(
            Sequences.of(records).among(involved), theirs, sides[0], sides[1], options
        )
        return replace(table, records=records, first=first, second=second)
    scale = integer_scores(options.scoring).scale
    carried = np.zeros((len(records), len(constraints)), bool)
    for number, constraint in enumerate(constraints):
        carried[list(constraint), number] = True
    is_settled = all(target.span for own in constraints for target in own.values())
    if len(first) and is_settled and options.algorithm == "auto" and options.mode != "local":
        points = _settled_points(records, constraints, first, second)
        # A constraint that does not bind a pair repeats the point before it.
        paths = solve_through(
            records, np.maximum.accumulate(points, axis=1), first, second, options
        )
        return PairTable(records, first, second, points, np.zeros(len(first), bool), paths, scale)
    if len(first) and carried.all():
        targets = [[constraint[k] for constraint in constraints] for k in range(len(records))]
        solution = solve(records, targets, first, second, options)
        return PairTable(records, first, second, *solution, scale)

    points = np.full((len(first), 2 * len(constraints) + 2, 2), ABSENT)
    by_automata = np.zeros(len(first), bool)
    parts = []
    for pairs in _alike(carried, first, second):
        subset = carried[first[pairs[0]]] & carried[second[pairs[0]]]
        involved, sides = np.unique([first[pairs], second[pairs]], return_inverse=True)
        targets = [[own[k] for own in compress(constraints, subset)] for k in involved.tolist()]
        solution = solve([records[k] for k in involved], targets, sides[0], sides[1], options)
        points[np.ix_(pairs, np.r_[True, subset.repeat(2), True])] = solution.points
        by_automata[pairs] = solution.by_automata
        parts.append((pairs, solution.paths))
    paths = gather_paths(parts, len(first))
    return PairTable(records, first, second, points, by_automata, paths, scale)


def _settled_points(
    records: Sequence[Record],
    constraints: Sequence[Mapping[int, Target]],
    first: Ints,
    second: Ints,
) -> Ints:
    positions = np.full((len(records), 2 * len(constraints) + 2), ABSENT)
    positions[:, 0], positions[:, -1] = 0, [len(record) for record in records]
    for number, own in enumerate(constraints):
        if own:
            positions[list(own), 2 * number + 1 : 2 * number + 3] = [x.span for x in own.values()]
    points = np.stack([positions[first], positions[second]], axis=2)
    points[(points == ABSENT).any(axis=2)] = ABSENT
    return points


def _alike(carried: NDArray[np.bool_], first: Ints, second: Ints) -> list[Ints]:
    """Group the pairs by the constraints that both sequences carry."""
    if not len(first):
        return []
    packed = np.packbits(carried, axis=1)
    shared = packed[first] & packed[second]
    order = np.lexsort(shared.T)
    return np.split(order, np.flatnonzero(np.diff(shared[order], axis=0).any(axis=1)) + 1)
