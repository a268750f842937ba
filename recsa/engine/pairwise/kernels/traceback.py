"""The best path through a list of points."""

from typing import NamedTuple

import numpy as np

from recsa.engine.pairwise.kernels.axes import wave_column, wave_height, wave_width
from recsa.engine.pairwise.kernels.layout import STATE_BITS, E, F, Grid, M, Runs, ScoredText
from recsa.engine.pairwise.kernels.sweep import (
    E_OVER_M,
    EXTENDED,
    RANK,
    Trace,
    sweep,
    trace_index,
    trace_words,
)
from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.compiled.cache import helper, inlined, kernel
from recsa.runtime.compiled.vectors import Word, holds, lane_count, piece_lanes

MAX_SHARED_CELLS = 2**21
"""The largest table that several jobs share; a cell takes two or three words."""

_WAVE_COST = 2
"""What a cell of a wavefront costs, with its layout, in cells of a shared table."""


class _Table(NamedTuple):
    """One job's part of a trace, between two of its points."""

    start: int
    height: int
    lane: int
    """-1 for a wavefront."""


@kernel
def trace_paths(scored: ScoredText, points: Ints, scores: Ints, runs: Runs, ends: Ints) -> None:
    """Align each job through its `points` (jobs, P, 2); neighbouring jobs share a vector.

    Job k's path goes to ``runs[ends[k]:ends[k + 1]]``; `runs` needs room for a run a residue.
    """
    jobs, segments = len(points), points.shape[1] - 1
    lanes, width = lane_count(scored.matrix), piece_lanes(scored.matrix)
    shapes = np.empty((segments, 2), np.int64)
    starts = np.empty(segments + 1, np.int64)
    states = np.empty(lanes, np.int64)
    trace = np.empty(0, Word)
    first = starts[0] = ends[0] = 0
    while first < jobs:
        count = _take_jobs(points, first, lanes, width, shapes)
        for k in range(segments):
            strips = (shapes[k, 1] + width - 1) // width
            starts[k + 1] = starts[k] + shapes[k, 0] * strips * width * trace_words(scored)
        if starts[segments] > len(trace):
            trace = np.empty(starts[segments] * 5 // 4, Word)
        _fill_tables(scored, points, first, count, trace, starts, scores, states)
        for lane in range(count):
            job, own = first + lane, lane if count > 1 else -1
            ends[job + 1] = _walk(
                scored, trace, starts, shapes, points[job], own, states[lane], runs, ends[job]
            )
        first += count


@inlined
def _take_jobs(points: Ints, first: int, lanes: int, strip: int, shapes: Ints) -> int:
    """How many jobs to fill together. `shapes` gets the height and width of each table.

    The first job goes alone where a shared table would be too large, or mostly padding.
    """
    count, shared, alone = min(lanes, len(points) - first), 0, 0
    for k in range(len(shapes)):
        shapes[k, 0] = shapes[k, 1] = 0
        for job in range(first, first + count):
            height, width = _size(points, job, k)
            shapes[k, 0], shapes[k, 1] = max(shapes[k, 0], height), max(shapes[k, 1], width)
            alone += wave_height(height, lanes) * wave_width(width, lanes, strip)
        shared += shapes[k, 0] * shapes[k, 1]
    if count > 1 and shared <= min(MAX_SHARED_CELLS, _WAVE_COST * alone):
        return count
    for k in range(len(shapes)):
        height, width = _size(points, first, k)
        shapes[k, 0], shapes[k, 1] = wave_height(height, lanes), wave_width(width, lanes, strip)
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
    scored: ScoredText,
    trace: Trace,
    starts: Ints,
    shapes: Ints,
    points: Ints,
    lane: int,
    state: int,
    runs: Runs,
    begin: int,
) -> int:
    """Write the path of a lane, or with -1 of a wavefront, to ``runs[begin:end]``; return `end`."""
    end, previous = begin, -1
    for k in range(len(shapes) - 1, -1, -1):
        i, j = points[k + 1, 0] - points[k, 0], points[k + 1, 1] - points[k, 1]
        table = _Table(starts[k], shapes[k, 0], lane)
        while i or j:
            if state != previous:
                runs[end] = previous = state
                end += 1
            runs[np.uint64(end - 1)] += 1 << STATE_BITS
            is_extended = False
            if state != M:
                extended = _tests(scored, trace, table, i, j, EXTENDED)
                is_extended = (extended[0] if state == E else extended[1]) != 0
            i, j = i - (state != F), j - (state != E)
            if not is_extended:
                state = _state_before(scored, trace, table, i, j, state)
    for k in range((end - begin) // 2):
        runs[begin + k], runs[end - 1 - k] = runs[end - 1 - k], runs[begin + k]
    return end


@inlined
def _state_before(
    scored: ScoredText, trace: Trace, table: _Table, i: int, j: int, after: int
) -> int:
    """The state of cell (i, j) from which a path goes on to a match, or opens a gap."""
    if after == F and trace_words(scored) > E_OVER_M:
        return E if _tests(scored, trace, table, i, j, E_OVER_M)[0] else M
    f_over_m, e_is_best = _tests(scored, trace, table, i, j, RANK)
    if after == F:  # Were F the best, it would have been extended. So E is as good.
        return E if f_over_m or e_is_best else M
    if after == M and e_is_best:
        return E
    return F if f_over_m else M


@inlined
def _tests(
    scored: ScoredText, trace: Trace, table: _Table, i: int, j: int, word: int
) -> tuple[int, int]:
    lanes, width, lane = lane_count(scored.matrix), piece_lanes(scored.matrix), table.lane
    if lane < 0:
        j, lane = wave_column(j, lanes, width)
        i += lane
    at = table.start + trace_index(i, j, table.height, width) * trace_words(scored) + word
    bits = trace[np.uint64(at)]
    return holds(bits, 0, lane, lanes), holds(bits, 1, lane, lanes)
