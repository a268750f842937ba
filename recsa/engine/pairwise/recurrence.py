"""The RECSA recurrence inside a motif, in NumPy.

Each cell holds three tables with a score for every pair (q, p) of live states. With A and B
for the subset maxima that advance the automaton of a over a_i and that of b over b_j:

    M[i,j] = B(A(max(M, E, F)[i-1,j-1])) + s(a_i, b_j)
    E[i,j] = A(max(E - extend, max(M, F) - open)[i-1,j])
    F[i,j] = B(max(F - extend, max(M, E) - open)[i,j-1])

This is equations 2 to 4 of Kucherov, Pinhas and Ziv-Ukelson (2011) with affine gaps. The loops
on the pair of initial states and on the pairs of final states are the free alignment before
and after the motif: its scores enter where both sequences can start a match and leave where
both end one. One anti-diagonal of many pairs of windows is computed at once, with the pairs along
the last axis, so that a cell's neighbours are slices. Most steps of a pattern lead each live state
to one successor in the same slot; only the others run a program of maxima.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.core.errors import RecsaError
from recsa.engine.maxima.tables import MaximaFactory, Tables
from recsa.engine.pairwise.corpus import gap_costs
from recsa.engine.pairwise.kernels.layout import CODES, Grid, ScoredText
from recsa.engine.pairwise.packing import ragged_range
from recsa.engine.pairwise.windows import Windows
from recsa.runtime.compiled.arrays import ABSENT, Ints

MAX_DIAGONAL_SCORES = 2**25
MAX_TABLE_SCORES = 2**34

_BATCH_SCORES = 2**17


class _Tiles(NamedTuple):
    """Rectangles of one window of a by one window of b."""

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
    # A batch is padded to its largest tile, so its tiles are alike in all three sizes.
    sizes = np.ceil(np.log2([widths, height // 4 + 1, length // 4 + 1])).astype(int)
    size_class = sizes.T @ [4096, 64, 1]
    for chosen in np.unique(size_class):
        group = np.flatnonzero(size_class == chosen)
        group = group[np.argsort(-(height + length)[group], kind="stable")]
        cuts = np.flatnonzero(np.diff(np.cumsum(diagonal[group]) // _BATCH_SCORES)) + 1
        for batch in np.split(group, cuts):
            yield int(widths[batch].max()), _Tiles(*(field[batch] for field in tiles))


class _Axis(NamedTuple):
    """The rows or the columns of a batch, each as (positions, tiles)."""

    steps: Ints
    moves: NDArray[np.bool_]
    """Whether the step does more than keep each live state in its slot."""
    letters: Ints
    start_lines: Ints
    end_lines: Ints
    starts: NDArray[np.bool_]
    ends: NDArray[np.bool_]
    gap_open: Tables
    gap_extend: Tables

    def part(self, start: int, count: int) -> "_Axis":
        return _Axis._make(field[start : start + count] for field in self)


def _axis(
    windows: Windows,
    scored: ScoredText,
    step_at: Ints,
    moving: NDArray[np.bool_],
    begins: Ints,
    sizes: Ints,
) -> _Axis:
    offsets = np.arange(sizes.max() + 1)[:, None]
    positions, inside = begins + np.minimum(offsets, sizes), offsets <= sizes
    steps, lines = step_at[positions], (windows.start_line[positions], windows.end_line[positions])
    return _Axis(
        steps,
        moving[steps] & inside & (offsets > 0),
        scored.text[positions - 1].astype(np.int16),
        *lines,
        *(inside & (own != ABSENT) for own in lines),
        *(costs.astype(scored.matrix.dtype) for costs in gap_costs(scored, positions)),
    )


def _fill(
    windows: Windows,
    factory: MaximaFactory,
    width: int,
    tiles: _Tiles,
    scored: ScoredText,
    starts: Grid,
    ends: Grid,
) -> None:
    """Tables have the shape (slots of a, slots of b, cells of a diagonal, tiles)."""
    dead, count = scored.dead, len(tiles.job)
    steps, step_at = windows.steps_within(
        np.r_[tiles.top, tiles.left], np.r_[tiles.height, tiles.length]
    )
    maxima = factory([step.predecessors for step in steps], width, dead)
    final = np.array([step.finals + (False,) * (width - len(step.finals)) for step in steps])
    moving = np.array([any(x != 1 << k for k, x in enumerate(own.predecessors)) for own in steps])
    rows = _axis(windows, scored, step_at, moving, tiles.top, tiles.height)
    columns = _axis(windows, scored, step_at, moving, tiles.left, tiles.length)
    # Along a diagonal the rows ascend and the columns descend.
    columns = columns._replace(letters=columns.letters * CODES)
    columns = _Axis._make(np.ascontiguousarray(field[::-1]) for field in columns)
    height, length = len(rows.steps) - 1, len(columns.steps) - 1

    def bordered(cells: int) -> Tables:
        """Room for a diagonal, with a dead cell at either end."""
        tables = np.empty((width, width, cells + 2, count), scored.matrix.dtype)
        tables[:, :, :: cells + 1] = dead
        return tables

    down, right, best, above = (bordered(0) for _ in range(4))
    lows = [0, 0]
    for d in range(height + length + 1):
        low = max(d - length, 0)
        cells = min(height, d) - low + 1
        a, b = rows.part(low, cells), columns.part(length - d + low, cells)
        m = above[:, :, low - lows[0] :][:, :, :cells].copy()
        e = down[:, :, low - lows[1] :][:, :, :cells].copy()
        f = right[:, :, low - lows[1] + 1 :][:, :, :cells].copy()
        _advance(m, a.moves | b.moves, maxima.both, a.steps, b.steps)
        _advance(e, a.moves, maxima.rows, a.steps)
        _advance(f, b.moves, maxima.columns, b.steps)
        m += scored.matrix.take(a.letters + b.letters)

        if (at := _where(a.starts & b.starts))[0].size:
            lines = tiles.job[at[1]], a.start_lines[at], b.start_lines[at]
            m[0, 0][at], e[0, 0][at], f[0, 0][at] = starts.scores[lines].T
        if (at := _where(a.ends & b.ends))[0].size:
            lines = tiles.job[at[1]], a.end_lines[at], b.end_lines[at]
            accepted = final[a.steps[at]].T[:, None] & final[b.steps[at]].T
            for state, tables in enumerate((m, e, f)):
                scores = np.where(accepted, tables[:, :, *at], dead)
                ends.scores[*lines, state] = scores.max(axis=(0, 1), initial=dead)

        above, lows = best, [lows[1], low]
        down, right, best = (bordered(cells) for _ in range(3))
        mf = np.maximum(m, f)
        np.maximum(mf, e, out=best[:, :, 1:-1])
        np.maximum(e - b.gap_extend, mf - b.gap_open, out=down[:, :, 1:-1])
        np.maximum(f - a.gap_extend, np.maximum(m, e) - a.gap_open, out=right[:, :, 1:-1])


def _where(mask: NDArray[np.bool_]) -> tuple[Ints, Ints]:
    return np.divmod(mask.ravel().nonzero()[0], mask.shape[1])


def _advance(
    tables: Tables, moves: NDArray[np.bool_], program: Callable[..., Tables], *steps: Ints
) -> None:
    """Take the subset maxima in the cells that `moves` marks."""
    cells = moves.ravel().nonzero()[0]
    if len(cells):
        flat = tables.reshape(*tables.shape[:2], -1)
        moved = program(flat.take(cells, 2).transpose(0, 2, 1), *(own.take(cells) for own in steps))
        flat[:, :, cells] = moved.transpose(0, 2, 1)
