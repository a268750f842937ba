"""The best path through a list of points."""

import numpy as np

from recsa.compiled.arrays import Ints
from recsa.compiled.cache import helper, inlined, kernel
from recsa.compiled.vectors import holds, lane_count
from recsa.pairwise.kernels.axes import wave_column, wave_height, wave_width
from recsa.pairwise.kernels.layout import STATE_BITS, E, F, Grid, M, Runs, ScoredText
from recsa.pairwise.kernels.sweep import (
    EXTENDED,
    RANK_ABOVE,
    RANK_LEFT,
    TRACE_WORDS,
    Trace,
    sweep,
    trace_index,
)

MAX_SHARED_CELLS = 2**21
"""The largest table that several jobs share; a cell takes 12 bytes."""

_WAVE_COST = 2
"""What a cell of a wavefront costs, with its layout, in cells of a shared table."""


@kernel
def trace_paths(scored: ScoredText, points: Ints, scores: Ints, runs: Runs, ends: Ints) -> None:
    """Align each job through its `points` (jobs, P, 2); neighbouring jobs share a vector.

    Job k's path goes to ``runs[ends[k]:ends[k + 1]]``; `runs` needs room for a run a residue.
    """
    jobs, segments = len(points), points.shape[1] - 1
    lanes = lane_count(scored.matrix)
    width = lanes // 2
    shapes = np.empty((segments, 2), np.int64)
    starts = np.empty(segments + 1, np.int64)
    states = np.empty(lanes, np.int64)
    trace = np.empty(0, np.uint32)
    first = starts[0] = ends[0] = 0
    while first < jobs:
        count = _take_jobs(points, first, lanes, shapes)
        for k in range(segments):
            strips = (shapes[k, 1] + width - 1) // width
            starts[k + 1] = starts[k] + shapes[k, 0] * strips * width * TRACE_WORDS
        if starts[segments] > len(trace):
            trace = np.empty(starts[segments] * 5 // 4, np.uint32)
        _fill_tables(scored, points, first, count, trace, starts, scores, states)
        for lane in range(count):
            job, own = first + lane, lane if count > 1 else -1
            ends[job + 1] = _walk(
                trace, starts, shapes, points[job], own, lanes, states[lane], runs, ends[job]
            )
        first += count


@inlined
def _take_jobs(points: Ints, first: int, lanes: int, shapes: Ints) -> int:
    """How many jobs to fill together. `shapes` gets the height and width of each table.

    The first job goes alone where a shared table would be too large, or mostly padding.
    """
    count, shared, alone = min(lanes, len(points) - first), 0, 0
    for k in range(len(shapes)):
        shapes[k, 0] = shapes[k, 1] = 0
        for job in range(first, first + count):
            height, width = _size(points, job, k)
            shapes[k, 0], shapes[k, 1] = max(shapes[k, 0], height), max(shapes[k, 1], width)
            alone += wave_height(height, lanes) * wave_width(width, lanes)
        shared += shapes[k, 0] * shapes[k, 1]
    if count > 1 and shared <= min(MAX_SHARED_CELLS, _WAVE_COST * alone):
        return count
    for k in range(len(shapes)):
        height, width = _size(points, first, k)
        shapes[k, 0], shapes[k, 1] = wave_height(height, lanes), wave_width(width, lanes)
    return 1


@inlined
def _size(points: Ints, job: int, k: int) -> tuple[int, int]:
    height = points[job, k + 1, 0] - points[job, k, 0] + 1
    return height, points[job, k + 1, 1] - points[job, k, 1] + 1


@helper
def _point_grid(scored: ScoredText, count: int) -> Grid:
    return Grid(
        np.empty((count, 1), np.int64),
        np.empty((count, 1), np.int64),
        np.empty((count, 1, 1, 3), scored.matrix.dtype),
    )


@helper
def _fill_tables(
    scored: ScoredText,
    points: Ints,
    first: int,
    count: int,
    trace: Trace,
    starts: Ints,
    scores: Ints,
    states: Ints,
) -> None:
    """Sweep from point to point; report each job's score and the state its path ends in."""
    entry, exit = _point_grid(scored, count), _point_grid(scored, count)
    no_best = np.empty((0, 3), np.int64)
    for lane in range(count):
        entry.rows[lane, 0] = points[first + lane, 0, 0]
        entry.columns[lane, 0] = points[first + lane, 0, 1]
        for state in range(3):
            entry.scores[lane, 0, 0, state] = 0 if state == M else scored.dead
    for k in range(len(starts) - 1):
        for lane in range(count):
            exit.rows[lane, 0] = points[first + lane, k + 1, 0]
            exit.columns[lane, 0] = points[first + lane, k + 1, 1]
        sweep(scored, 1, entry, exit, 0, count, False, no_best, trace[starts[k] :])
        entry, exit = exit, entry
    for lane in range(count):
        final = entry.scores[lane, 0, 0]
        states[lane] = F if final[F] > final[M] else M
        if final[E] > final[states[lane]]:
            states[lane] = E
        scores[first + lane] = final[states[lane]]


@inlined
def _walk(
    trace: Trace,
    starts: Ints,
    shapes: Ints,
    points: Ints,
    lane: int,
    lanes: int,
    state: int,
    runs: Runs,
    begin: int,
) -> int:
    """Write the path of a lane, or with -1 of a wavefront, to ``runs[begin:end]``; return `end`."""
    width, end, previous, wave = lanes // 2, begin, -1, lane < 0
    for k in range(len(shapes) - 1, -1, -1):
        i, j = points[k + 1, 0] - points[k, 0], points[k + 1, 1] - points[k, 1]
        while i or j:
            if state != previous:
                runs[end] = previous = state
                end += 1
            runs[np.uint64(end - 1)] += 1 << STATE_BITS
            if state != E:
                j -= 1
            # After a diagonal step this is the cell below the one we step to.
            row, column = i, j + (state == F)
            if wave:
                column, lane = wave_column(column, lanes)
                row += lane
            at = starts[k] + trace_index(row, column, shapes[k, 0], width)
            if state != F:
                i -= 1
            state = _previous_state(trace, at, state, lane, lanes)
    for k in range((end - begin) // 2):
        runs[begin + k], runs[end - 1 - k] = runs[end - 1 - k], runs[begin + k]
    return end


@inlined
def _previous_state(trace: Trace, at: int, state: int, lane: int, lanes: int) -> int:
    if state == F:
        if holds(trace[at + EXTENDED], 1, lane, lanes):
            return F
        return E if holds(trace[at + RANK_LEFT], 0, lane, lanes) else M
    above = trace[np.uint64(at + RANK_ABOVE)]
    if holds(above, 1, lane, lanes) if state == M else holds(trace[at + EXTENDED], 0, lane, lanes):
        return E
    return F if holds(above, 0, lane, lanes) else M
