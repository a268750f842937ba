"""The RECSA recurrence inside a motif, in NumPy.

Each cell holds three tables with a score for every pair (q, p) of live states. With A and B
for the subset maxima that advance the automaton of a over a_i and that of b over b_j:

    M[i,j] = B(A(max(M, E, F)[i-1,j-1])) + s(a_i, b_j)
    E[i,j] = A(max(E - extend, max(M, F) - open)[i-1,j])
    F[i,j] = B(max(F - extend, max(M, E) - open)[i,j-1])

This is equations 2 to 4 of Kucherov, Pinhas and Ziv-Ukelson (2011) with affine gaps. The loops
on the pair of initial states and on the pairs of final states are the free alignment before
and after the motif: its scores enter where both sequences can start a match and leave where
both end one. One anti-diagonal of every pair of windows is computed at once.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import ABSENT, Ints
from recsa.errors import RecsaError
from recsa.maxima.tables import MaximaFactory
from recsa.pairwise.corpus import gap_costs
from recsa.pairwise.kernels.layout import CODES, Grid, ScoredText
from recsa.pairwise.packing import ragged_range
from recsa.pairwise.windows import Windows

MAX_DIAGONAL_SCORES = 2**25
MAX_TABLE_SCORES = 2**34

_BATCH_SCORES = 2**16


class _Tiles(NamedTuple):
    """Rectangles of one window of a by one window of b, the longest diagonal path first."""

    job: Ints
    top: Ints
    left: Ints
    height: Ints
    length: Ints


def cross_motif(
    windows: Windows,
    factory: MaximaFactory,
    first: Ints,
    second: Ints,
    scored: ScoredText,
    starts: Grid,
    ends: Grid,
) -> None:
    """Fill in `ends` from `starts` for the pairs of sequences `first` and `second`."""
    for width, tiles in _batches(windows, first, second):
        _fill(windows, factory, width, tiles, scored, starts, ends)


def check_live_states(counts: Sequence[int]) -> None:
    """Refuse early if sequences with so many live states would give a table past the limit."""
    if math.prod(sorted(counts)[-2:]) > MAX_TABLE_SCORES or max(counts) > MAX_DIAGONAL_SCORES:
        raise _too_ambiguous(f"{max(counts):,} live states in one sequence")


def _too_ambiguous(measure: str) -> RecsaError:
    return RecsaError(
        f"the constraint matches in too many overlapping ways ({measure}); make it more specific"
    )


def _batches(windows: Windows, first: Ints, second: Ints) -> Iterator[tuple[int, _Tiles]]:
    """Group the tiles by the size of their tables, few enough at a time to stay in cache."""
    job, index = ragged_range(windows.counts[first] * windows.counts[second])
    a, b = np.divmod(index, windows.counts[second][job])
    a += windows.offsets[first][job]
    b += windows.offsets[second][job]
    height, length = windows.lengths[a], windows.lengths[b]
    widths = np.maximum(windows.widths[a], windows.widths[b])
    diagonal = (np.minimum(height, length) + 1) * widths**2
    total = np.bincount(job, diagonal * np.maximum(height, length))
    if diagonal.max() > MAX_DIAGONAL_SCORES or total.max() > MAX_TABLE_SCORES:
        raise _too_ambiguous(
            f"{widths.max():,} live states over {windows.lengths.max():,} residues"
        )
    tiles = _Tiles(job, windows.begins[a], windows.begins[b], height, length)
    size_class = np.ceil(np.log2(widths))
    for chosen in np.unique(size_class):
        group = np.flatnonzero(size_class == chosen)
        group = group[np.argsort(-(height + length)[group], kind="stable")]
        cuts = np.flatnonzero(np.diff(np.cumsum(diagonal[group]) // _BATCH_SCORES)) + 1
        for batch in np.split(group, cuts):
            yield int(widths[batch].max()), _Tiles(*(field[batch] for field in tiles))


def _diagonals(tiles: _Tiles) -> Iterator[tuple[Ints, Ints, Ints, Ints]]:
    """Each cell's job, row and column, and the index of its left neighbour in the last diagonal.

    The neighbour above comes just before that. In a tile's first row and column these indices
    mean nothing, which is harmless: no state has a predecessor there.
    """
    last = tiles.height + tiles.length
    previous = np.zeros(len(last), np.int64)
    for d in range(last[0] + 1):
        unfinished = np.count_nonzero(last >= d)
        low = np.maximum(d - tiles.length[:unfinished], 0)
        counts = np.minimum(tiles.height[:unfinished], d) - low + 1
        offset = np.cumsum(counts) - counts - low
        tile = np.repeat(np.arange(unfinished), counts)
        i = np.arange(len(tile)) - offset[tile]
        yield tiles.job[tile], tiles.top[tile] + i, (tiles.left + d)[tile] - i, previous[tile] + i
        previous = offset


def _fill(
    windows: Windows,
    factory: MaximaFactory,
    width: int,
    tiles: _Tiles,
    scored: ScoredText,
    starts: Grid,
    ends: Grid,
) -> None:
    dtype, dead = scored.matrix.dtype, scored.dead
    steps, step_at = windows.steps_within(
        np.r_[tiles.top, tiles.left], np.r_[tiles.height, tiles.length]
    )
    maxima = factory([step.predecessors for step in steps], width, dead)
    final = np.array([step.finals + (False,) * (width - len(step.finals)) for step in steps])
    down = right = best = above = np.full((width, 1, width), dead, dtype)
    for job, row, column, left in _diagonals(tiles):
        a, b, up = step_at[row], step_at[column], left - 1
        letters = scored.text[column - 1].astype(np.intp) * CODES + scored.text[row - 1]
        m = maxima.both(above.take(left, 1, mode="clip"), a, b)
        m += scored.matrix.take(letters)[:, None]
        e = maxima.rows(down.take(up, 1, mode="clip"), a)
        f = maxima.columns(right.take(left, 1, mode="clip"), b)
        above = best.take(up, 1, mode="clip")

        cells, lines = _on_grid(windows.start_line, job, row, column)
        m[0, cells, 0], e[0, cells, 0], f[0, cells, 0] = starts.scores[lines].T

        cells, lines = _on_grid(windows.end_line, job, row, column)
        accepted = final[a[cells]].T[:, :, None] & final[b[cells]]
        for state, tables in enumerate((m, e, f)):
            scores = np.where(accepted, tables[:, cells], dead)
            ends.scores[*lines, state] = scores.max(axis=0).max(axis=1, initial=dead)

        (e_open, e_extend), (f_open, f_extend) = _costs(scored, column), _costs(scored, row)
        mf = np.maximum(m, f)
        best = np.maximum(mf, e)
        down = np.maximum(e - e_extend, mf - e_open)
        right = np.maximum(f - f_extend, np.maximum(m, e) - f_open)


def _on_grid(
    line_at: Ints, job: Ints, row: Ints, column: Ints
) -> tuple[Ints, tuple[Ints, Ints, Ints]]:
    """The cells that are points of a grid, and their indices in its scores."""
    row_line, column_line = line_at[row], line_at[column]
    cells = np.flatnonzero(np.minimum(row_line, column_line) != ABSENT)
    return cells, (job[cells], row_line[cells], column_line[cells])


def _costs(scored: ScoredText, positions: Ints) -> tuple[int, int] | tuple[Ints, Ints]:
    if not scored.free_end_gaps:
        return scored.gap_open, scored.gap_extend
    gap_open, gap_extend = gap_costs(scored, positions[:, None])
    return gap_open.astype(scored.matrix.dtype), gap_extend.astype(scored.matrix.dtype)
