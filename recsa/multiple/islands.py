"""Gathers insertions that lie a column or two apart in a finished alignment.

In a deep alignment, some sequence has an insertion after nearly every column of a loop. Each such
column is then an *island* between gaps in all other rows. Sliding it to its neighbour parts it only
from the few rows with the insertion, whose residues beside an insertion are often unsure anyway.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import ABSENT, Floats, Ints
from recsa.multiple.result import calibrated, columns_of, row_of
from recsa.sequences import GAP, Span

_LONGEST_ISLAND, _SHORTEST_GAP = 2, 3
"""In columns. This is what the eye takes for stray residues."""
_ISLAND_COST = 0.1
"""An island in one row weighs as much as one residue that is right with these odds. It is the most
that costs balifam no accuracy."""


class _Slide(NamedTuple):
    step: int
    """In columns; negative to the left."""
    residues: Ints
    """Those that have nothing in their way."""
    gain: float
    """What their islands cost, less the odds that the residues which stay behind were right."""


def gather_insertions(
    rows: Sequence[str], posteriors: Sequence[Floats], blocks: Sequence[Span]
) -> tuple[list[str], Ints]:
    """The new rows, and where each column stands in them. Nothing moves in the `blocks`."""
    layout = _Layout(rows, posteriors)
    is_open = np.ones(len(rows[0]), bool)
    for block in blocks:
        is_open[slice(*block)] = False
    runs, k = layout.runs, 1
    while k < len(runs) - 1:
        before, run, after = runs[k - 1 : k + 2]
        left, right = run[0] - before[-1] - 1, after[0] - run[-1] - 1
        slides = []
        if len(run) <= _LONGEST_ISLAND and min(left, right) >= _SHORTEST_GAP:
            steps = (x for x in (-left, right) if is_open[[*run, *np.add(run, x)]].all())
            slides = [layout.slide(run, step) for step in steps]
        best = max(slides, key=lambda slide: slide.gain, default=None)
        if best is None or best.gain <= 0:
            k += 1
            continue
        layout.make(best, run)
        neighbour = before if best.step < 0 else after
        neighbour[:] = sorted([*neighbour, *(column + best.step for column in run)])
        del runs[k]
    return layout.spelled()


class _Layout:
    """The column of every residue. The rows follow each other, with `ABSENT` around each."""

    def __init__(self, rows: Sequence[str], posteriors: Sequence[Floats]) -> None:
        self._rows, self._width = rows, len(rows[0])
        self._begins = np.cumsum([1, *(len(own) + 1 for own in posteriors)])
        self._columns = np.full(self._begins[-1], ABSENT, np.int32)
        self._posteriors = np.zeros(self._begins[-1], np.float16)
        for row, own, begin in zip(rows, posteriors, self._begins.tolist(), strict=False):
            self._columns[begin : begin + len(own)] = columns_of(row)
            self._posteriors[begin : begin + len(own)] = own
        self._has_moved, self.runs = False, self._full_runs()
        is_short = np.zeros(self._width + 1, bool)
        is_short[[x for run in self.runs if len(run) <= _LONGEST_ISLAND for x in run]] = True
        residues = np.flatnonzero(is_short[self._columns])
        residues = residues[np.argsort(self._columns[residues], kind="stable")]
        columns, starts = np.unique(self._columns[residues], return_index=True)
        self._residues_in = dict(
            zip(columns.tolist(), np.split(residues, starts[1:]), strict=False)
        )
        """Those that may slide, for each column of a short run."""

    def _full_runs(self) -> list[list[int]]:
        """Runs of the columns that most of the rows which reach across them fill."""
        starting, ending = (self._count(self._columns[at]) for at in self._ends())
        reaching = np.cumsum(starting - ending) + ending
        full = np.flatnonzero(2 * self._count(self._columns) > reaching)
        return [run.tolist() for run in np.split(full, np.flatnonzero(np.diff(full) > 1) + 1)]

    def slide(self, run: Sequence[int], step: int) -> _Slide:
        columns, onward = self._columns, 1 if step > 0 else -1
        residues = np.concatenate([self._residues_in[column] for column in run])
        beyond = residues + onward
        beyond += onward * ((run[0] <= columns[beyond]) & (columns[beyond] <= run[-1]))
        low, high = run[0] + min(step, 0), run[-1] + max(step, 0)
        is_blocked = (low <= columns[beyond]) & (columns[beyond] <= high)
        staying = calibrated(self._posteriors[residues[is_blocked]].astype(np.float32))
        odds = float((staying / np.maximum(1 - staying, 1e-6)).sum())
        moving = residues[~is_blocked]
        return _Slide(step, moving, _ISLAND_COST * len(moving) / len(run) - odds)

    def make(self, slide: _Slide, run: Sequence[int]) -> None:
        self._columns[slide.residues] += slide.step
        for column in np.add(run, slide.step).tolist():
            self._residues_in[column] = slide.residues[self._columns[slide.residues] == column]
        self._has_moved = True

    def spelled(self) -> tuple[list[str], Ints]:
        if not self._has_moved:
            return list(self._rows), np.arange(self._width)
        moved = np.cumsum(self._count(self._columns) > 0) - 1
        rows = [
            row_of(row.replace(GAP, ""), moved[self._columns[first : last + 1]], moved[-1] + 1)
            for row, first, last in zip(self._rows, *self._ends(), strict=True)
        ]
        return rows, moved

    def _ends(self) -> tuple[Ints, Ints]:
        return self._begins[:-1], self._begins[1:] - 2

    def _count(self, columns: Ints) -> Ints:
        counts = np.zeros(self._width + 1, np.int64)
        np.add.at(counts, columns, 1)  # Unlike `bincount`, this copies nothing.
        return counts[:ABSENT]
