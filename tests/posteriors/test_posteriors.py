"""The kernels of the merge, against sums and maxima over every path."""

import math
import random
from itertools import combinations, pairwise

import numpy as np
import pytest

import generators
from recsa.core.sequences import Record
from recsa.engine.merging.kernels.apart import best_merge
from recsa.engine.posteriors.constants import CUTOFF
from recsa.engine.posteriors.kernels import network
from recsa.engine.posteriors.kernels.bands import make_band
from recsa.engine.posteriors.kernels.passes import match_posteriors
from recsa.engine.posteriors.kernels.sides import SYMBOLS, Hmm, prepare
from recsa.engine.posteriors.kernels.sparse import Sparse, Term, product, weighted_sum
from recsa.engine.posteriors.kernels.subalignments import FIELDS, LABEL, add_sequence
from recsa.engine.posteriors.model import NO_NETWORK

OPEN, EXTEND = (1.5, 3.0, 0.8, 2.0), (0.9, 0.2, 0.1, 0.0)
MATCH, MISMATCH = 4.0, 0.5


def band_of(height, width, pin=None):
    marks = [np.array([at] * 3, np.int64) for at in pin or (-1, -1)]
    return make_band(*marks, np.array([0, 3]), height, width)


def posteriors(a, b, pin=None, learned=(NO_NETWORK, NO_NETWORK), labels=(0, 0)):
    odds = np.where(np.eye(SYMBOLS), MATCH, MISMATCH).astype(np.float32)
    hmm, sides = Hmm(odds, OPEN, EXTEND, np.zeros((1, 32), np.float32)), []
    for sequence, its_scores, its_labels in zip((a, b), learned, labels, strict=True):
        counts = np.zeros((len(sequence), FIELDS), np.float32)
        codes = np.frombuffer(bytearray(Record("", sequence).codes), np.uint8)
        add_sequence(counts, codes, np.arange(len(sequence)), 1.0)
        counts[:, LABEL:] = its_labels
        sides.append(prepare(counts, hmm, its_scores))
    return dense_of(match_posteriors(*sides, hmm, band_of(len(a), len(b), pin))[0], len(b))


def merge_of(scores, pin=None, gap_cost=0.0):
    unlabelled = [np.zeros((size, FIELDS), np.float32) for size in scores.shape]
    band, nothing_apart = band_of(*scores.shape, pin), np.zeros((0, 0), bool)
    return best_merge(sparse_of(scores), band, *unlabelled, nothing_apart, gap_cost)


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


def learned_weight(chain, learned):
    """The further factor on a chain of matches."""
    signs = np.where(np.arange(network.DIMENSIONS) < network.AGREEING, 1, -1)
    vectors = [own[:, : network.DIMENSIONS] for own in learned]
    factor = math.prod((1 + (vectors[0][i] * signs) @ vectors[1][j] / 32) ** 32 for i, j in chain)
    for before, after in pairwise(chain):
        for side in (0, 1):
            if len(gap := learned[side][before[side] + 1 : after[side]]):
                ends = gap[0, network.ENTER] + gap[-1, network.LEAVE]
                ends += learned[1 - side][before[1 - side], network.SPLIT]
                plain = [math.exp(-OPEN[k] - EXTEND[k] * len(gap)) for k in (0, 1)]
                crossing = np.exp(-gap[:, network.CROSS].sum() * np.array([1, network.LONG_SHARE]))
                factor *= math.exp(-ends) * (crossing @ plain) / sum(plain)
    return factor


def test_learned_scores_weigh_each_path_as_defined():
    rng, numbers = random.Random(1), np.random.default_rng(1)
    for _ in range(10):
        a, b = rng.sample([generators.sequence(rng, "AC", *x) for x in ((2, 3), (4, 20))], 2)
        learned = [numbers.normal(0, 0.4, (len(x), network.OUTPUTS)).astype("f") for x in (a, b)]
        expected, total = np.zeros((len(a), len(b))), 0
        for chain in chains(len(a), len(b)):
            own = weight(chain, a, b) * learned_weight(chain, learned)
            expected[*zip(*chain, strict=True)] += own
            total += own
        assert posteriors(a, b, learned=learned) == pytest.approx(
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
        assert posteriors(a, b, labels=labels) == pytest.approx(
            np.where(expected > CUTOFF * total, expected / total, 0), abs=1e-4
        )


def match_odds(a, b, i, j):
    odds = (MATCH if a[i] == b[j] else MISMATCH) * (len(a) * len(b) / 110**2) ** -0.015
    may_be_a_signal = i >= len(a) - 4 and j >= len(b) - 4
    return odds * min(max(odds, 1), 4) if may_be_a_signal else odds


def weight(chain, a, b):
    def gap(length, *kinds):
        return sum(math.exp(-OPEN[k] - EXTEND[k] * length) for k in kinds) if length else 1

    ends = *chain[0], len(a) - 1 - chain[-1][0], len(b) - 1 - chain[-1][1]
    inner = [(k - i - 1, m - j - 1) for (i, j), (k, m) in pairwise(chain)]
    return (
        math.prod(match_odds(a, b, i, j) for i, j in chain)
        * math.prod(gap(length, 2, 3) for length in ends)
        * math.prod(0 if x and y else gap(x + y, 0, 1) for x, y in inner)
    )


@pytest.mark.parametrize("pinned", [False, True])
def test_posteriors_equal_the_sum_over_all_paths(pinned):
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
        assert posteriors(a, b, pin) == pytest.approx(
            np.where(expected > CUTOFF * total, expected / total, 0), abs=1e-4
        )


def plain_posteriors(a, b, pin):
    """Forward and backward in logarithms, with the weight of every gap written out."""
    odds = np.log([[match_odds(a, b, i, j) for j in range(len(b))] for i in range(len(a))])
    lengths = np.arange(max(odds.shape))
    costs = -np.array(OPEN)[:, None] - np.outer(EXTEND, lengths)
    gaps, ends = np.logaddexp(*costs[:2]), np.logaddexp(*costs[2:])
    gaps[0] = ends[0] = 0

    def before(odds, pin):
        """The weight of all that leads up to each match."""
        height, width = odds.shape
        i, j = np.indices(odds.shape)
        if pin:
            odds = np.where(np.sign(i - pin[0]) == np.sign(j - pin[1]), odds, -np.inf)
        sums = np.where(i <= (pin or [height])[0], ends[i] + ends[j], -np.inf)
        steps = lengths[:width, None] - lengths[:width] - 1
        along = np.where(steps >= 0, gaps[steps], -np.inf)
        for row in range(1, height):
            matches = sums[:row] + odds[:row]
            if pin and row > pin[0]:
                matches[: pin[0]] = -np.inf
            sums[row] = np.logaddexp(sums[row], np.logaddexp.reduce(along + matches[-1], axis=1))
            down = np.logaddexp.reduce(matches[:-1] + gaps[row - 1 : 0 : -1, None], axis=0)
            sums[row, 1:] = np.logaddexp(sums[row, 1:], down[:-1])
        return sums, odds

    mirrored = pin and (len(a) - 1 - pin[0], len(b) - 1 - pin[1])
    (forward, allowed), backward = before(odds, pin), before(odds[::-1, ::-1], mirrored)[0]
    finish = ends[: len(a)][::-1, None] + ends[: len(b)][::-1]
    total = np.logaddexp.reduce((forward + allowed + finish)[pin[0] if pin else 0 :], axis=None)
    return np.exp(forward + allowed + backward[::-1, ::-1] - total)


def hard_pairs():
    """Their tables have many tiles, and weights far beyond the range of float32."""
    rng = random.Random(1)
    x, y, z = (generators.sequence(rng, generators.AMINO_ACIDS, n, n) for n in (110, 120, 150))
    yield "swapped domains", x + y, y + x, None
    yield "two copies", x + generators.mutated(rng, x, 0.03), x, None
    yield "a long gap", x + y, x + z + y, None
    yield "a gap in the columns", x + z + y, x + y, None
    yield "a pin against the best path", x + y, x + y, (30, 190)
    yield "nothing shared", x, z, None
    for rate in (0.3, 0.6):
        yield f"{rate} changed", x + y, z[:40] + generators.mutated(rng, x + y, rate), None


@pytest.mark.parametrize(("a", "b", "pin"), [pytest.param(*x[1:], id=x[0]) for x in hard_pairs()])
def test_large_tables_equal_the_plain_recurrence(a, b, pin):
    expected, found = plain_posteriors(a, b, pin), posteriors(a, b, pin)
    is_clear = abs(expected - CUTOFF) > 0.002
    assert abs(found - expected * (expected > CUTOFF))[is_clear].max() < 0.002


def test_long_similar_sequences_do_not_overflow():
    a = generators.sequence(random.Random(1), generators.AMINO_ACIDS, 2000, 2000)
    found = posteriors(a, a[:900] + a[950:])
    assert min(found.diagonal()[5:890].min(), found.diagonal(-50)[910:-5].min()) > 0.9


def test_the_merge_takes_the_heaviest_chain_that_keeps_the_pin():
    rng = np.random.default_rng(3)
    for round_ in range(60):
        height, width = rng.integers(1, 6, 2).tolist()
        scores = (rng.random((height, width)) * (rng.random((height, width)) < 0.6)).astype(
            np.float32
        )
        pin = (rng.integers(height), rng.integers(width)) if round_ % 2 else None
        allowed = (chain for chain in chains(height, width) if not pin or pin in chain)
        rows, columns, _ = merge_of(scores, pin)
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

        rows, columns, values = merge_of(scores, gap_cost=1.5)
        chain = [(i, j) for i, j in np.argwhere(rows[:, None] == columns) if values[rows[i]]]
        assert worth(chain) == pytest.approx(max(map(worth, chains(height, width))), abs=1e-5)
