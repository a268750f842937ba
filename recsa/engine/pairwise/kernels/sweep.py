"""Gotoh's affine recurrence over rectangles, in SIMD lanes laid out by `lay_out`.

    M[i,j] = max(M, E, F)[i-1,j-1] + s(a_i, b_j)
    E[i,j] = max(E[i-1,j] - extend, max(M, F)[i-1,j] - open)
    F[i,j] = max(F[i,j-1] - extend, max(M, E)[i,j-1] - open)

Scores enter at the points of one grid and are read off at the points of another, so a gap
carries on from one rectangle into the next. The table is filled in vertical strips of a
few columns, which keeps the working set in the first-level cache at any sequence length.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.engine.pairwise.kernels.axes import Axis, lay_out
from recsa.engine.pairwise.kernels.layout import CODES, E, F, Grid, M, ScoredText, Scores
from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.compiled.cache import helper, inlined, kernel
from recsa.runtime.compiled.vectors import (
    Word,
    gather,
    lane_count,
    lanes_greater,
    load,
    lowest_bit,
    maximum,
    piece_lanes,
    shift_in,
    splat,
    store,
    store_tests,
    vectors,
)

Trace = NDArray[Any]

# A traced cell is two or three words from `store_tests`, each with a first and a second test.
RANK = 0  # F > M; E > max(M, F)
EXTENDED = 1  # E extends a gap; F extends a gap
E_OVER_M = 2  # E > M


class _Strip(NamedTuple):
    above: Scores
    """E and max(M, F) of each column, in the row last filled."""
    cells: Scores
    """The three states of each column, in the last row that was filled `whole`."""
    entering: Scores
    """Like `cells`: scores that enter in the current row."""
    substitution: Scores
    """s(a_i, b_j) for each column of the current row."""
    letter_scores: Scores
    """s(letter, b_j) for each group of lanes and each letter."""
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
    no_trace = np.empty(0, Word)
    first = 0
    while first < jobs:
        count = min(lanes, jobs - first) if jobs - first > piece_lanes(scored.matrix) else 1
        sweep(scored, step, entry, exit, first, count, free_start, best, no_trace)
        first += count


@inlined
def trace_words(scored: ScoredText) -> int:
    """Unless opening a gap is cheaper than extending one, gaps open from a cell's best state."""
    return 3 if scored.gap_open < scored.gap_extend else 2


@inlined
def trace_index(i: int, j: int, height: int, width: int) -> int:
    """The place of cell (i, j) among all, given the table's height and the strips' width."""
    column = j & (width - 1)
    return (j - column) * height + i * width + column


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
    matrix, lanes = scored.matrix, lane_count(scored.matrix)
    width, words = piece_lanes(scored.matrix), trace_words(scored) if len(trace) else 0
    strip = _Strip(
        vectors(2 * width, matrix),
        vectors(3 * width, matrix),
        vectors(3 * width, matrix),
        vectors(width, matrix),
        vectors(width * CODES, matrix),
        vectors(3 * (rows.size + lanes), matrix),
    )
    record = vectors(1, matrix)
    _letters_to_offsets(rows, columns, lanes, width)
    _fill(strip.edge, scored.dead)
    _fill(record, scored.dead)
    for job in range(first, min(first + count, len(best))):
        best[job, 0] = scored.dead
    for j in range(0, columns.size, width):
        _fill(strip.above, scored.dead)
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
            leaving = (rows.exit_lanes[i] & exit_lanes) != 0
            if count == 1:
                _pass_on(strip.edge, i, scored.dead)
            # The common cases get copies of the loop without branches.
            if entering or leaving or len(best) or words > E_OVER_M:
                corner = _fill_row(rows, columns, i, j, corner, strip, True, entering, trace, words)
            elif words:
                corner = _fill_row(rows, columns, i, j, corner, strip, False, False, trace, 2)
            else:
                corner = _fill_row(rows, columns, i, j, corner, strip, False, False, trace, 0)
            if leaving:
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
    whole: bool,
    entering: bool,
    trace: Trace,
    words: int,
) -> Scores:
    """One row of one strip. Returns the best score left of it: the next row's `diagonal`."""
    above, cells, edge = strip.above, strip.cells, strip.edge
    width = piece_lanes(cells)
    gather(strip.substitution, 0, strip.letter_scores, 0, rows.letters, i)
    f_open, f_extend = load(rows.gap_open, i), load(rows.gap_extend, i)
    m, e, f = load(edge, 3 * i + M), load(edge, 3 * i + E), load(edge, 3 * i + F)
    corner = maximum(maximum(m, e), f)
    at = (j * rows.size + i * width) * words
    for c in range(width):
        e_up, mf_up = load(above, 2 * c), load(above, 2 * c + 1)
        e_opened = mf_up - load(columns.gap_open, j + c)
        e_extended = e_up - load(columns.gap_extend, j + c)
        f_opened = maximum(m, e) - f_open
        f_extended = f - f_extend
        m = diagonal + load(strip.substitution, c)
        e = maximum(e_extended, e_opened)
        f = maximum(f_extended, f_opened)
        if entering:
            m = maximum(m, load(strip.entering, 3 * c + M))
            e = maximum(e, load(strip.entering, 3 * c + E))
            f = maximum(f, load(strip.entering, 3 * c + F))
        mf = maximum(m, f)
        store(above, 2 * c, e)
        store(above, 2 * c + 1, mf)
        if whole:
            store(cells, 3 * c + M, m)
            store(cells, 3 * c + E, e)
            store(cells, 3 * c + F, f)
        if words:
            cell = at + c * words
            store_tests(trace, cell + RANK, f, m, e, mf)
            store_tests(trace, cell + EXTENDED, e_extended, e_opened, f_extended, f_opened)
            if words > E_OVER_M:
                store_tests(trace, cell + E_OVER_M, e, m, e, m)
        diagonal = maximum(mf_up, e_up)
    store(edge, 3 * i + M, m)
    store(edge, 3 * i + E, e)
    store(edge, 3 * i + F, f)
    return corner


@inlined
def _pass_on(edge: Scores, i: int, dead: int) -> None:
    """In a wavefront, a lane's left edge is the last column that the lane before has just filled.

    The first lane's is what the last lane left there in the previous pass.
    """
    lanes = lane_count(edge)
    for state in range(3):
        earlier = load(edge, 3 * (i + lanes - 1) + state)
        latest = load(edge, 3 * (i - 1) + state) if i else splat(edge, dead)
        store(edge, 3 * i + state, shift_in(earlier, latest))


@inlined
def _fill(vectors: Scores, value: int) -> None:
    for k in range(len(vectors)):
        store(vectors, k, splat(vectors, value))


@inlined
def _letters_to_offsets(rows: Axis, columns: Axis, lanes: int, width: int) -> None:
    """Turn row letters into offsets into `letter_scores`, and column letters into the matrix."""
    pieces = lanes // width
    for i in range(rows.size):
        for lane in range(lanes):
            vector = lane // pieces * CODES + rows.letters[i, lane]
            rows.letters[i, lane] = vector * lanes + lane % pieces * width
    for j in range(len(columns.letters)):
        for lane in range(lanes):
            columns.letters[j, lane] *= CODES


@inlined
def _look_up_letters(matrix: Scores, columns: Axis, j: int, letter_scores: Scores) -> None:
    """For each letter, its scores against the strip: a lane's columns to a piece of a vector."""
    width, spare = piece_lanes(matrix), len(columns.letters) - 1
    pieces = lane_count(matrix) // width
    for group in range(width):
        for piece in range(pieces):
            for c in range(width):
                letter = columns.letters[np.uint64(j + c), group * pieces + piece]
                columns.letters[np.uint64(spare), piece * width + c] = letter
        for letter in range(0, CODES, width):
            gather(letter_scores, group * CODES + letter, matrix, letter, columns.letters, spare)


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
    for c in range(piece_lanes(entering)):
        if free_start:
            store(entering, 3 * c + M, splat(entering, 0))
            continue
        present = rows.entry_lanes[i] & columns.entry_lanes[j + c]
        while present:
            lane, present = lowest_bit(present), present & (present - 1)
            job = first + min(lane, count - 1)
            row, column = rows.entry_line[i, lane], columns.entry_line[j + c, lane]
            for state in range(3):
                entering[3 * c + state, lane] = entry.scores[job, row, column, state]


@inlined
def _leave(
    exit: Grid, first: int, count: int, rows: Axis, columns: Axis, i: int, j: int, cells: Scores
) -> None:
    for c in range(piece_lanes(cells)):
        present = rows.exit_lanes[i] & columns.exit_lanes[j + c]
        while present:
            lane, present = lowest_bit(present), present & (present - 1)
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
    lanes, width = lane_count(cells), piece_lanes(cells)
    top = load(cells, 0)
    for k in range(1, 3 * width):
        top = maximum(top, load(cells, k))
    wave = count == 1
    in_use = (1 << (lanes if wave else count)) - 1
    reached = in_use & ~lanes_greater(load(record, 0), top)
    left = j * lanes if wave else j
    while reached:
        lane, reached = lowest_bit(reached), reached & (reached - 1)
        if not lane * wave <= i <= rows.length[lane]:
            continue
        job, row = first + min(lane, count - 1), rows.origin[lane] + i * step
        for k in range(3 * min(width, columns.length[lane] + 1 - left)):
            score, column = cells[k, lane], columns.origin[lane] + (left + k // 3) * step
            if score == best[job, 0]:
                better = (row - best[job, 1] or column - best[job, 2]) * step < 0
            else:
                better = score > best[job, 0]
            if better:
                best[job, 0], best[job, 1], best[job, 2] = score, row, column
        record[0, lane] = best[job, 0]
