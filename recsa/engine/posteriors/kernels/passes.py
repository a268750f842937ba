"""The probability that two columns are aligned, over all paths that stay within a band.

With H for the sum of all states of a cell, and E and F each in a short and a long kind:

    M[i,j] = (H[i-1,j-1] + start_i * start_j) * odds(i, j)
    E[i,j] = out_i * (the sum over a < i of M[a,j] * into_a * beside_j)
    F[i,j] = out_j * (the sum over b < j of M[i,b] * into_b * beside_i)

The forward pass fills the band. The backward pass is the same from the other corner, but fills only
the tiles through which the forward pass shows that weight can flow.

Weights span thousands of bits. So each tile has a *level*, and holds them divided by 2 ** level.
"""

import math
from typing import NamedTuple

import numpy as np

from recsa.engine.posteriors.constants import CUTOFF, NEGLIGIBLE_BITS
from recsa.engine.posteriors.kernels.bands import HIGH, LOW
from recsa.engine.posteriors.kernels.odds import STRIP, fill_odds, transposed_traits
from recsa.engine.posteriors.kernels.sides import (
    ACROSS,
    BESIDE,
    FADING,
    INTO,
    LONG,
    OUT,
    START,
    Hmm,
    Side,
)
from recsa.engine.posteriors.kernels.sparse import Sparse, new_sparse
from recsa.runtime.compiled.arrays import Floats, Ints
from recsa.runtime.compiled.cache import inlined, kernel
from recsa.runtime.compiled.floats import (
    LANES,
    all_lanes,
    exponent_of,
    flipped,
    lane_numbers,
    lane_sum,
    largest,
    last_lane,
    new_table,
    power_of_two,
    read,
    read_one,
    running_sums,
    write,
    write_one,
    zero_table,
)
from recsa.runtime.compiled.vectors import (
    fused,
    if_greater,
    lanes_greater,
    lowest_bit,
    minimum,
    shift_in,
)

_MOST_ODDS, _HEADROOM = 2**10, 20
"""With these odds in every row of a strip, and so many bits to spare, float32 does not overflow."""
_EMPTY = -(2**30)
"""The level of a tile without weight."""

# What a segment holds between rows. First come vectors, with E in both kinds.
_H, _E, _START, _OPENING = 0, LANES, 3 * LANES, 4 * LANES
# Then the factors that bring H and both kinds of F from the segment before to this one's level, and
# the factor that turns the product of both passes into a probability.
_RATIO, _UNIT = 5 * LANES, 5 * LANES + 3
_STATE = 7 * LANES


class _Table(NamedTuple):
    rows: Side
    columns: Side
    by_trait: Floats
    """The columns' traits."""
    band: Ints
    pinned: tuple[int, int]
    """No path starts after the first of these rows, or ends before the second."""
    negligible: float
    """A tile that seems to hold so many bits less than the total is passed over."""
    states: Floats
    levels: Ints
    """Both for each segment, in the strip at hand."""


class _Forward(NamedTuple):
    """Strip s has the tiles from ``starts[s]`` on."""

    starts: Ints
    matches: Floats
    """M, a strip after the other."""
    levels: Ints
    peaks: Ints
    """The binary logarithm of the greatest H in each tile's last row."""


@kernel
def match_posteriors(rows: Side, columns: Side, hmm: Hmm, band: Ints) -> tuple[Sparse, float]:
    """The probabilities from `CUTOFF` up, and the bits of all paths together."""
    height, segments = rows.width, len(columns.steps) // 2
    first_pin, last_pin = height, 0
    for i in range(height):
        if band[i + 1, LOW] > band[i, HIGH]:
            first_pin, last_pin = min(first_pin, i), i
    states, levels = zero_table(segments, _STATE), np.empty(segments, np.int64)
    by_trait = transposed_traits(columns, hmm.odds)
    # Of a path in the middle of a gap, both passes have paid for the opening.
    negligible = NEGLIGIBLE_BITS + hmm.gap_open[LONG] / math.log(2)
    table = _Table(rows, columns, by_trait, band, (first_pin, last_pin), negligible, states, levels)

    starts = np.empty((height + STRIP - 1) // STRIP + 1, np.int64)
    starts[0] = 0
    for strip in range(len(starts) - 1):
        first, stop = _segments_in_band(table, strip)
        starts[strip + 1] = starts[strip] + stop - first
    count = starts[-1]
    matches = new_table(count, STRIP * LANES)
    forward = _Forward(starts, matches, np.empty(count, np.int64), np.empty(count, np.int64))
    _pass_forward(table, forward)
    total, level = _total_weight(table, forward)

    found = new_sparse(height, height * min(columns.width, int(1 / CUTOFF)))
    _pass_backward(table, forward, total, level, new_table(segments, STRIP * LANES), found)
    # The rows were found from the last up.
    count = found.starts[height]
    matrix = new_sparse(height, count)
    for i in range(height + 1):
        matrix.starts[i] = count - found.starts[height - i]
    for entry in range(count):
        matrix.columns[entry] = found.columns[count - 1 - entry]
        matrix.values[entry] = found.values[count - 1 - entry]
    return matrix, math.log2(max(total, 1e-300)) + level


@inlined
def _segments_in_band(table: _Table, strip: int) -> tuple[int, int]:
    low = table.band[strip * STRIP, LOW]
    high = table.band[min((strip + 1) * STRIP, table.rows.width), HIGH]
    return max(low - 1, 0) // LANES, min(high // LANES + 1, len(table.levels))


@inlined
def _pass_forward(table: _Table, forward: _Forward) -> None:
    for segment in range(len(table.levels)):
        table.levels[segment] = _EMPTY
    for strip in range(len(forward.starts) - 1):
        (first, stop), at = _segments_in_band(table, strip), forward.starts[strip]
        _set_levels(table, strip, first, stop, False)
        _fill_strip(table, forward.matches[at:], strip * STRIP, first, stop, False)
        for segment in range(first, stop):
            level = forward.levels[at + segment - first] = table.levels[segment]
            peak = exponent_of(largest(read(table.states, segment, _H)))
            forward.peaks[at + segment - first] = level + peak


@inlined
def _total_weight(table: _Table, forward: _Forward) -> tuple[float, int]:
    """That of all paths, and its level. The last tiles weigh most, so others can be passed over."""
    total, level, steps = 0.0, _EMPTY, table.columns.steps
    for strip in range(len(forward.starts) - 2, -1, -1):
        (first, stop), at = _segments_in_band(table, strip), forward.starts[strip]
        for k in range(stop - first - 1, -1, -1):
            if forward.peaks[at + k] < level + exponent_of(np.float32(total)) - table.negligible:
                continue
            ending = all_lanes(0)
            for r in range(STRIP):
                matches = read(forward.matches, at, (r * (stop - first) + k) * LANES)
                ending = fused(matches, _start_weight(table, strip * STRIP + r, True), ending)
            weight = lane_sum(
                ending * flipped(read(steps, len(steps) // 2 + first + k, START), True)
            )
            if weight > 0 and forward.levels[at + k] > level:
                total *= power_of_two(level - forward.levels[at + k])
                level = forward.levels[at + k]
            total += weight * power_of_two(forward.levels[at + k] - level)
    return total, level


@inlined
def _pass_backward(
    table: _Table, forward: _Forward, total: float, level: int, buffer: Floats, found: Sparse
) -> None:
    levels, height, count = table.levels, table.rows.width, 0
    least = level + exponent_of(np.float32(total)) - table.negligible
    for segment in range(len(levels)):
        levels[segment] = _EMPTY
    for strip in range(len(forward.starts) - 2, -1, -1):
        top, (low, high) = strip * STRIP, _segments_in_band(table, strip)
        at = forward.starts[strip] - low
        _set_levels(table, strip, low, high, True)
        # The levels are those at the strip's lower edge. Above it, paths gain what they did
        # forwards. What they lost there, as to a gap's opening, the peaks show already.
        gain, first, stop = -_HEADROOM, high, low
        for segment in range(low, high):
            gain = max(gain, forward.peaks[at + segment] - forward.levels[at + segment])
        for segment in range(low, high):
            if forward.peaks[at + segment] + levels[segment] + gain > least:
                first, stop = min(first, segment), segment + 1
        for segment in range(low, high):
            levels[segment] = levels[segment] if first <= segment < stop else _EMPTY
            unit = power_of_two(forward.levels[at + segment] + levels[segment] - level)
            table.states[segment, _UNIT] = unit / total
        _fill_strip(table, buffer, top, first, stop, True)
        for r in range(min(STRIP, height - top) - 1, -1, -1):
            for segment in range(first, stop):
                values = read(forward.matches, at + low, (r * (high - low) + segment - low) * LANES)
                place = (r * (stop - first) + segment - first) * LANES
                values = values * read(buffer, 0, place) * read_one(table.states, segment, _UNIT)
                write(buffer, 0, place, minimum(values, 1))
                lanes = lanes_greater(values, CUTOFF)
                while lanes and count < len(found.values) - 1:
                    lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
                    found.columns[np.uint64(count)] = segment * LANES + lane
                    found.values[np.uint64(count)] = read_one(buffer, 0, place + lane)
                    count += 1
            found.starts[height - top - r] = count


@inlined
def _row_step(table: _Table, i: int, field: int, backward: bool) -> np.float32:
    steps, lane = table.rows.steps, LANES - 1 - i % LANES if backward else i % LANES
    return read_one(steps, len(steps) // 2 * backward + i // LANES, field + lane)


@inlined
def _start_weight(table: _Table, i: int, backward: bool) -> np.float32:
    """Of all that a path leaves out of the rows if it starts at row i. Backwards, it ends there."""
    may_start = i >= table.pinned[1] if backward else i <= table.pinned[0]
    return _row_step(table, i, START, backward) if may_start else np.float32(0)


@inlined
def _set_levels(table: _Table, strip: int, first: int, stop: int, backward: bool) -> None:
    """Give each tile the level of what it holds, or of what can flow into it or start there."""
    states, levels, steps, top = table.states, table.levels, table.columns.steps, strip * STRIP
    entry = top + STRIP - 1 if backward else top
    start_level = 0 if _start_weight(table, entry, backward) > 0 else _EMPTY
    short = long = np.float32(1)
    if entry % LANES == (LANES - 1) * backward:  # It is the first of a segment of rows.
        short = _row_step(table, entry, ACROSS, backward)
        long = _row_step(table, entry, ACROSS + 1, backward)
    edge = min(top + STRIP, table.rows.width) if backward else top
    low, high = table.band[edge, LOW] - (not backward), table.band[edge, HIGH] - (not backward)
    reach, before = float(_EMPTY), _EMPTY
    for turn in range(stop - first):
        segment = stop - 1 - turn if backward else first + turn
        column = len(levels) * backward + segment
        places = flipped(lane_numbers(), backward) + segment * LANES
        in_band = if_greater(places, low - 1, if_greater(high + 1, places, all_lanes(1)))
        held = largest(read(states, segment, _H) * in_band)
        held_level = levels[segment] + exponent_of(held) if held else _EMPTY
        reach = max(reach - read_one(steps, column, FADING), max(held_level, start_level))
        level = int(reach) + _HEADROOM
        factor = in_band * power_of_two(levels[segment] - level if held else _EMPTY)
        write(states, segment, _H, read(states, segment, _H) * factor)
        write(states, segment, _E, read(states, segment, _E) * short * factor)
        write(states, segment, _E + LANES, read(states, segment, _E + LANES) * long * factor)
        unit, ratio = power_of_two(start_level - level), power_of_two(before - level)
        write(states, segment, _START, read(steps, column, START) * unit)
        write_one(states, segment, _RATIO, ratio)
        for kind in range(2):
            write_one(
                states, segment, _RATIO + 1 + kind, ratio * read_one(steps, column, ACROSS + kind)
            )
        levels[segment] = before = level


@inlined
def _fill_strip(
    table: _Table, cells: Floats, top: int, first: int, stop: int, backward: bool
) -> None:
    """The `cells` get M, a row after the other; or backwards, M before its odds."""
    states, steps = table.states, table.columns.steps
    diversity = table.rows.diversity + table.columns.diversity
    fill_odds(cells, first, stop, table.rows, top, table.by_trait, diversity, table.band)
    for turn in range(STRIP):
        i = top + STRIP - 1 - turn if backward else top + turn
        start, beside = _start_weight(table, i, backward), _row_step(table, i, BESIDE, backward)
        into = _row_step(table, i, INTO, backward), _row_step(table, i, INTO + LANES, backward)
        out = _row_step(table, i, OUT, backward), _row_step(table, i, OUT + LANES, backward)
        h_before = short = long = all_lanes(0)
        for step in range(stop - first):
            segment = stop - 1 - step if backward else first + step
            place = ((i - top) * (stop - first) + segment - first) * LANES
            h_above = read(states, segment, _H)
            diagonal = shift_in(h_before * read_one(states, segment, _RATIO), h_above)
            entering = fused(read(states, segment, _START), start, diagonal)
            h = m = entering * flipped(minimum(read(cells, 0, place), _MOST_ODDS), backward)
            write(cells, 0, place, flipped(entering, True) if backward else m)
            write(states, segment, _OPENING, m * beside)
            opening = m * read(steps, len(states) * backward + segment, BESIDE)
            for kind in range(2):
                e = read(states, segment, _E + kind * LANES)
                write(states, segment, _E + kind * LANES, fused(opening, into[kind], e))
                h = fused(e, out[kind], h)
            write(states, segment, _H, h)
            h_before = h_above
        # In a loop of its own, since the processor cannot look ahead through both.
        for step in range(stop - first):
            segment = stop - 1 - step if backward else first + step
            h, short = _add_f(read(states, segment, _H), short, table, segment, 0, backward)
            h, long = _add_f(h, long, table, segment, 1, backward)
            write(states, segment, _H, h)


@inlined
def _add_f(
    h: Floats, inflow: Floats, table: _Table, segment: int, kind: int, backward: bool
) -> tuple[Floats, Floats]:
    """Add one kind of F to `h`. Also returns what flows on into the next segment."""
    states, steps, column = (
        table.states,
        table.columns.steps,
        len(table.states) * backward + segment,
    )
    inflow = inflow * read_one(states, segment, _RATIO + 1 + kind)
    opened = read(states, segment, _OPENING) * read(steps, column, INTO + kind * LANES)
    sums = running_sums(opened) + inflow
    h = fused(shift_in(inflow, sums), read(steps, column, OUT + kind * LANES), h)
    return h, last_lane(sums)
