"""How conserved and how full each column of an alignment is."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from recsa.core.rows import as_matrix, rows_at_once
from recsa.core.sequences import AMINO_ACIDS, GAP, Span
from recsa.runtime.compiled.arrays import Ints

_LETTERS = 128
Numbers = NDArray[np.float64]


class Columns:
    def __init__(self, rows: Sequence[str]) -> None:
        self._rows, self._width = rows, len(rows[0])

    @cached_property
    def counts(self) -> NDArray[np.int64]:
        """Of each letter."""
        return self._totals(self._rows).astype(np.int64)

    @cached_property
    def filled(self) -> Numbers:
        """The share of the rows that have a residue."""
        return np.asarray(self.counts.sum(axis=1) / len(self._rows))

    @cached_property
    def distinct(self) -> list[str]:
        """The rows, in an order that the input's does not change."""
        return sorted({row.upper() for row in self._rows})

    @cached_property
    def conservation(self) -> Numbers:
        """One minus the entropy over that of 20 letters, times the share of rows with a residue.

        Each row counts by its weight. This is the Shannon entropy score of Capra and Singh (2007).
        """
        weights = self.weights
        shares = self._totals(self.distinct, weights) / (weights.sum() or 1)
        filled = shares.sum(axis=1)
        frequencies = shares / np.where(filled > 0, filled, 1)[:, None]
        entropy = -(frequencies * np.log(np.where(frequencies > 0, frequencies, 1))).sum(axis=1)
        return np.asarray(((1 - entropy / math.log(20)).clip(0) * filled).round(4))

    @cached_property
    def weights(self) -> Numbers:
        """Of the `distinct` rows, as by Henikoff and Henikoff (1994): a column gives an equal share
        to each of its letters, and a letter to each of its rows.

        As in HMMER, the columns are those that half of the rows fill, and a row has the mean of its
        shares. So neither an insertion nor a missing end changes a weight much.
        """
        counts = self._totals(self.distinct)
        is_used = 2 * counts.sum(axis=1) >= len(self.distinct)
        is_used |= not is_used.any()
        kinds = (counts > 0).sum(axis=1, keepdims=True)
        shares = (is_used[:, None] / np.maximum(counts * kinds, 1)).ravel()
        totals, sizes = np.zeros((2, len(self.distinct)))
        for rows, cells in self._cells(self.distinct):
            totals += np.bincount(rows, shares[cells], len(totals))
            sizes += np.bincount(rows, shares[cells] > 0, len(totals))
        return np.asarray(totals / np.maximum(sizes, 1))

    def _totals(self, rows: Sequence[str], weights: Numbers | None = None) -> Numbers:
        """By column and letter."""
        totals = np.zeros(self._width * _LETTERS)
        for owners, cells in self._cells(rows):
            totals += np.bincount(cells, None if weights is None else weights[owners], len(totals))
        return totals.reshape(self._width, _LETTERS)

    def _cells(self, rows: Sequence[str]) -> Iterator[tuple[Ints, Ints]]:
        """For some residues at a time: their rows, and a number for each column and letter."""
        step = rows_at_once(self._width)
        for start in range(0, len(rows), step):
            letters = as_matrix([row.upper() for row in rows[start : start + step]]).ravel()
            filled = np.flatnonzero(letters != ord(GAP))
            owners, columns = np.divmod(filled, max(self._width, 1))
            yield start + owners, columns * _LETTERS + letters[filled].astype(np.int64)

    def commonest(self, column: int) -> str:
        return chr(self.counts[column].argmax())

    def most_conserved(self, count: int) -> list[int]:
        """Ascending. In each, most rows have one amino acid. Of equals, those in conserved
        stretches.
        """
        letters = self.counts.argmax(axis=1)
        is_shared = 2 * self.counts.max(axis=1) * self.filled > self.counts.sum(axis=1)
        is_shared &= np.isin(letters, list(AMINO_ACIDS.encode()))
        around = np.convolve(self.conservation, np.ones(5))[2:-2].round(4)
        ranked = np.lexsort((-around, -self.conservation))
        return sorted(ranked[is_shared[ranked]][:count].tolist())

    def most_conserved_stretch(self, length: int) -> Span:
        """Of so many columns that are not empty. Squaring prefers a few very conserved ones."""
        used = np.flatnonzero(self.filled)
        if not (length := min(length, len(used))):
            return 0, 0
        totals = np.r_[0, np.cumsum(self.conservation[used] ** 2)]
        first = (totals[length:] - totals[:-length]).argmax()
        return int(used[first]), int(used[first + length - 1]) + 1

    def core(self) -> Span:
        """The stretch that the family shares: the one with the most full columns beyond sparse
        ones.

        A long insertion of one member weighs as little as the residues in it.
        """
        gains = np.where(self.filled > 0.5, self.conservation, -self.filled / 4)
        totals = np.r_[0, np.cumsum(gains)]
        stop = int((totals - np.minimum.accumulate(totals)).argmax())
        return (int(totals[:stop].argmin()), stop) if stop else (0, len(gains))
