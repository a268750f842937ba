"""Gathers insertions that lie a column or two apart in a finished alignment.

In a deep alignment, some sequence has an insertion after nearly every column of a loop. Each such
column is then an *island* between gaps in all other rows. Sliding it to its neighbour parts it only
from the few rows with the insertion, whose residues beside an insertion are often unsure anyway.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.core.flat import AT_ONCE
from recsa.core.sequences import Span
from recsa.engine.merging.builder import Arrangement, calibrated, depths_of
from recsa.engine.merging.constants import (
    ISLAND_COST,
    ISLAND_COST_WITH_VECTORS,
    LONGEST_ISLAND,
    SHORTEST_GAP,
)
from recsa.engine.merging.task import Task
from recsa.runtime.compiled.arrays import ABSENT, Floats, Ints


class _Slide(NamedTuple):
    step: int
    """In columns; negative to the left."""
    residues: Ints
    """Those that have nothing in their way."""
    gain: float
    """What their islands cost, less the odds that the residues which stay behind were right."""


def without_islands(arranged: Arrangement, task: Task) -> Arrangement:
    """This uses `arranged` up. The marks follow the residues, and the letters' counts do not."""
    if task.given:
        return arranged
    counts, marks = whole = arranged.subalignment
    blocks = [(marks[k], marks[k + 1] + 1) for k in task.offsets[:-1] if marks[k] != ABSENT]
    cost = ISLAND_COST_WITH_VECTORS if task.evidence.vectors else ISLAND_COST
    kept = gather_insertions(arranged.columns, arranged.confidence, blocks, cost)
    moved = np.append(np.cumsum(kept) - 1, ABSENT)
    whole = whole._replace(counts=counts[kept], marks=moved[marks])
    for part in np.split(arranged.columns, range(AT_ONCE, len(arranged.columns), AT_ONCE)):
        part[:] = moved[part]
    return replace(arranged, subalignment=whole)


def gather_insertions(
    columns: NDArray[np.int32], posteriors: Floats, blocks: Sequence[Span], island_cost: float
) -> NDArray[np.bool_]:
    """Move residues, but none in the `blocks`. Returns which columns still have any."""
    layout = _Layout(columns, posteriors)
    is_open = np.ones(layout.width, bool)
    for block in blocks:
        is_open[slice(*block)] = False
    runs, k = layout.runs, 1
    while k < len(runs) - 1:
        before, run, after = runs[k - 1 : k + 2]
        left, right = run[0] - before[-1] - 1, after[0] - run[-1] - 1
        slides = []
        if len(run) <= LONGEST_ISLAND and min(left, right) >= SHORTEST_GAP:
            steps = [x for x in (-left, right) if is_open[[*run, *np.add(run, x)]].all()]
            taken = layout.take(run) if steps else []
            slides = [layout.slide(run, taken, step, island_cost) for step in steps]
        best = max(slides, key=lambda slide: slide.gain, default=None)
        if best is None or best.gain <= 0:
            k += 1
            continue
        layout.make(best, run)
        neighbour = before if best.step < 0 else after
        neighbour[:] = sorted([*neighbour, *(column + best.step for column in run)])
        del runs[k]
    return layout.counts > 0


class _Layout:
    """The column of every residue. The rows follow each other, with `ABSENT` around each."""

    def __init__(self, columns: NDArray[np.int32], posteriors: Floats) -> None:
        self._columns, self._posteriors, self.width = columns, posteriors, int(columns.max()) + 1
        self.counts = depths_of(columns, self.width)
        between = np.concatenate(
            [
                at + np.flatnonzero(columns[at : at + AT_ONCE] == ABSENT)
                for at in range(0, len(columns), AT_ONCE)
            ]
        )
        self._next, self._ends = between[:-1] + 1, between[1:]
        """Each row's first residue that `_residues_in` has not passed, and the row's end."""
        self.runs = self._full_runs()
        self._slid: dict[int, Ints] = {}
        """By the column that they have slid to. Only those may slide on."""

    def _residues_in(self, column: int) -> Ints:
        """Unless residues have slid there, it is asked for columns from left to right."""
        if column in self._slid:
            return self._slid[column]
        behind = np.flatnonzero(self._columns[self._next] < column)
        while len(behind := behind[self._next[behind] < self._ends[behind]]):
            self._next[behind] += 1
            behind = behind[self._columns[self._next[behind]] < column]
        return self._next[self._columns[self._next] == column]

    def take(self, run: Sequence[int]) -> list[Ints]:
        """The residues that may slide, for each column of a run."""
        found = list(map(self._residues_in, run))
        self._slid.clear()
        return found

    def _full_runs(self) -> list[list[int]]:
        """Runs of the columns that most of the rows which reach across them fill."""
        starting, ending = (
            depths_of(self._columns[at], self.width) for at in (self._next, self._ends - 1)
        )
        reaching = np.cumsum(starting - ending) + ending
        full = np.flatnonzero(2 * self.counts > reaching)
        return [run.tolist() for run in np.split(full, np.flatnonzero(np.diff(full) > 1) + 1)]

    def slide(
        self, run: Sequence[int], taken: Sequence[Ints], step: int, island_cost: float
    ) -> _Slide:
        columns, onward = self._columns, 1 if step > 0 else -1
        residues = np.concatenate(taken)
        # Each residue's next one that does not slide with it. That can stand in the run's own
        # columns: it was an insertion there before an earlier slide filled them.
        beyond = residues + onward
        if len(taken) > 1:
            beyond += onward * np.isin(beyond, residues, assume_unique=True)
        low, high = run[0] + min(step, 0), run[-1] + max(step, 0)
        is_blocked = (low <= columns[beyond]) & (columns[beyond] <= high)
        staying = calibrated(self._posteriors[residues[is_blocked]])
        odds = float((staying / np.maximum(1 - staying, 1e-6)).sum())
        moving = residues[~is_blocked]
        return _Slide(step, moving, island_cost * len(moving) / len(run) - odds)

    def make(self, slide: _Slide, run: Sequence[int]) -> None:
        before = self._columns[slide.residues]
        self._columns[slide.residues] += slide.step
        for column in run:
            moved = self._slid[column + slide.step] = slide.residues[before == column]
            self.counts[column] -= len(moved)
            self.counts[column + slide.step] += len(moved)
