"""A first alignment without constraints, against which every hit is judged."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from recsa.core.sequences import Span
from recsa.runtime.compiled.arrays import ABSENT, Floats, Ints


class Draft:
    """Each residue's column or `ABSENT`, and the probability that it belongs there.

    A residue's *sureness* is by how much it is likelier right than wrong, and 0 if it is not.
    """

    def __init__(self, columns: NDArray[np.int32], confidence: Floats, lengths: Ints) -> None:
        """The sequences, of these `lengths`, follow each other."""
        self._begins, self._columns = np.r_[0, np.cumsum(lengths)], columns
        self.width = int(self._columns.max(initial=0)) + 1
        # One ascending list for all sequences. A residue without a column follows the one before.
        self._places = (np.arange(len(lengths)) * self.width).repeat(lengths)
        self._places += self._columns.clip(min=0)
        np.maximum.accumulate(self._places, out=self._places)
        # Rounding hides the last bits, in which processors' exponentials differ.
        self._sureness = (2 * confidence - 1).clip(min=0).round(2)
        self._sure_before = _running_sums(self._sureness)
        self.depths = np.bincount(self._columns[self._columns != ABSENT], minlength=self.width)
        """How many sequences fill each column."""
        aligned = np.flatnonzero(
            np.diff(np.flatnonzero(columns != ABSENT).searchsorted(self._begins))
        )
        shared = np.diff(self._sure_in_columns_of(len(aligned) // 2 + 1)[self._begins])[aligned]
        self.strays: set[int] = set(aligned[2 * shared < np.median(shared)].tolist())
        """The sequences that lack most of what the others surely have in the columns of most."""

    def columns(self, sequences: Ints, residues: Ints) -> Ints:
        return self._columns[self._begins[sequences] + residues].astype(np.int64)

    def usual_columns(self, sequences: Ints, residues: Ints) -> Ints:
        """The median column of each of the `residues` (sequences, any) that all of them have."""
        places = self._places[self._begins[sequences, None] + residues] % self.width
        return np.sort(places, axis=0)[len(sequences) // 2]

    def moving_costs(
        self, sequences: Ints, residues: Ints, columns: Ints, least_depth: int
    ) -> NDArray[np.float64]:
        """The sureness of all that must move to put each row of `residues` into the `columns`.

        What stands in a column that fewer than `least_depth` sequences fill moves for nothing.
        """
        at = self._begins[sequences, None] + residues
        there = self._places.searchsorted(sequences[:, None] * self.width + columns)
        there = np.minimum(there, self._begins[sequences + 1, None] - 1)
        moves = self._columns[at] != columns
        stops = np.where(moves, np.maximum(at, there) + 1, 0)
        counted = np.maximum.accumulate(np.c_[np.zeros(len(at), np.int64), stops[:, :-1]], axis=1)
        starts = np.maximum(np.minimum(at, there), counted)
        before = self._sure_in_columns_of(least_depth) if least_depth else self._sure_before
        return (before[stops] - before[starts]).clip(min=0).sum(axis=1).round(2)

    def sureness_in(self, sequences: Collection[int], columns: Span) -> float:
        """The mean over these sequences and columns. A gap has none."""
        edges = self._places.searchsorted(np.array([*sequences])[:, None] * self.width + columns)
        return float(np.diff(self._sure_before[edges]).mean() / (columns[1] - columns[0]))

    def _sure_in_columns_of(self, depth: int) -> NDArray[np.float64]:
        """Before each residue, the sureness in the columns that so many sequences or more fill."""
        return _running_sums(self._sureness * (self.depths >= depth)[self._columns])


def _running_sums(values: Floats) -> NDArray[np.float64]:
    sums = np.zeros(len(values) + 1)
    sums[1:] = values
    return sums.cumsum(out=sums)
