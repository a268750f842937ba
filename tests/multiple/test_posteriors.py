"""The kernels of the merge, against sums and maxima over every path."""

import math
import random
from itertools import combinations, pairwise

import numpy as np
import pytest

import generators
from recsa.multiple.kernels import network
from recsa.multiple.kernels.bands import make_band
from recsa.multiple.kernels.chaining import best_merge
from recsa.multiple.kernels.counts import FIELDS, LABEL, add_sequence
from recsa.multiple.kernels.hmm import SYMBOLS, Hmm, prepare
from recsa.multiple.kernels.posteriors import CUTOFF, match_posteriors
from recsa.multiple.kernels.sparse import Sparse, Term, product, weighted_sum
from recsa.multiple.learned import NO_CONTEXT
from recsa.sequences import Record

OPEN, EXTEND = (1.5, 3.0, 0.8, 2.0), (0.9, 0.2, 0.1, 0.0)
MATCH, MISMATCH = 4.0, 0.5


def band_of(height, width, pin=None):
    marks = [np.array([at] * 3, np.int64) for at in pin or (-1, -1)]
    return make_band(*marks, np.array([0, 3]), height, width)


def posteriors(a, b, pin=None, dtype=np.float32, contexts=(NO_CONTEXT, NO_CONTEXT), labels=(0, 0)):
    odds = np.where(np.eye(SYMBOLS), MATCH, MISMATCH).astype(dtype)
    hmm = Hmm(odds, np.array(OPEN), np.array(EXTEND), np.zeros(SYMBOLS - 1), 0.15)
    sides = []
    for sequence, context, own in zip((a, b), contexts, labels, strict=True):
        counts, codes = np.zeros((len(sequence), FIELDS), np.float32), Record("", sequence).codes
        add_sequence(counts, np.frombuffer(codes, np.uint8), np.arange(len(sequence)), 1.0)
        counts[:, LABEL:] = own
        sides.append(prepare(counts, hmm, context, True))
    matrix, sound, _ = match_posteriors(*sides, band_of(len(a), len(b), pin))
    return dense_of(matrix, len(b)), sound


def dense_of(matrix, width):
    dense, count = np.zeros((len(matrix.starts) - 1, width)), matrix.starts[-1]
    rows = np.arange(len(dense)).repeat(np.diff(matrix.starts))
    dense[rows, matrix.columns[:count]] = matrix.values[:count]
    return dense


def sparse_of(dense):
    starts = np.cumsum([0, *np.count_nonzero(dense, axis=1)], dtype=np.int32)
    return Sparse(starts, dense.nonzero()[1].astype(np.int32), dense[dense != 0].astype(np.float32))


def test_sparse_sums_and_products_equal_dense_ones():
    rng = np.random.default_rng(4)
    for _ in range(60):
        height, width, other = rng.integers(1, 9, 3).tolist()
        a, b = (
            rng.integers(1, 9, (height, n)) * (rng.random((height, n)) < 0.4)
            for n in (width, other)
        )
        weights = rng.integers(1, 4, height).astype(np.float32)
        expected = (a.T * weights) @ b
        found = product(sparse_of(a), weights, sparse_of(b), (width, other), 5.5)
        assert dense_of(found, other) == pytest.approx(expected * (expected > 5.5))
        a_to, b_to = rng.integers(0, 4, width), rng.integers(0, 4, other)
        total = weighted_sum(Term(sparse_of(a), a_to, 2.0), Term(sparse_of(b), b_to, 0.5), 4, 0.0)
        assert dense_of(total, 4) == pytest.approx(
            2 * a @ np.eye(4)[a_to] + b @ np.eye(4)[b_to] / 2
        )


def chains(height, width):
    """Every non-empty set of matches that ascends in both sequences."""
    for size in range(1, min(height, width) + 1):
        for rows in combinations(range(height), size):
            yield from (list(zip(rows, x, strict=True)) for x in combinations(range(width), size))


def learned_weight(chain, contexts):
    """The further factor on a chain of matches."""
    signs = np.where(np.arange(network.DIMENSIONS) < network.AGREEING, 1, -1)
    vectors = [own[:, : network.DIMENSIONS] for own in contexts]
    factor = math.prod((1 + (vectors[0][i] * signs) @ vectors[1][j] / 32) ** 32 for i, j in chain)
    for before, after in pairwise(chain):
        for side in (0, 1):
            if len(gap := contexts[side][before[side] + 1 : after[side]]):
                ends = gap[0, network.ENTER] + gap[-1, network.LEAVE]
                ends += contexts[1 - side][before[1 - side], network.SPLIT]
                plain = [math.exp(-OPEN[k] - EXTEND[k] * len(gap)) for k in (0, 1)]
                crossing = np.exp(-gap[:, network.CROSS].sum() * np.array([1, network.LONG_SHARE]))
                factor *= math.exp(-ends) * (crossing @ plain) / sum(plain)
    return factor


def test_learned_scores_weigh_each_path_as_defined():
    rng, numbers = random.Random(1), np.random.default_rng(1)
    for _ in range(10):
        a, b = rng.sample([generators.sequence(rng, "AC", *x) for x in ((2, 3), (4, 20))], 2)
        contexts = [numbers.normal(0, 0.4, (len(x), network.OUTPUTS)).astype("f") for x in (a, b)]
        expected, total = np.zeros((len(a), len(b))), 0
        for chain in chains(len(a), len(b)):
            own = weight(chain, a, b) * learned_weight(chain, contexts)
            expected[*zip(*chain, strict=True)] += own
            total += own
        assert posteriors(a, b, contexts=contexts)[0] == pytest.approx(
            np.where(expected > CUTOFF * total, expected / total, 0), abs=1e-4
        )


def test_labels_weigh_each_path_as_defined():
    rng, numbers = random.Random(2), np.random.default_rng(2)
    for _ in range(10):
        a, b = rng.sample([generators.sequence(rng, "AC", *x) for x in ((2, 3), (4, 20))], 2)
        labels = [
            np.c_[numbers.integers(9001, 9004, len(x)), numbers.random(len(x))] for x in (a, b)
        ]
        expected, total = np.zeros((len(a), len(b))), 0
        for chain in chains(len(a), len(b)):
            own = weight(chain, a, b)
            for (x, in_a), (y, in_b) in ((labels[0][i], labels[1][j]) for i, j in chain):
                own *= (1 + 0.07 * in_a) * (1 + 0.07 * in_b) * (1 + 0.5 * in_a * in_b * (x == y))
            expected[*zip(*chain, strict=True)] += own
            total += own
        assert posteriors(a, b, labels=labels)[0] == pytest.approx(
            np.where(expected > CUTOFF * total, expected / total, 0), abs=1e-4
        )


def weight(chain, a, b):
    def gap(length, *kinds):
        return sum(math.exp(-OPEN[k] - EXTEND[k] * length) for k in kinds) if length else 1

    ends = *chain[0], len(a) - 1 - chain[-1][0], len(b) - 1 - chain[-1][1]
    inner = [(k - i - 1, m - j - 1) for (i, j), (k, m) in pairwise(chain)]
    return (
        math.prod(MATCH if a[i] == b[j] else MISMATCH for i, j in chain)
        * (len(a) * len(b) / 110**2) ** (-0.015 * len(chain))
        * math.prod(gap(length, 2, 3) for length in ends)
        * math.prod(0 if x and y else gap(x + y, 0, 1) for x, y in inner)
    )


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("pinned", [False, True])
def test_posteriors_equal_the_sum_over_all_paths(dtype, pinned):
    rng = random.Random(pinned)
    for _ in range(20):
        a, b = generators.sequence(rng, "AC", 1, 4), generators.sequence(rng, "AC", 1, 19)
        a, b = rng.sample([a, b], 2)
        pin = (rng.randrange(len(a)), rng.randrange(len(b))) if pinned else None
        expected, total = np.zeros((len(a), len(b))), 0
        for chain in chains(len(a), len(b)):
            if not pin or pin in chain:
                expected[*zip(*chain, strict=True)] += (own := weight(chain, a, b))
                total += own
        found, sound = posteriors(a, b, pin, dtype)
        assert sound
        assert found == pytest.approx(
            np.where(expected > CUTOFF * total, expected / total, 0), abs=1e-4
        )


def test_long_similar_sequences_do_not_overflow():
    a = generators.sequence(random.Random(1), generators.AMINO_ACIDS, 2000, 2000)
    found, sound = posteriors(a, a[:900] + a[950:])
    assert sound
    assert min(found.diagonal()[5:890].min(), found.diagonal(-50)[910:-5].min()) > 0.9


def test_swapped_domains_need_the_wide_numbers():
    x, y = (generators.sequence(random.Random(n), generators.AMINO_ACIDS, n, n) for n in (150, 200))
    assert not posteriors(x + y, y + x)[1]
    found, sound = posteriors(x + y, y + x, dtype=np.float64)
    assert sound
    assert found.diagonal(-150)[5:-5].min() > 0.9


def test_the_merge_takes_the_heaviest_chain_that_keeps_the_pin():
    rng = np.random.default_rng(3)
    for round_ in range(60):
        height, width = rng.integers(1, 6, 2).tolist()
        scores = (rng.random((height, width)) * (rng.random((height, width)) < 0.6)).astype(
            np.float32
        )
        pin = (rng.integers(height), rng.integers(width)) if round_ % 2 else None
        allowed = (chain for chain in chains(height, width) if not pin or pin in chain)
        rows, columns, _ = best_merge(sparse_of(scores), band_of(height, width, pin), width, 0.0)
        best = max(sum(scores[match] for match in chain) for chain in allowed)
        assert scores[rows[:, None] == columns].sum() == pytest.approx(best, abs=1e-5)
        assert not pin or rows[pin[0]] == columns[pin[1]]
        assert sorted({*rows, *columns}) == list(range(max(rows[-1], columns[-1]) + 1))


def test_the_merge_pays_for_each_change_of_diagonal_by_the_doubt_around_it():
    rng = np.random.default_rng(5)
    for _ in range(80):
        height, width = rng.integers(2, 7, 2).tolist()
        scores = rng.random((height, width)) * (rng.random((height, width)) < 0.4) / 2
        cost = 1.5 * np.mean(1 - scores.max(axis=1)) ** 3  # All rows are near each other.

        def worth(chain, scores=scores, cost=cost):
            changes = sum(j - i != m - k for (i, j), (k, m) in pairwise(chain))
            return sum(scores[match] for match in chain) - cost * changes

        rows, columns, values = best_merge(sparse_of(scores), band_of(height, width), width, 1.5)
        chain = [(i, j) for i, j in np.argwhere(rows[:, None] == columns) if values[rows[i]]]
        assert worth(chain) == pytest.approx(max(map(worth, chains(height, width))), abs=1e-5)
