"""A first alignment without constraints, against which every hit is judged."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from recsa.core.flat import chunks, first_from, ranges
from recsa.core.sequences import Span
from recsa.runtime.compiled.arrays import ABSENT, Floats, Ints


class Draft:
    """Each residue's column or `ABSENT`, and the probability that it belongs there.

    A residue's *sureness* is by how much it is likelier right than wrong, and 0 if it is not.
    """

    def __init__(self, columns: NDArray[np.int32], confidence: Floats, bounds: Ints) -> None:
        """The arrays are laid out as the kernels' text. This uses the `columns` up."""
        self._begins, self._ends = bounds[:-1], bounds[1:] - 1
        self.width = int(columns.max(initial=0)) + 1
        self._has_column, self._floors = columns != ABSENT, columns
        """The floors are the columns, where a residue without one takes that of the one before."""
        self._percent = np.zeros(len(columns), np.uint8)
        """The sureness. Rounding hides the last bits, in which processors' exponentials differ."""
        self.depths = np.zeros(self.width, np.int64)
        """How many sequences fill each column."""
        sizes, is_aligned = np.diff(bounds), np.empty(len(self._begins), bool)
        for some in chunks(sizes):
            part = slice(bounds[some.start], bounds[some.stop])
            self._percent[part] = np.rint(100 * (2 * confidence[part] - 1).clip(min=0))
            self.depths += np.bincount(columns[part] + 1, minlength=self.width + 1)[1:]
            is_aligned[some] = np.logical_or.reduceat(
                self._has_column[part], bounds[some] - part.start
            )
            offsets = (np.arange(len(sizes[some])) * self.width).repeat(sizes[some])
            columns[part] = np.maximum.accumulate(offsets + columns[part].clip(min=0)) - offsets
        aligned = np.flatnonzero(is_aligned)
        shared = self._sums(self._begins[aligned], self._ends[aligned], len(aligned) // 2 + 1)
        self.strays: set[int] = set(aligned[2 * shared < np.median(shared)].tolist())
        """The sequences that lack most of what the others surely have in the columns of most."""

    def columns(self, sequences: Ints, residues: Ints) -> Ints:
        at = self._begins[sequences] + residues
        return np.where(self._has_column[at], self._floors[at], np.int64(ABSENT))

    def usual_columns(self, sequences: Ints, residues: Ints) -> Ints:
        """The median column of each of the `residues` (sequences, any) that all of them have."""
        floors = self._floors[self._begins[sequences, None] + residues].astype(np.int64)
        return np.sort(floors, axis=0)[len(sequences) // 2]

    def moving_costs(
        self, sequences: Ints, residues: Ints, columns: Ints, least_depth: int
    ) -> NDArray[np.float64]:
        """The sureness of all that must move to put each row of `residues` into the `columns`.

        What stands in a column that fewer than `least_depth` sequences fill moves for nothing.
        """
        moves = self.columns(sequences[:, None], residues) != columns
        costs, rows = np.zeros(len(sequences)), np.flatnonzero(moves.any(axis=1))
        begins, ends = self._begins[sequences[rows], None], self._ends[sequences[rows], None]
        at = begins + residues[rows]
        there = np.minimum(first_from(self._floors, begins, ends, columns), ends - 1)
        stops = np.where(moves[rows], np.maximum(at, there) + 1, 0)
        counted = np.maximum.accumulate(np.c_[np.zeros(len(at), np.int64), stops[:, :-1]], axis=1)
        starts = np.maximum(np.minimum(at, there), counted)
        sums = self._sums(starts.ravel(), stops.ravel(), least_depth)
        costs[rows] = sums.reshape(at.shape).sum(axis=1) / 100
        return costs

    def sureness_in(self, sequences: Collection[int], columns: Span) -> float:
        """The mean over these sequences and columns. A gap has none."""
        return float(self.sureness_of_each(np.fromiter(sequences, np.int64), columns).mean())

    def sureness_of_each(self, sequences: Ints, columns: Span) -> NDArray[np.float64]:
        begins, ends = self._begins[sequences], self._ends[sequences]
        starts, stops = (first_from(self._floors, begins, ends, column) for column in columns)
        return self._sums(starts, stops) / (100 * (columns[1] - columns[0]))

    def _sums(self, starts: Ints, stops: Ints, least_depth: int = 0) -> Ints:
        """For some stretches, the percent in the columns that so many sequences or more fill."""
        lengths, sums = (stops - starts).clip(min=0), np.empty(len(starts), np.int64)
        is_deep = self.depths >= least_depth
        for some in chunks(lengths):
            at = ranges(starts[some], lengths[some])
            before = np.r_[
                0, np.cumsum(self._percent[at] * is_deep[self._floors[at]], dtype=np.int64)
            ]
            sums[some] = np.diff(before[np.r_[0, np.cumsum(lengths[some])]])
        return sums
