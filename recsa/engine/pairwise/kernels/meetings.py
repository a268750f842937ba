"""Joins the two halves of a path where they meet."""

import numpy as np

from recsa.engine.pairwise.kernels.layout import SEPARATOR, E, F, Grid, M, ScoredText
from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.compiled.cache import inlined, kernel

_LOWEST = -3 * 2**60
"""Two dead scores of 64 bits would not add up within their type."""


@kernel
def meeting_scores(scored: ScoredText, before: Grid, after: Grid) -> Ints:
    """At each point, the best total of a forward and a backward sweep: (jobs, R, C)."""
    jobs, height, width, _ = after.scores.shape
    totals = np.empty((jobs, height, width), np.int64)
    for job in range(jobs):
        for i in range(height):
            for j in range(width):
                left_m, left_e, left_f = _states(before, job, i, j)
                m, e, f = _states(after, job, i, j)
                through_e = max(m, e + _refund(scored, after.columns[job, j]), f)
                through_f = max(m, e, f + _refund(scored, after.rows[job, i]))
                through_m = max(m, e, f)
                totals[job, i, j] = max(left_m + through_m, left_e + through_e, left_f + through_f)
    return totals


@inlined
def _states(grid: Grid, job: int, i: int, j: int) -> tuple[int, int, int]:
    scores = grid.scores
    return (
        max(scores[job, i, j, M], _LOWEST),
        max(scores[job, i, j, E], _LOWEST),
        max(scores[job, i, j, F], _LOWEST),
    )


@inlined
def _refund(scored: ScoredText, position: int) -> int:
    """A gap that crosses the point was opened in both halves."""
    at_an_end = scored.text[position - 1] == SEPARATOR or scored.text[position] == SEPARATOR
    return 0 if at_an_end and scored.free_end_gaps else scored.gap_open - scored.gap_extend
