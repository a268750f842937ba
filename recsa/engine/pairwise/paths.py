"""Traces the best path through given points, in memory that grows linearly for long pairs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recsa.engine.pairwise.kernels.layout import STATE_BITS, STATE_MASK, Runs, ScoredText
from recsa.engine.pairwise.kernels.traceback import trace_paths
from recsa.engine.pairwise.packing import LANES
from recsa.engine.pairwise.waypoints import Stop, best_points
from recsa.runtime.compiled.arrays import ABSENT, Ints

MAX_TRACED_CELLS = 2**24
"""A vector of cells takes up to 24 bytes, so this is at most 13 MB with 16-bit scores."""

_CUTS = 16


class Paths(NamedTuple):
    """Path k is ``runs[bounds[k, 0]:bounds[k, 1]]``."""

    scores: Ints
    bounds: Ints
    runs: Runs

    def score(self, index: int, scale: int) -> float:
        score = int(self.scores[index])
        return score if scale == 1 else score / scale

    def steps(self, index: int) -> list[tuple[int, int]]:
        """The state and length of each run of like columns."""
        begin, end = self.bounds[index].tolist()
        return [(run & STATE_MASK, run >> STATE_BITS) for run in self.runs[begin:end].tolist()]

    def states(self, index: int) -> Ints:
        """The state of each column of one alignment."""
        return np.repeat(*np.array(self.steps(index), np.int64).reshape(-1, 2).T)


def gather_paths(parts: Sequence[tuple[Ints, Paths]], count: int) -> Paths:
    """Put paths found in several parts, each given with its indices, into one."""
    scores, bounds = np.empty(count, np.int64), np.empty((count, 2), np.int64)
    offset = 0
    for indices, part in parts:
        scores[indices], bounds[indices] = part.scores, part.bounds + offset
        offset += len(part.runs)
    return Paths(
        scores, bounds, np.concatenate([np.empty(0, np.uint32), *(p.runs for _, p in parts)])
    )


def trace(scored: ScoredText, points: Ints, cuts: int = _CUTS) -> Paths:
    """The best path through each job's points (jobs, P, 2).

    Where the table would be too large, the path's crossings of `cuts` evenly spaced rows are
    found first, from scores alone; that divides the table's area by `cuts`.
    """
    sides = points[:, 1:] - points[:, :-1]
    large = ((sides[..., 0] * sides[..., 1]).sum(axis=1) > MAX_TRACED_CELLS).nonzero()[0]
    if not len(large):
        return _trace_tables(scored, points, int(sides.sum()))
    small = np.setdiff1d(np.arange(len(points)), large)
    parts = [(small, trace(scored, points[small]))]
    for jobs in np.split(large, range(LANES, len(large), LANES)):
        _, finer = best_points(scored, _with_cuts(points[jobs], cuts), local=False)
        parts.append((jobs, trace(scored, finer, cuts * _CUTS)))
    return gather_paths(parts, len(points))


def _trace_tables(scored: ScoredText, points: Ints, residues: int) -> Paths:
    scores, ends = np.empty(len(points), np.int64), np.empty(len(points) + 1, np.int64)
    runs = np.empty(residues, np.uint32)
    trace_paths(scored, np.ascontiguousarray(points), scores, runs, ends)
    return Paths(scores, np.array([ends[:-1], ends[1:]]).T, runs[: ends[-1]].copy())


def _with_cuts(points: Ints, cuts: int) -> list[Stop]:
    """The jobs' points as stops, with stops that span whole rows among them."""
    lines = []
    for own in points:
        rows = np.linspace(own[0, 0], own[-1, 0], cuts + 1)[1:-1].astype(np.int64)
        after = np.searchsorted(own[:, 0], rows, side="right").clip(max=len(own) - 1)
        spans = np.array([rows, own[after - 1, 1], own[after, 1]]).T
        lines.append(np.insert(own[:, [0, 1, 1]], after, spans, axis=0))
    stops = []
    for row, low, high in np.array(lines).transpose(1, 2, 0)[..., None]:
        columns = low + np.arange((high - low).max() + 1)
        stops.append(Stop(row, np.where(columns <= high, columns, ABSENT)))
    return stops
