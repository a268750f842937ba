"""Lays out one side of several rectangles for `sweep`, one rectangle a lane."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.kernels.cache import helper, inlined
from recsa.kernels.layout import ABSENT, SEPARATOR, Ints, Model, Scores
from recsa.kernels.vectors import lane_count, splat, store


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
def lay_out(model: Model, step: int, entries: Ints, exits: Ints, first: int, count: int) -> Axis:
    """The axis from the earliest entry to the latest exit of the jobs from `first` on."""
    lanes, dtype = lane_count(model.matrix), model.matrix.dtype
    origin, length = np.empty(count, np.int64), np.empty(count, np.int64)
    size = 0
    for lane in range(count):
        origin[lane] = _furthest(entries, first + lane, -step)
        length[lane] = (_furthest(exits, first + lane, step) - origin[lane]) * step
        size = max(size, length[lane] + 1)
    padded = size + lanes
    axis = Axis(
        size,
        origin,
        length,
        np.empty((padded, lanes), np.uint16),
        np.empty((padded, lanes), dtype),
        np.empty((padded, lanes), dtype),
        np.empty(padded, np.int64),
        np.empty(padded, np.int64),
        np.empty((padded, lanes), np.int64),
        np.empty((padded, lanes), np.int64),
    )
    for k in range(padded):
        axis.entry_lanes[k] = axis.exit_lanes[k] = 0
        store(axis.gap_open, k, splat(axis.gap_open, model.gap_open))
        store(axis.gap_extend, k, splat(axis.gap_extend, model.gap_extend))
        for lane in range(lanes):
            axis.letters[k, lane] = SEPARATOR
    for lane in range(count):
        _read_sequence(model, step, axis, lane)
        _mark(axis, step, lane, entries, first + lane, axis.entry_lanes, axis.entry_line)
        _mark(axis, step, lane, exits, first + lane, axis.exit_lanes, axis.exit_line)
    return axis


@inlined
def _furthest(positions: Ints, job: int, step: int) -> int:
    furthest = ABSENT
    for line in range(positions.shape[1]):
        position = positions[job, line]
        if position != ABSENT and (furthest == ABSENT or (position - furthest) * step > 0):
            furthest = position
    return furthest


@inlined
def _read_sequence(model: Model, step: int, axis: Axis, lane: int) -> None:
    origin, length = axis.origin[lane], axis.length[lane]
    before = origin - 1 if step > 0 else origin
    for k in range(1, length + 1):
        axis.letters[k, lane] = model.text[np.uint64(before + k * step)]
    if model.free_end_gaps:
        for k in (0, length):
            position = origin + k * step
            if model.text[position - 1] == SEPARATOR or model.text[position] == SEPARATOR:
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
