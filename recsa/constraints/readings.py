"""The ways in which sequences match a motif, and how these lie in a draft."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from recsa.compiled.arrays import ABSENT, Ints
from recsa.constraints.draft import Draft
from recsa.motifs.motif import Motif
from recsa.motifs.occurrences import Occurrence
from recsa.sequences import Record, Span


class Readings:
    """A reading is an occurrence with a length for each range. Arrays have a row for each."""

    def __init__(
        self,
        motif: Motif,
        records: Sequence[Record],
        spans: Mapping[int, Iterable[Span]],
        draft: Draft,
    ) -> None:
        listed = [
            (k, occurrence)
            for k, own in spans.items()
            for span in own
            for occurrence in Occurrence.all_of(motif, records[k], span)
        ]
        self.sequences = np.array([k for k, _ in listed])
        self.occurrences = [occurrence for _, occurrence in listed]
        self.mismatches = np.array([x.mismatches for x in self.occurrences])
        marks = np.array([occurrence.marks(motif) for occurrence in self.occurrences])
        self.residues = np.maximum.accumulate(marks[:, [0, *range(2, marks.shape[1]), 1]], axis=1)
        """The marks from left to right."""
        self.columns = draft.columns(self.sequences[:, None], self.residues)
        self.support = self._support(draft.width)
        """Summed over its marks, the other sequences that match exactly with that mark there."""

    def agreement(self, columns: Ints) -> NDArray[np.float64]:
        """The share of each reading's marks that stand in these columns."""
        return np.asarray((self.columns == columns).mean(axis=1))

    def best_by_sequence(self, rows: Ints, *keys: np.ndarray) -> Ints:
        """Of some readings, each sequence's with the lowest `keys`, which the first decides."""
        ranked = rows[np.lexsort(keys[::-1])]
        return ranked[np.unique(self.sequences[ranked], return_index=True)[1]]

    def _support(self, width: int) -> Ints:
        support, is_exact = np.zeros(len(self.sequences), np.int64), self.mismatches == 0
        for columns in self.columns.T:
            is_voting = is_exact & (columns != ABSENT)
            votes = np.unique((self.sequences * width + columns)[is_voting]) % width
            support += (np.bincount(votes, minlength=width)[columns] - 1) * is_voting
        return support
