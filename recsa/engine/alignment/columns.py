"""How conserved and how full each column of an alignment is."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from recsa.core.rows import as_matrix, rows_at_once
from recsa.core.sequences import AMINO_ACIDS, GAP, Span

_LETTERS = 128


class Columns:
    def __init__(self, rows: Sequence[str]) -> None:
        width, step = len(rows[0]), rows_at_once(len(rows[0]))
        counts = np.zeros(width * _LETTERS, np.int64)
        for start in range(0, len(rows), step):
            matrix = as_matrix([row.upper() for row in rows[start : start + step]]).ravel()
            filled = np.flatnonzero(matrix != ord(GAP))
            counts += np.bincount(filled % width * _LETTERS + matrix[filled], minlength=len(counts))
        self.counts = counts.reshape(width, _LETTERS)
        """Of each character."""
        self.filled = self.counts.sum(axis=1) / len(rows)
        """The share of the rows that have a residue."""
        frequencies = self.counts / np.maximum(self.counts.sum(axis=1, keepdims=True), 1)
        entropy = -(frequencies * np.log(np.maximum(frequencies, 1e-9))).sum(axis=1) / math.log(20)
        self.conservation: NDArray[np.float64] = ((1 - entropy).clip(0) * self.filled).round(4)
        """One minus the entropy over that of 20 letters, times the share that is `filled`."""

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
