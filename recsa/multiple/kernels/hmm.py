"""Prepares a subalignment for the pair hidden Markov model of `posteriors`.

The model has a match state and, for each subalignment, a short and a long gap state. A path may
start and end at any match. What it leaves out is either a short *overhang* or a *flank*, such as
another domain, whose length says nothing. Weights are odds against unrelated sequences, and need
not add up to 1.

Columns are *striped* for SIMD: with S wide vectors, column j is in lane j // S of vector j % S.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.compiled.arrays import Floats
from recsa.compiled.cache import inlined, kernel
from recsa.compiled.vectors import lane_count, wide_vectors
from recsa.multiple.kernels.counts import (
    FIRST,
    INSERTED,
    LABEL,
    LABELLED,
    LAST,
    LETTERS,
    ONWARD,
    PRESENT,
)
from recsa.multiple.kernels.network import CROSS, DIMENSIONS, ENTER, LEAVE, LONG_SHARE, SPLIT

Reals = NDArray[Any]
"""float32 or float64: whichever the model's odds have."""

SYMBOLS = LETTERS + 1
"""The letters, and a gap."""

FORWARD, BACKWARD = 0, 1
OVERHANG, FLANK = 2, 3

# What a column has for each direction. EXTEND and OPEN lead into the gap state at the next column,
# from that state and from a match; the long gap's follow those of the short one.
EXTEND, OPEN = 0, 1
START, FINISH = 4, 5  # The weight of everything before a first match here, or after a last.
BESIDE = 6  # A further factor on the other side's gap, if that opens from a match here.
DECAY = 7  # For each kind of gap, the product of EXTEND since the start of the lane.
STEP_FIELDS = 9

INSERTION_GAIN = 30
"""The odds of an insertion rise by this many times the share of sequences that have one there."""
_NEUTRAL_WIDTH, _LENGTH_DOUBT = 110, 0.015
"""A match's odds fall by this power of each side's width. The longer two proteins are, the less of
them is likely to be related, and the more ways chance has to align them. Fitted on whole-dev."""
_IN_A_DOMAIN = 0.07
"""The share by which odds rise in a domain that several members have. Fitted on whole-dev."""
_LEAST_FACTOR = 2.0**-40


class Hmm(NamedTuple):
    """Gap costs are in natural logarithms, by kind: short, long, `OVERHANG` and `FLANK`."""

    odds: Reals
    """``odds[symbol of the columns' subalignment, symbol of the rows']``"""
    gap_open: NDArray[np.float64]
    gap_extend: NDArray[np.float64]
    stiffness: NDArray[np.float64]
    """What each letter adds to the cost of a gap that starts or ends near it."""
    terminal_share: float
    """How far a sequence counts as a gap in the columns before its start and after its end."""


class Side(NamedTuple):
    """One subalignment, ready to be the rows or the columns."""

    shares: Reals
    """(width, SYMBOLS)"""
    steps: Reals
    """(2, width, STEP_FIELDS)"""
    striped_steps: Reals
    """(2 * S * STEP_FIELDS, 1, lanes)"""
    striped_odds: Reals
    """(SYMBOLS * S, 1, lanes): each symbol's odds against the columns."""
    positions: Reals
    """(S, 1, lanes): each column's number."""
    diversity: float
    """The chance that two residues drawn from one column differ."""
    vectors: Reals
    """(width, DIMENSIONS): the network's, or none."""
    striped_vectors: Reals
    """(S * DIMENSIONS, 1, lanes)"""
    priors: Reals
    """(width,): a factor on all of a column's matches. `striped_odds` includes it."""
    labels: Reals
    """(width, 2): each column's label, and the share of the column that surely has it."""
    striped_labels: Reals
    """(2 * S, 1, lanes)"""


@kernel
def prepare(counts: Floats, hmm: Hmm, context: Floats, as_columns: bool) -> Side:
    """`context` has the network's outputs, if any. Striped arrays are filled only `as_columns`."""
    width, lanes, dtype = len(counts), 2 * lane_count(hmm.odds), hmm.odds.dtype
    size = (width + lanes - 1) // lanes if as_columns else 0
    side = Side(
        np.empty((width, SYMBOLS), dtype),
        np.empty((2, width, STEP_FIELDS), dtype),
        wide_vectors(2 * size * STEP_FIELDS, hmm.odds),
        wide_vectors(SYMBOLS * size, hmm.odds),
        wide_vectors(size, hmm.odds),
        _diversity(counts),
        np.empty((len(context), DIMENSIONS), dtype),
        wide_vectors(size * DIMENSIONS if len(context) else 0, hmm.odds),
        np.empty(width, dtype),
        np.empty((width, 2), dtype),
        wide_vectors(2 * size, hmm.odds),
    )
    factors = np.empty((width, 3, 2))
    _fill_columns(counts, hmm, context, side, factors, np.empty(width + 4))
    _fill_context(context, side)
    for direction in range(2):
        _fill_steps(counts, hmm, side, factors, direction)
    expected = np.empty(SYMBOLS, dtype)
    for lane in range(lanes):
        for k in range(size):
            j = side.positions[k, 0, lane] = lane * size + k
            for a in range(SYMBOLS):
                expected[a] = 0
            for b in range(SYMBOLS if j < width else 0):
                share = side.shares[j, b] * side.priors[j]
                if share > 0:
                    for a in range(SYMBOLS):
                        expected[a] += share * hmm.odds[b, a]
            for a in range(SYMBOLS):
                side.striped_odds[a * size + k, 0, lane] = expected[a]
            for field in range(2):
                side.striped_labels[2 * k + field, 0, lane] = (
                    side.labels[j, field] if j < width else 0
                )
        for direction in range(2):
            _stripe_steps(side, direction, lane)
    return side


@inlined
def _fill_context(context: Floats, side: Side) -> None:
    width, size = len(side.shares), len(side.positions)
    for j in range(len(context)):
        for d in range(DIMENSIONS):
            side.vectors[j, d] = context[j, d]
    for lane in range(lane_count(side.positions) if len(context) else 0):
        for k in range(size):
            j = lane * size + k
            for d in range(DIMENSIONS):
                side.striped_vectors[k * DIMENSIONS + d, 0, lane] = (
                    context[j, d] if j < width else 0
                )


@inlined
def _diversity(counts: Floats) -> float:
    equal = weight = 1e-30
    for j in range(len(counts)):
        squares = 0.0
        for a in range(LETTERS):
            squares += counts[j, a] * counts[j, a]
        equal += squares / max(counts[j, PRESENT], 1e-30)
        weight += counts[j, PRESENT]
    return 1 - equal / weight if equal < 0.9999 * weight else 0.0


@inlined
def _total_weight(counts: Floats) -> float:
    total = 1e-30
    for j in range(len(counts)):
        total += counts[j, FIRST]
    return total


@inlined
def _fill_columns(
    counts: Floats, hmm: Hmm, context: Floats, side: Side, factors: Reals, stiff: Reals
) -> None:
    """A gap costs in proportion to the sequences that it is new to.

    `factors` gets each column's odds of entering, crossing and leaving each kind of gap.
    """
    width, total, covering = len(counts), _total_weight(counts), 0.0
    side.steps[BACKWARD, 0, BESIDE] = 1
    by_length = (width / _NEUTRAL_WIDTH) ** -_LENGTH_DOUBT if width else 1.0
    for j in range(-2, width + 2):
        stiffness = 0.0
        for a in range(LETTERS if 0 <= j < width else 0):
            stiffness += hmm.stiffness[a] * counts[j, a]
        stiff[j + 2] = stiffness / counts[j, PRESENT] if stiffness else 0
    for j in range(width):
        present = np.float64(counts[j, PRESENT])
        covering += counts[j, FIRST]
        # In a family of fragments most are absent anywhere, so they never outweigh the others.
        absent = min(hmm.terminal_share * (total - covering), covering / 2)
        whole = max(covering + absent, present, 1e-30)
        covering -= counts[j, LAST]
        for a in range(LETTERS):
            side.shares[j, a] = counts[j, a] * (1 / whole)
        side.shares[j, LETTERS] = 1 - present / whole if present < 0.999 * whole else 0
        side.labels[j, 0], side.labels[j, 1] = counts[j, LABEL], counts[j, LABELLED] / whole
        side.priors[j] = by_length * (1 + _IN_A_DOMAIN * side.labels[j, 1])
        # The sequences whose own gaps start in this column, and those whose gaps end in it.
        starting = counts[j - 1, PRESENT] - counts[j - 1, ONWARD] if j else 0
        ending = counts[j + 1, PRESENT] - counts[j, ONWARD] if j + 1 < width else 0
        near = stiff[j + 1] + stiff[j + 2] + stiff[j + 3]
        enter, cross, leave = near + stiff[j], 0.0, near + stiff[j + 4]
        if len(context):
            enter, leave = enter + context[j, ENTER], leave + context[j, LEAVE]
            cross += context[j, CROSS]
        beside = 1 + INSERTION_GAIN * counts[j, INSERTED] / whole
        if len(context):
            beside *= math.exp(-np.float64(context[j, SPLIT]))
        side.steps[FORWARD, j, BESIDE] = beside
        if j + 1 < width:
            side.steps[BACKWARD, j + 1, BESIDE] = beside
        for kind in range(2):
            half = hmm.gap_open[kind] / 2
            extend = hmm.gap_extend[kind] + cross * (LONG_SHARE if kind else 1)
            factors[j, 0, kind] = math.exp(-(half + enter) * max(1 - starting / whole, 0))
            factors[j, 1, kind] = math.exp(-extend * present / whole)
            factors[j, 2, kind] = math.exp(-(half + leave) * max(1 - ending / whole, 0))


@inlined
def _fill_steps(counts: Floats, hmm: Hmm, side: Side, factors: Reals, direction: int) -> None:
    """A gap state holds its weight as if the gap ended there, so a match takes it as it is."""
    width, total, skipped, begun = len(counts), _total_weight(counts), 0.0, 0.0
    leave = 2 if direction == FORWARD else 0
    for t in range(width):
        j, onto = (t, t + 1) if direction == FORWARD else (width - 1 - t, width - 2 - t)
        for kind in range(2):
            extend = open_gap = 0.0
            if t + 1 < width:
                onward = factors[onto, 1, kind] * factors[onto, leave, kind]
                extend = onward / factors[j, leave, kind]
                open_gap = onward * factors[onto, 2 - leave, kind]
            side.steps[direction, j, 2 * kind + EXTEND] = extend
            side.steps[direction, j, 2 * kind + OPEN] = open_gap
        weight = 0.0 if t else 1.0
        for kind in range(OVERHANG, FLANK + 1 if t else 0):
            cost = hmm.gap_open[kind] * begun + hmm.gap_extend[kind] * skipped
            weight += math.exp(-cost / total)
        side.steps[direction, j, START] = side.steps[1 - direction, j, FINISH] = weight
        skipped += counts[j, PRESENT]
        begun += counts[j, FIRST if direction == FORWARD else LAST]


@inlined
def _stripe_steps(side: Side, direction: int, lane: int) -> None:
    size, width = len(side.positions), len(side.shares)
    short = long = 1.0
    for t in range(size):
        k = t if direction == FORWARD else size - 1 - t
        j, at = lane * size + k, (direction * size + k) * STEP_FIELDS
        for field in range(DECAY):
            side.striped_steps[at + field, 0, lane] = (
                side.steps[direction, j, field] if j < width else 0
            )
        side.striped_steps[at + DECAY, 0, lane] = short if short > _LEAST_FACTOR else 0
        side.striped_steps[at + DECAY + 1, 0, lane] = long if long > _LEAST_FACTOR else 0
        short *= side.striped_steps[at + EXTEND, 0, lane]
        long *= side.striped_steps[at + 2 + EXTEND, 0, lane]
