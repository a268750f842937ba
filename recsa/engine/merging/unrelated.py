"""Finds the members that show no homology to the rest."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import astuple
from itertools import compress, islice

import numpy as np

from recsa.core.members import Sequences
from recsa.core.scoring import default_scoring, integer_scores
from recsa.engine.merging.builder import Arrangement
from recsa.engine.merging.constants import (
    CHANCE_IDENTITY,
    CHANCE_SCORE,
    FAMILY_CONFIDENCE,
    LEAST_BITS,
    LEAST_LEARNED_BITS,
    MOST_SUSPECT_GROUPS,
    MOST_WITNESSES,
    SUSPECT_CONFIDENCE,
    SUSPECT_SHARE,
    TOP_JOINS,
)
from recsa.engine.merging.task import Task
from recsa.engine.pairwise.align import align_pairs
from recsa.engine.pairwise.options import Options
from recsa.engine.posteriors.kernels.language import EMBEDDED
from recsa.engine.posteriors.kernels.subalignments import (
    FIELDS,
    LABEL,
    PRESENT,
    add_sequence,
)
from recsa.engine.posteriors.model import bits_over_backwards, bits_over_reversed
from recsa.engine.trees.kernels.walks import add_from_above
from recsa.engine.trees.tree import FlatTree, Tree
from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.parallel import Workers


def clear_relatives(task: Task) -> Ints:
    """The pairs whose exact alignment shows that they are related, so that they need no test."""
    pairs = task.pairs
    ours, theirs = (astuple(integer_scores(x)) for x in (task.options.scoring, default_scoring()))
    if not all(map(np.array_equal, ours, theirs)):
        return np.empty((0, 2), np.int64)
    is_clear = pairs.paths.scores >= CHANCE_SCORE
    return np.column_stack([pairs.first, pairs.second])[is_clear]


def find_unrelated(arranged: Arrangement, among: Sequence[int], workers: Workers) -> list[int]:
    """Only those that are aligned with little confidence are tested."""
    confidence, everyone = _mean_confidence(arranged), np.arange(len(arranged.builder.records))
    if len(confidence) < 3 or np.median(confidence) < FAMILY_CONFIDENCE:
        return []
    limit = max(SUSPECT_CONFIDENCE, SUSPECT_SHARE * np.median(confidence))
    suspects = list(compress(among, confidence[list(among)] < limit))

    def is_unrelated(k: int) -> bool:
        if _best_pair_score(arranged.builder.records, k, np.delete(everyone, k)) >= CHANCE_SCORE:
            return False
        return _bits_with_the_rest(arranged, k) < LEAST_BITS

    return list(compress(suspects, workers.map(is_unrelated, suspects)))


def find_unrelated_groups(
    arranged: Arrangement, kin: Sequence[Collection[int]], relatives: Ints
) -> list[int]:
    """Outsiders that are related to each other are aligned with confidence, so the smaller sides of
    the last joins are tested as wholes. The members of each of the `kin` are surely related, and so
    is each pair of `relatives`.
    """
    found, confidence = list[int](), _mean_confidence(arranged)
    for group, rest in islice(_last_groups(arranged.tree), MOST_SUSPECT_GROUPS):
        sides = np.zeros(len(confidence), np.int64)
        sides[group], sides[rest] = 1, -1
        are_kin = any({1, -1} <= {*sides[list(x)].tolist()} for x in kin)
        are_kin |= bool((sides[relatives].prod(axis=1) < 0).any())
        if not are_kin and np.median(confidence[rest]) >= FAMILY_CONFIDENCE:
            found += group.tolist() if _are_unrelated(arranged, group, rest) else []
    return found


def _are_unrelated(arranged: Arrangement, group: Ints, rest: Ints) -> bool:
    """The cheapest test goes first."""
    model, layout, _ = arranged.builder.unmarked
    ours, theirs = (arranged.part(some, (0, arranged.width)) for some in (group, rest))
    if ours.identity(theirs) >= CHANCE_IDENTITY:
        return False
    (_, a), (_, b), records = ours, theirs, arranged.builder.records
    a.counts[:, LABEL:FIELDS] = 0
    if bits_over_reversed(model, a.counts, b.counts, layout.vectors) >= LEAST_BITS:
        return False
    sample = group[:: len(group) // MOST_SUSPECT_GROUPS + 1].tolist()
    return bits_over_backwards(model, layout, a, b) < LEAST_LEARNED_BITS and all(
        _best_pair_score(records, k, rest) < CHANCE_SCORE for k in sample
    )


def _mean_confidence(arranged: Arrangement) -> np.ndarray:
    bounds = arranged.builder.members.bounds
    totals, lengths = np.add.reduceat(arranged.confidence, bounds[:-1]), np.diff(bounds) - 1
    return np.where(lengths, totals / np.maximum(lengths, 1), 1)


def _last_groups(tree: Tree) -> Iterator[tuple[Ints, Ints]]:
    """From the root down the larger sides: each smaller side of several, and the larger one."""
    flat, size, node = FlatTree.of(tree), len(tree) + 1, 2 * len(tree)
    is_left = np.ones(size, bool)
    for _ in range(TOP_JOINS):
        if node < size:
            return
        smaller, node = sorted(flat.sides[node - size].tolist(), key=flat.sizes.__getitem__)
        is_below = np.zeros(2 * size - 1)
        is_below[smaller] = 1
        add_from_above(flat.sides, is_below)
        group = np.flatnonzero(is_below[:size])
        is_left[group] = False
        if len(group) > 1:
            yield group, np.flatnonzero(is_left)


def _best_pair_score(records: Sequences, sequence: int, others: Ints) -> int:
    """A member can have one close relative and fit the rest poorly, as a short fragment does."""
    sample = others[:: -(-len(others) // MOST_WITNESSES)]
    first, second = np.zeros(len(sample), np.int64), np.arange(1, len(sample) + 1)
    options = Options(default_scoring(), "semiglobal")
    pairs = align_pairs(records.among(np.r_[sequence, sample]), [], first, second, options)
    return int(pairs.paths.scores.max())


def _bits_with_the_rest(arranged: Arrangement, sequence: int) -> float:
    builder, rest = arranged.builder, arranged.subalignment.counts.copy()
    codes = builder.members.text[builder.places(sequence)]
    weight = builder.members.weights[sequence]
    alone, columns = builder.single(sequence).subalignment.counts, arranged.columns_of(sequence)
    add_sequence(rest, codes, columns, -weight)
    own = rest[:, :FIELDS]
    own[own < 1e-4 * weight] = 0  # What rounding leaves of it.
    if vectors := builder.aligner.layout.vectors:
        rest[columns, vectors:] -= alone[:, vectors:]
        rest[rest[:, vectors + EMBEDDED] < 1e-4 * weight, vectors:] = 0
    rest = rest[rest[:, PRESENT] > 0]
    alone[:, LABEL:FIELDS] = 0
    return bits_over_reversed(builder.aligner.model, alone, rest, vectors) if len(rest) else np.inf
