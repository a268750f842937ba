"""Prepares a subalignment to be the rows or the columns of a table.

The model has a match state and, for each side, a short and a long gap state. A path may start and
end at any match. What it leaves out is either a short *overhang* or a *flank*, such as another
domain, whose length says nothing. Weights are odds against unrelated sequences, and need not add up
to 1.

Columns are taken in *segments* of 16, one to a lane. A gap from after column a up to column b of
one segment weighs ``into[a] * out[b]``. It is multiplied by ``across`` as it enters the next.
"""

import math
from typing import NamedTuple

import numpy as np

from recsa.engine.posteriors.constants import (
    IN_A_DOMAIN,
    INSERTION_GAIN,
    LENGTH_DOUBT,
    NEUTRAL_WIDTH,
    SIGNAL_LENGTH,
    TERMINAL_SHARE,
)
from recsa.engine.posteriors.kernels.language import HEAD_DIMENSIONS
from recsa.engine.posteriors.kernels.network import (
    CROSS,
    DIMENSIONS,
    ENTER,
    LEAVE,
    LONG_SHARE,
    OUTPUTS,
    SPLIT,
)
from recsa.engine.posteriors.kernels.subalignments import (
    FIRST,
    INSERTED,
    LABEL,
    LABELLED,
    LAST,
    LETTERS,
    ONWARD,
    PRESENT,
)
from recsa.runtime.compiled.arrays import Floats
from recsa.runtime.compiled.cache import inlined, kernel
from recsa.runtime.compiled.floats import (
    LANES,
    all_lanes,
    exponential,
    flipped,
    lane_numbers,
    lane_sum,
    largest,
    last_lane,
    new_table,
    read,
    running_sums,
    write,
    zero_table,
)
from recsa.runtime.compiled.vectors import fused, if_greater, shift_in

SHORT, LONG, OVERHANG, FLANK = range(4)

# A column's traits: the frequency of each letter and of gaps, its label and the share with that,
# the share whose sequences end within a signal's length, and its learned vector. The frequencies
# include a factor on all of its matches.
SYMBOLS = LETTERS + 1
ITS_LABEL, LABEL_SHARE, SIGNAL_SHARE, VECTOR = SYMBOLS, SYMBOLS + 1, SYMBOLS + 2, 2 * LANES

# A segment's steps in one direction: vectors, with lanes in that direction's order, and numbers.
INTO, OUT = 0, 2 * LANES  # For each kind of gap.
START = 4 * LANES  # The weight of everything before a first match here.
BESIDE = 5 * LANES  # A further factor on the other side's gap, if that opens from a match here.
ACROSS = 6 * LANES  # For each kind of gap.
FADING = ACROSS + 2  # In bits, what the cheaper gap loses across the segment before.
_STEPS = 7 * LANES

# Rows of the table of costs, which has a segment of zeros at either end.
_ENTER, _CROSS, _LEAVE = 0, 2, 4  # For each kind of gap.
_SPLIT, _INSERTED, _PRESENT, _FIRST, _LAST, _STIFFNESS, _COSTS = range(6, 13)


class Hmm(NamedTuple):
    odds: Floats
    """``odds[symbol of the columns, symbol of the rows]``"""
    gap_open: tuple[float, float, float, float]
    gap_extend: tuple[float, float, float, float]
    """Costs, for `SHORT`, `LONG`, `OVERHANG` and `FLANK`."""
    stiffness: Floats
    """(1, 32): what each letter adds to the cost of a gap that starts or ends near it."""


class Side(NamedTuple):
    width: int
    traits: Floats
    """A row for each column, up to the end of its last segment."""
    steps: Floats
    """A row for each segment, forwards; and then for each segment, backwards."""
    diversity: float
    """The chance that two residues drawn from one column differ."""
    dimensions: int
    """Of its learned vectors: none, the network's, or those and a language model's."""


@kernel
def prepare(counts: Floats, hmm: Hmm, learned: Floats) -> Side:
    """`learned` has the learned scores as far as they count, or is empty."""
    segments, outputs = (len(counts) + LANES - 1) // LANES, learned.shape[1] if len(learned) else 0
    traits, steps = zero_table(segments * LANES, VECTOR + outputs), new_table(2 * segments, _STEPS)
    costs = zero_table(_COSTS, (segments + 2) * LANES)
    total, diversity = _survey(counts, hmm, costs)
    _fill_columns(counts, hmm, learned, total, traits, costs)
    for direction in range(2):
        _fill_steps(costs, hmm, steps, direction == 1)
    dimensions = DIMENSIONS * (outputs > 0) + HEAD_DIMENSIONS * (outputs > OUTPUTS)
    return Side(len(counts), traits, steps, diversity, dimensions)


@inlined
def _survey(counts: Floats, hmm: Hmm, costs: Floats) -> tuple[float, float]:
    """Note each column's stiffness. Returns the sequences' weight, and their diversity."""
    sequences, residues, equal = 1e-30, 1e-30, 0.0
    for j in range(len(counts)):
        per_residue = 1 / max(counts[j, PRESENT], 1e-30)
        low = read(counts, j, 0)
        high = if_greater(LETTERS - LANES, lane_numbers(), read(counts, j, LANES))
        stiffness = fused(low, read(hmm.stiffness, 0, 0), high * read(hmm.stiffness, 0, LANES))
        costs[_STIFFNESS, LANES + j] = lane_sum(stiffness) * per_residue
        equal += lane_sum(fused(low, low, high * high)) * per_residue
        sequences, residues = sequences + counts[j, FIRST], residues + counts[j, PRESENT]
    return sequences, 1 - equal / residues if 0 < equal < 0.9999 * residues else 0.0


@inlined
def _fill_columns(
    counts: Floats,
    hmm: Hmm,
    learned: Floats,
    total: float,
    traits: Floats,
    costs: Floats,
) -> None:
    """A gap costs in proportion to the sequences that it is new to."""
    width, covering = len(counts), 0.0
    by_length = (max(width, 1) / NEUTRAL_WIDTH) ** -LENGTH_DOUBT
    for j in range(width):
        at, present = np.uint64(LANES + j), np.float64(counts[j, PRESENT])
        covering += counts[j, FIRST]
        # In a family of fragments most are absent anywhere, so they never outweigh the others.
        absent = min(TERMINAL_SHARE * (total - covering), covering / 2)
        share = 1 / max(covering + absent, present, 1e-30)
        covering -= counts[j, LAST]

        filled, labelled = present * share, counts[j, LABELLED] * share
        prior = by_length * (1 + IN_A_DOMAIN * labelled)
        write(traits, j, 0, read(counts, j, 0) * (prior * share))
        write(traits, j, LANES, read(counts, j, LANES) * (prior * share))
        traits[j, LETTERS] = prior * (1 - filled) if filled < 0.999 else 0
        traits[j, ITS_LABEL], traits[j, LABEL_SHARE] = counts[j, LABEL], labelled
        traits[j, SIGNAL_SHARE] = 0
        for k in range(j, min(j + SIGNAL_LENGTH, width)):
            traits[j, SIGNAL_SHARE] += counts[k, LAST] * share

        near = costs[_STIFFNESS, LANES + j - 1] + costs[_STIFFNESS, at]
        near += costs[_STIFFNESS, LANES + j + 1]
        enter = near + np.float64(costs[_STIFFNESS, LANES + j - 2])
        leave, cross = near + np.float64(costs[_STIFFNESS, LANES + j + 2]), 0.0
        if len(learned):
            write(traits, j, VECTOR, read(learned, j, 0))
            for k in range(0, learned.shape[1] - OUTPUTS, LANES):
                write(traits, j, VECTOR + DIMENSIONS + k, read(learned, j, OUTPUTS + k))
            enter += learned[j, ENTER]
            leave += learned[j, LEAVE]
            cross, costs[_SPLIT, at] = learned[j, CROSS], learned[j, SPLIT]
        # The sequences whose gaps start in this column already, and those whose gaps end in it.
        starting = counts[j - 1, PRESENT] - counts[j - 1, ONWARD] if j else 0
        ending = counts[j + 1, PRESENT] - counts[j, ONWARD] if j + 1 < width else 0
        for kind in range(2):
            half = hmm.gap_open[kind] / 2
            extend = hmm.gap_extend[kind] + cross * (LONG_SHARE if kind else 1)
            costs[_ENTER + kind, at] = (half + enter) * max(1 - starting * share, 0)
            costs[_CROSS + kind, at] = extend * filled
            costs[_LEAVE + kind, at] = (half + leave) * max(1 - ending * share, 0)
        costs[_INSERTED, at], costs[_PRESENT, at] = counts[j, INSERTED] * share, present / total
        costs[_FIRST, at], costs[_LAST, at] = counts[j, FIRST] / total, counts[j, LAST] / total


@inlined
def _fill_steps(costs: Floats, hmm: Hmm, steps: Floats, backward: bool) -> None:
    segments = len(steps) // 2
    enter, leave, beginning = (_LEAVE, _ENTER, _LAST) if backward else (_ENTER, _LEAVE, _FIRST)
    onward = -1 if backward else 1
    skipped = begun = all_lanes(0)
    for turn in range(segments):
        segment = segments - 1 - turn if backward else turn
        row, at = segments * backward + segment, (segment + 1) * LANES
        fading = np.inf
        for kind in range(2):
            crossed = running_sums(flipped(read(costs, _CROSS + kind, at), backward))
            entering = flipped(read(costs, enter + kind, at + onward), backward)
            leaving = flipped(read(costs, leave + kind, at), backward)
            write(steps, row, INTO + kind * LANES, exponential(crossed - entering))
            write(steps, row, OUT + kind * LANES, exponential(0 - crossed - leaving))
            before = lane_sum(read(costs, _CROSS + kind, at - onward * LANES))
            steps[row, ACROSS + kind] = largest(exponential(all_lanes(-before)))
            fading = min(fading, before / math.log(2))
        steps[row, FADING] = fading

        inserted, split = read(costs, _INSERTED, at - backward), read(costs, _SPLIT, at - backward)
        beside = fused(inserted, INSERTION_GAIN, 1) * exponential(0 - split)
        write(steps, row, BESIDE, flipped(beside, backward))

        skipped, left_out = _sums_before(skipped, flipped(read(costs, _PRESENT, at), backward))
        begun, cut = _sums_before(begun, flipped(read(costs, beginning, at), backward))
        overhang = cut * hmm.gap_open[OVERHANG] + left_out * hmm.gap_extend[OVERHANG]
        flank = cut * hmm.gap_open[FLANK] + left_out * hmm.gap_extend[FLANK]
        start = exponential(0 - overhang) + if_greater(left_out, 0, exponential(0 - flank))
        write(steps, row, START, start)


@inlined
def _sums_before(earlier: Floats, values: Floats) -> tuple[Floats, Floats]:
    """From the sum of the `earlier` segments: that with this segment, and that before each lane."""
    sums = earlier + running_sums(values)
    return last_lane(sums), shift_in(earlier, sums)
