"""Lays out one side of the rectangles that `sweep` fills together.

Several rectangles get a lane each. A lone rectangle is filled as a *wavefront*: neighbouring
strips of its columns go to neighbouring lanes, and each lane runs one row behind the one before.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.engine.pairwise.kernels.layout import SEPARATOR, ScoredText, Scores
from recsa.runtime.compiled.arrays import ABSENT, Ints
from recsa.runtime.compiled.cache import helper, inlined
from recsa.runtime.compiled.vectors import lane_count, piece_lanes, splat, store, vectors


class Axis(NamedTuple):
    """Rows or columns, counted from each lane's own `origin` in the direction of the sweep."""

    size: int
    origin: Ints
    length: Ints
    letters: NDArray[np.uint16]
    """(size, lanes): the residue read on arriving at an index."""
    gap_open: Scores
    """(size, lanes): the cost of a gap placed at an index."""
    gap_extend: Scores
    entry_lanes: Ints
    """(size,): a bit for each lane that has a grid line at an index."""
    exit_lanes: Ints
    entry_line: Ints
    """(size, lanes): which line of the grid that is; set only where the bit is."""
    exit_line: Ints


@helper
def lay_out(
    scored: ScoredText, step: int, entries: Ints, exits: Ints, first: int, count: int, of_rows: bool
) -> Axis:
    """The axis from the earliest entry to the latest exit of the jobs from `first` on."""
    lanes = lane_count(scored.matrix)
    origin, length = np.empty(lanes, np.int64), np.empty(lanes, np.int64)
    size = 0
    for lane in range(count):
        origin[lane] = _furthest(entries, first + lane, -step)
        length[lane] = (_furthest(exits, first + lane, step) - origin[lane]) * step
        size = max(size, length[lane] + 1)
    padded = size + lanes
    if count == 1:
        size = (
            wave_height(size, lanes)
            if of_rows
            else wave_width(size, lanes, piece_lanes(scored.matrix))
        )
    axis = Axis(
        size,
        origin,
        length,
        np.empty((padded, lanes), np.uint16),
        vectors(padded, scored.matrix),
        vectors(padded, scored.matrix),
        np.empty(padded, np.int64),
        np.empty(padded, np.int64),
        np.empty((padded, lanes), np.int64),
        np.empty((padded, lanes), np.int64),
    )
    for k in range(padded):
        axis.entry_lanes[k] = axis.exit_lanes[k] = 0
        store(axis.gap_open, k, splat(axis.gap_open, scored.gap_open))
        store(axis.gap_extend, k, splat(axis.gap_extend, scored.gap_extend))
        for lane in range(lanes):
            axis.letters[k, lane] = SEPARATOR
    for lane in range(count):
        _read_sequence(scored, step, axis, lane)
        _mark(axis, step, lane, entries, first + lane, axis.entry_lanes, axis.entry_line)
        _mark(axis, step, lane, exits, first + lane, axis.exit_lanes, axis.exit_line)
    if count == 1:
        _spread(axis, step, of_rows)
    return axis


@inlined
def wave_height(height: int, lanes: int) -> int:
    return height + lanes - 1


@inlined
def wave_width(width: int, lanes: int, strip: int) -> int:
    return (width + strip * lanes - 1) // (strip * lanes) * strip


@inlined
def wave_column(column: int, lanes: int, strip_width: int) -> tuple[int, int]:
    """The index and the lane that a lone rectangle's column has."""
    strip = np.uint64(strip_width)
    strips, within = np.uint64(column) // strip, np.uint64(column) % strip
    return int(np.int64(strips // np.uint64(lanes) * strip + within)), int(strips) & (lanes - 1)


@inlined
def _spread(axis: Axis, step: int, of_rows: bool) -> None:
    """Turn the first lane into a wavefront. No index is written before it has been read."""
    lanes, strip = lane_count(axis.gap_open), piece_lanes(axis.gap_open)
    for k in range(axis.length[0] + 1):
        enters, exits = axis.entry_lanes[k] & 1, axis.exit_lanes[k] & 1
        axis.entry_lanes[k] ^= enters
        axis.exit_lanes[k] ^= exits
        if of_rows and 0 < k < axis.length[0] and not (enters or exits):
            for lane in range(1, lanes):  # Such a row has only its letter to hand on.
                axis.letters[np.uint64(k + lane), lane] = axis.letters[np.uint64(k), 0]
            continue
        for copy in range(lanes if of_rows else 1):
            index, lane = (k + copy, copy) if of_rows else wave_column(k, lanes, strip)
            at, to = np.uint64(index), np.uint64(lane)
            axis.letters[at, to] = axis.letters[k, 0]
            axis.gap_open[at, to] = axis.gap_open[k, 0]
            axis.gap_extend[at, to] = axis.gap_extend[k, 0]
            if enters or exits:
                axis.entry_lanes[at] |= enters << lane
                axis.exit_lanes[at] |= exits << lane
                axis.entry_line[at, to] = axis.entry_line[k, 0]
                axis.exit_line[at, to] = axis.exit_line[k, 0]
    for lane in range(1, lanes):
        ahead = -lane if of_rows else lane * strip
        axis.origin[lane], axis.length[lane] = axis.origin[0] + ahead * step, axis.length[0] - ahead


@inlined
def _furthest(positions: Ints, job: int, step: int) -> int:
    furthest = ABSENT
    for line in range(positions.shape[1]):
        position = positions[job, line]
        if position != ABSENT and (furthest == ABSENT or (position - furthest) * step > 0):
            furthest = position
    return furthest


@inlined
def _read_sequence(scored: ScoredText, step: int, axis: Axis, lane: int) -> None:
    origin, length = axis.origin[lane], axis.length[lane]
    before = origin - 1 if step > 0 else origin
    for k in range(1, length + 1):
        axis.letters[k, lane] = scored.text[np.uint64(before + k * step)]
    if scored.free_end_gaps:
        for k in (0, length):
            position = origin + k * step
            if scored.text[position - 1] == SEPARATOR or scored.text[position] == SEPARATOR:
                axis.gap_open[k, lane] = axis.gap_extend[k, lane] = 0


@inlined
def _mark(
    axis: Axis, step: int, lane: int, positions: Ints, job: int, bits: Ints, lines: Ints
) -> None:
    for line in range(positions.shape[1]):
        k = (positions[job, line] - axis.origin[lane]) * step
        if positions[job, line] != ABSENT and 0 <= k <= axis.length[lane]:
            bits[k] |= 1 << lane
            lines[k, lane] = line
