"""How conserved and how full each column of an alignment is, and which ones trimming keeps."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from recsa.errors import RecsaError
from recsa.rows import as_matrix, rows_at_once
from recsa.sequences import AMINO_ACIDS, GAP, Span

if TYPE_CHECKING:
    from recsa.alignment.result import FamilyAlignment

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
        shares = self.counts / np.maximum(self.counts.sum(axis=1, keepdims=True), 1)
        entropy = -(shares * np.log(np.maximum(shares, 1e-9))).sum(axis=1) / math.log(20)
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

    def core(self) -> Span:
        """The stretch that the family shares: the one with the most full columns beyond sparse
        ones.

        A long insertion of one member weighs as little as the residues in it.
        """
        gains = np.where(self.filled > 0.5, self.conservation, -self.filled / 4)
        totals = np.r_[0, np.cumsum(gains)]
        stop = int((totals - np.minimum.accumulate(totals)).argmax())
        return (int(totals[:stop].argmin()), stop) if stop else (0, len(gains))


def kept_columns(
    alignment: "FamilyAlignment", confidence: float | None, gaps: float | None
) -> NDArray[np.bool_]:
    """Those of this `confidence` to two decimals, or of a motif; and with at most this share of
    `gaps`.
    """
    rows = alignment.rows
    kept = np.ones(len(rows[0]), bool)
    for name, share in (("confidence", confidence), ("gaps", gaps)):
        if share is not None and not 0 <= share <= 1:
            raise RecsaError(f"{name} must be a number from 0 to 1, not {share!r}")
    if confidence is not None and len(rows) > 1:
        kept = (
            np.array([float(f"{value:.2f}") for value in alignment.column_confidence]) >= confidence
        )
        for site in alignment.sites:
            kept[slice(*site.columns)] = True
        if not kept.any():
            raise RecsaError(
                f"no column has a confidence of {confidence:g} or more, so trimming leaves none"
            )
    if gaps is not None:
        kept &= (1 - Columns(rows).filled).round(9) <= gaps
        if not kept.any():
            raise RecsaError(f"with a share of gaps of at most {gaps:g}, trimming leaves no column")
    return kept
