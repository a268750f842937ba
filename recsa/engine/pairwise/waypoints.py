"""Finds the best of all paths that pass through one point of each of a series of grids.

A forward pass carries scores from grid to grid. A backward pass then fixes one point at a time:
it sweeps back from the point fixed last and adds the forward scores. Only the grids are kept,
never a table. Of equally good points, the one in the first row and then the first column wins,
so every algorithm picks the same path.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from recsa.engine.pairwise.kernels.layout import Grid, M, ScoredText
from recsa.engine.pairwise.kernels.meetings import meeting_scores
from recsa.engine.pairwise.kernels.sweep import sweep_all
from recsa.runtime.compiled.arrays import ABSENT, Ints

FORWARD, BACKWARD = 1, -1

_NO_BEST = np.empty((0, 3), np.int64)


class Stop(NamedTuple):
    """The points `rows` x `columns` of each job, ascending and padded with `ABSENT`."""

    rows: Ints
    columns: Ints
    cross: Callable[[ScoredText, Grid, Grid], None] | None = None
    """Fills this stop's grid from the one before, where that is not free alignment."""
    narrow: Callable[[Ints, Ints], Ints] | None = None
    """Drops those of this stop's lines that cannot lead to the next stop's chosen line."""


def stops_at(points: Ints) -> list[Stop]:
    """A stop for each of the jobs' points (jobs, P, 2)."""
    return [Stop(point[:, :1], point[:, 1:]) for point in points.transpose(1, 0, 2)]


def best_scores(scored: ScoredText, stops: Sequence[Stop]) -> Ints:
    """The best score from the first stop to the last, both single points."""
    return _forward(scored, stops, local=False)[-1].scores.max(axis=(1, 2, 3)).astype(np.int64)


def scores_through_spans(scored: ScoredText, in_a: Ints, in_b: Ints, local: bool) -> Ints:
    """For one pair and one motif, the best score through each chain of a with each chain of b.

    The flanks are swept once for all choices, and only the occurrences once for each.
    """
    count = len(in_a) * len(in_b)
    rows, columns = in_a.repeat(len(in_b), axis=0), in_b[np.arange(count) % len(in_b)]
    flanks = []
    for step, corner, edge in ((FORWARD, 0, 1), (BACKWARD, 3, 2)):
        lines = [np.array([sorted({*own[:, edge].tolist()})]) for own in (in_a, in_b)]
        grid = _grid(scored, *lines)
        origin = _departure(scored, in_a[:1, corner, None], in_b[:1, corner, None])
        sweep_all(scored, step, origin, grid, local, _NO_BEST)
        at = lines[0][0].searchsorted(rows[:, edge]), lines[1][0].searchsorted(columns[:, edge])
        scores = grid.scores[0, *at].reshape(count, 1, 1, 3)
        flanks.append(Grid(rows[:, edge, None].copy(), columns[:, edge, None].copy(), scores))
    through = _grid(scored, flanks[1].rows, flanks[1].columns)
    sweep_all(scored, FORWARD, flanks[0], through, False, _NO_BEST)
    return meeting_scores(scored, through, flanks[1]).ravel()


def best_points(scored: ScoredText, stops: Sequence[Stop], local: bool) -> tuple[Ints, Ints]:
    """Each job's best score and the point it takes at each stop: (jobs,) and (jobs, stops, 2).

    The first and last stop are single points. A `local` path starts and ends anywhere between
    them, and those two points take their place in the result.
    """
    grids = _forward(scored, stops[:-1], local)
    points = np.empty((len(stops[0].rows), len(stops), 2), np.int64)
    for k in (0, -1):
        points[:, k, :1], points[:, k, 1:] = stops[k][:2]
    if local:
        scores, points[:, -1] = _best_cell(scored, FORWARD, grids[-1], stops[-1], len(stops) == 2)
    behind = _departure(scored, points[:, -1, :1], points[:, -1, 1:])
    for k in range(len(stops) - 2, 0, -1):
        rows, columns = _candidates(stops[k], behind)
        ahead = _grid(scored, rows, columns)
        sweep_all(scored, BACKWARD, behind, ahead, False, _NO_BEST)
        if local and rows.shape[1] == columns.shape[1] == 1:
            behind = ahead  # There is no choice to make, and the score is known.
        else:
            scores, behind = _best_meeting(scored, grids[k], ahead)
        points[:, k, :1], points[:, k, 1:] = behind[:2]
    if local:
        _, points[:, 0] = _best_cell(scored, BACKWARD, behind, stops[0], False)
    return scores, points


def _grid(scored: ScoredText, rows: Ints, columns: Ints) -> Grid:
    scores = np.full((*rows.shape, columns.shape[1], 3), scored.dead, scored.matrix.dtype)
    return Grid(np.ascontiguousarray(rows), np.ascontiguousarray(columns), scores)


def _departure(scored: ScoredText, rows: Ints, columns: Ints) -> Grid:
    grid = _grid(scored, rows, columns)
    grid.scores[..., M] = 0
    return grid


def _forward(scored: ScoredText, stops: Sequence[Stop], local: bool) -> list[Grid]:
    grids = [_departure(scored, stops[0].rows, stops[0].columns)]
    for stop in stops[1:]:
        grid = _grid(scored, stop.rows, stop.columns)
        if stop.cross:
            stop.cross(scored, grids[-1], grid)
        else:
            sweep_all(scored, FORWARD, grids[-1], grid, local and len(grids) == 1, _NO_BEST)
        grids.append(grid)
    return grids


def _best_cell(
    scored: ScoredText, step: int, entry: Grid, corner: Stop, free_start: bool
) -> tuple[Ints, Ints]:
    best = np.zeros((len(entry.rows), 3), np.int64)
    sweep_all(scored, step, entry, _grid(scored, corner.rows, corner.columns), free_start, best)
    return best[:, 0], best[:, 1:]


def _candidates(stop: Stop, chosen: Grid) -> tuple[Ints, Ints]:
    def leading_to(lines: Ints, line: Ints) -> Ints:
        return stop.narrow(lines, line) if stop.narrow else np.where(lines <= line, lines, ABSENT)

    return leading_to(stop.rows, chosen.rows), leading_to(stop.columns, chosen.columns)


def _best_meeting(scored: ScoredText, before: Grid, after: Grid) -> tuple[Ints, Grid]:
    """The best total of the two halves of a path, and `after` cut down to that point."""
    total = meeting_scores(scored, before, after)
    job = np.arange(len(total))
    row, column = np.divmod(total.reshape(len(job), -1).argmax(axis=1), total.shape[2])
    point = Grid(
        after.rows[job, row, None],
        after.columns[job, column, None],
        after.scores[job, row, column].reshape(-1, 1, 1, 3),
    )
    return total[job, row, column], point
