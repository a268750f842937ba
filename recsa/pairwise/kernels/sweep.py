"""Gotoh's affine recurrence over rectangles, in SIMD lanes laid out by `lay_out`.

    M[i,j] = max(M, E, F)[i-1,j-1] + s(a_i, b_j)
    E[i,j] = max(E[i-1,j] - extend, max(M, F)[i-1,j] - open)
    F[i,j] = max(F[i,j-1] - extend, max(M, E)[i,j-1] - open)

Scores enter at the points of one grid and are read off at the points of another, so a gap
carries on from one rectangle into the next. The table is filled in vertical strips half a
vector wide, which keeps the working set in the first-level cache at any sequence length.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.compiled.arrays import Ints
from recsa.compiled.cache import helper, inlined, kernel
from recsa.compiled.vectors import (
    compare,
    gather,
    holds,
    lane_count,
    load,
    maximum,
    shift_in,
    splat,
    store,
)
from recsa.pairwise.kernels.axes import Axis, lay_out
from recsa.pairwise.kernels.layout import CODES, E, F, Grid, M, ScoredText, Scores

Trace = NDArray[np.uint32]

# A traced cell is three words from `compare`, each with a first and a second test.
RANK_ABOVE = 0  # in the cell above: F > M; E > max(M, F)
EXTENDED = 1  # E extends a gap; F extends a gap
RANK_LEFT = 2  # in the cell to the left: E > M
TRACE_WORDS = 3


class _Strip(NamedTuple):
    cells: Scores
    """The three states of each column, in the row last filled."""
    entering: Scores
    """Like `cells`: scores that enter in the current row."""
    substitution: Scores
    """s(a_i, b_j) for each column of the current row."""
    letter_scores: Scores
    """s(letter, b_j) for each pair of lanes and each letter."""
    edge: Scores
    """The three states of each row, in the column left of the strip."""


@kernel
def sweep_all(
    scored: ScoredText, step: int, entry: Grid, exit: Grid, free_start: bool, best: Ints
) -> None:
    """Fill `exit.scores` for every job, reading forwards (`step` 1) or backwards (-1).

    With `free_start` a path may also begin anywhere, with score 0. Unless `best` is empty, its
    row for each job gets the score, row and column of the best cell nearest the entry.
    """
    jobs, lanes = len(entry.rows), lane_count(scored.matrix)
    no_trace = np.empty(0, np.uint32)
    first = 0
    while first < jobs:
        count = min(lanes, jobs - first) if 2 * (jobs - first) > lanes else 1
        sweep(scored, step, entry, exit, first, count, free_start, best, no_trace)
        first += count


@inlined
def trace_index(i: int, j: int, height: int, width: int) -> int:
    """Where the words of cell (i, j) start, given the table's height and the strips' width."""
    column = j & (width - 1)
    return ((j - column) * height + i * width + column) * TRACE_WORDS


@helper
def sweep(
    scored: ScoredText,
    step: int,
    entry: Grid,
    exit: Grid,
    first: int,
    count: int,
    free_start: bool,
    best: Ints,
    trace: Trace,
) -> None:
    """Sweep `count` jobs, at most one vector's worth. An empty `trace` records nothing."""
    rows = lay_out(scored, step, entry.rows, exit.rows, first, count, True)
    columns = lay_out(scored, step, entry.columns, exit.columns, first, count, False)
    lanes, dtype = lane_count(scored.matrix), scored.matrix.dtype
    width = lanes // 2
    strip = _Strip(
        np.empty((3 * width, lanes), dtype),
        np.empty((3 * width, lanes), dtype),
        np.empty((width, lanes), dtype),
        np.empty((width * CODES, lanes), dtype),
        np.empty((3 * (rows.size + lanes), lanes), dtype),
    )
    record = np.empty((1, lanes), dtype)
    _letters_to_offsets(rows, columns, lanes)
    _fill(strip.edge, scored.dead)
    _fill(record, scored.dead)
    for job in range(first, min(first + count, len(best))):
        best[job, 0] = scored.dead
    for j in range(0, columns.size, width):
        _fill(strip.cells, scored.dead)
        _look_up_letters(scored.matrix, columns, j, strip.letter_scores)
        entry_lanes = exit_lanes = 0
        for c in range(width):
            entry_lanes |= columns.entry_lanes[j + c]
            exit_lanes |= columns.exit_lanes[j + c]
        corner = splat(strip.edge, scored.dead)
        for i in range(rows.size):
            entering = free_start or (rows.entry_lanes[i] & entry_lanes) != 0
            if entering:
                _enter(scored.dead, free_start, entry, first, count, rows, columns, i, j, strip)
            if count == 1:
                _pass_on(strip, i)
            corner = _fill_row(rows, columns, i, j, corner, strip, entering, trace)
            if rows.exit_lanes[i] & exit_lanes:
                _leave(exit, first, count, rows, columns, i, j, strip.cells)
            if len(best):
                _track_best(best, first, count, step, rows, columns, i, j, strip.cells, record)


@inlined
def _fill_row(
    rows: Axis,
    columns: Axis,
    i: int,
    j: int,
    diagonal: Scores,
    strip: _Strip,
    entering: bool,
    trace: Trace,
) -> Scores:
    """One row of one strip. Returns the best score left of it: the next row's `diagonal`."""
    cells, edge = strip.cells, strip.edge
    width = lane_count(cells) // 2
    gather(strip.substitution, 0, strip.letter_scores, 0, rows.letters, i)
    f_open, f_extend = load(rows.gap_open, i), load(rows.gap_extend, i)
    m, e, f = load(edge, 3 * i + M), load(edge, 3 * i + E), load(edge, 3 * i + F)
    corner = maximum(maximum(m, e), f)
    at = np.uint64((j * rows.size + i * width) * TRACE_WORDS)
    for c in range(width):
        m_up, e_up = load(cells, 3 * c + M), load(cells, 3 * c + E)
        f_up = load(cells, 3 * c + F)
        mf_up = maximum(m_up, f_up)
        e_opened = mf_up - load(columns.gap_open, j + c)
        e_extended = e_up - load(columns.gap_extend, j + c)
        f_opened = maximum(m, e) - f_open
        f_extended = f - f_extend
        if len(trace):
            cell = at + np.uint64(c * TRACE_WORDS)
            trace[cell + np.uint64(RANK_ABOVE)] = compare(f_up, m_up, e_up, mf_up)
            trace[cell + np.uint64(EXTENDED)] = compare(e_extended, e_opened, f_extended, f_opened)
            trace[cell + np.uint64(RANK_LEFT)] = compare(e, m, e, m)
        m = diagonal + load(strip.substitution, c)
        e = maximum(e_extended, e_opened)
        f = maximum(f_extended, f_opened)
        if entering:
            m = maximum(m, load(strip.entering, 3 * c + M))
            e = maximum(e, load(strip.entering, 3 * c + E))
            f = maximum(f, load(strip.entering, 3 * c + F))
        store(cells, 3 * c + M, m)
        store(cells, 3 * c + E, e)
        store(cells, 3 * c + F, f)
        diagonal = maximum(mf_up, e_up)
    store(edge, 3 * i + M, m)
    store(edge, 3 * i + E, e)
    store(edge, 3 * i + F, f)
    return corner


@inlined
def _pass_on(strip: _Strip, i: int) -> None:
    """In a wavefront, a lane's left edge is the last column that the lane before has just filled.

    The first lane's is what the last lane left there in the previous pass.
    """
    lanes = lane_count(strip.edge)
    for state in range(3):
        earlier = load(strip.edge, 3 * (i + lanes - 1) + state)
        latest = load(strip.cells, 3 * (lanes // 2 - 1) + state)
        store(strip.edge, 3 * i + state, shift_in(earlier, latest))


@inlined
def _fill(vectors: Scores, value: int) -> None:
    for k in range(len(vectors)):
        store(vectors, k, splat(vectors, value))


@inlined
def _letters_to_offsets(rows: Axis, columns: Axis, lanes: int) -> None:
    """Turn row letters into offsets into `letter_scores`, and column letters into the matrix."""
    for i in range(rows.size):
        for lane in range(lanes):
            vector = (lane >> 1) * CODES + rows.letters[i, lane]
            rows.letters[i, lane] = vector * lanes + (lane & 1) * (lanes // 2)
    for j in range(len(columns.letters)):
        for lane in range(lanes):
            columns.letters[j, lane] *= CODES


@inlined
def _look_up_letters(matrix: Scores, columns: Axis, j: int, letter_scores: Scores) -> None:
    """For each letter, its scores against the strip: two lanes' columns to a vector."""
    width = lane_count(matrix) // 2
    spare = len(columns.letters) - 1
    for pair in range(width):
        for c in range(width):
            columns.letters[spare, c] = columns.letters[j + c, 2 * pair]
            columns.letters[spare, width + c] = columns.letters[j + c, 2 * pair + 1]
        for letter in range(0, CODES, width):
            gather(letter_scores, pair * CODES + letter, matrix, letter, columns.letters, spare)


@inlined
def _enter(
    dead: int,
    free_start: bool,
    entry: Grid,
    first: int,
    count: int,
    rows: Axis,
    columns: Axis,
    i: int,
    j: int,
    strip: _Strip,
) -> None:
    entering = strip.entering
    _fill(entering, dead)
    for c in range(lane_count(entering) // 2):
        if free_start:
            store(entering, 3 * c + M, splat(entering, 0))
            continue
        present = rows.entry_lanes[i] & columns.entry_lanes[j + c]
        for lane in range(lane_count(entering) if present else 0):
            if present >> lane & 1:
                job = first + min(lane, count - 1)
                row, column = rows.entry_line[i, lane], columns.entry_line[j + c, lane]
                for state in range(3):
                    entering[3 * c + state, lane] = entry.scores[job, row, column, state]


@inlined
def _leave(
    exit: Grid, first: int, count: int, rows: Axis, columns: Axis, i: int, j: int, cells: Scores
) -> None:
    for c in range(lane_count(cells) // 2):
        present = rows.exit_lanes[i] & columns.exit_lanes[j + c]
        for lane in range(lane_count(cells) if present else 0):
            if present >> lane & 1:
                job = first + min(lane, count - 1)
                row, column = rows.exit_line[i, lane], columns.exit_line[j + c, lane]
                for state in range(3):
                    exit.scores[job, row, column, state] = cells[3 * c + state, lane]


@inlined
def _track_best(
    best: Ints,
    first: int,
    count: int,
    step: int,
    rows: Axis,
    columns: Axis,
    i: int,
    j: int,
    cells: Scores,
    record: Scores,
) -> None:
    """Keep each job's highest cell; of equals, that in the first row, then the first column."""
    lanes = lane_count(cells)
    top = load(cells, 0)
    for k in range(1, 3 * lanes // 2):
        top = maximum(top, load(cells, k))
    beaten = compare(load(record, 0), top, top, top)
    wave = count == 1
    left = j * lanes if wave else j
    for lane in range(lanes if wave else count):
        if holds(beaten, 0, lane, lanes) or not lane * wave <= i <= rows.length[lane]:
            continue
        job, row = first + min(lane, count - 1), rows.origin[lane] + i * step
        for k in range(3 * min(lanes // 2, columns.length[lane] + 1 - left)):
            score, column = cells[k, lane], columns.origin[lane] + (left + k // 3) * step
            if score == best[job, 0]:
                better = (row - best[job, 1] or column - best[job, 2]) * step < 0
            else:
                better = score > best[job, 0]
            if better:
                best[job, 0], best[job, 1], best[job, 2] = score, row, column
        record[0, lane] = best[job, 0]
