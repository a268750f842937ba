"""The ways in which sequences match a motif, and how these lie in a draft."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from recsa.core.flat import Pieces
from recsa.core.sequences import Record, Span
from recsa.engine.constraints.draft import Draft
from recsa.engine.motifs.hits import Matches
from recsa.engine.motifs.motif import Motif
from recsa.engine.motifs.occurrences import Occurrence, Occurrences, boundaries_of, marks_of
from recsa.engine.motifs.readings import exact_readings
from recsa.engine.pairwise.corpus import concatenate
from recsa.runtime.compiled.arrays import ABSENT, Flags, Ints


class Readings:
    """A reading is an occurrence with a length for each range. Arrays have a row for each."""

    def __init__(
        self,
        motif: Motif,
        records: Sequence[Record],
        spans: Mapping[int, Sequence[Span]],
        draft: Draft,
    ) -> None:
        listed = Matches.of(spans).listed
        numbers, self._boundaries, self.mismatches = _read_all(motif, records, listed)
        self.sequences, marks = listed[numbers, 0], marks_of(motif, self._boundaries)
        self.residues = np.maximum.accumulate(marks[:, [0, *range(2, marks.shape[1]), 1]], axis=1)
        """The marks from left to right."""
        self.columns = draft.columns(self.sequences[:, None], self.residues)
        self.support = self._support(draft.width)
        """Summed over its marks, the other sequences that match exactly with that mark there."""

    def occurrences(self, rows: Ints) -> Occurrences:
        """Some readings, whose sequences ascend."""
        facts = np.column_stack([self._boundaries[rows], self.mismatches[rows]])
        return Occurrences(self.sequences[rows], facts)

    def are_among(self, occurrences: Mapping[int, Occurrence]) -> Flags:
        """Whether each reading is the one that `occurrences` has for its sequence."""
        theirs = boundaries_of([occurrences[k] for k in self.sequences.tolist()])
        return np.asarray((self._boundaries == theirs).all(axis=1))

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
            votes = np.sort((self.sequences * width + columns)[is_voting], kind="stable")
            votes = votes[np.diff(votes, prepend=-1) > 0] % width
            support += (np.bincount(votes, minlength=width)[columns] - 1) * is_voting
        return support


def _read_all(motif: Motif, records: Sequence[Record], spans: Ints) -> tuple[Ints, Ints, Ints]:
    """For each reading of some rows of sequence, start and end: its row, boundaries and
    mismatches.
    """
    if motif.pattern is None:
        return np.arange(len(spans)), spans[:, 1:], np.zeros(len(spans), np.int64)
    (text, bounds), (sequences, starts, ends) = concatenate(records), spans.T
    words = Pieces(text, bounds[sequences] + starts, ends - starts)
    rows, edges = exact_readings(motif.pattern, words)
    boundaries, mismatches = edges + spans[rows, 1:2], np.zeros(len(rows), np.int64)
    if len(others := np.delete(np.arange(len(spans)), rows)):
        nearest = [Occurrence.of(motif, records[k], (i, j)) for k, i, j in spans[others].tolist()]
        rows, boundaries = np.r_[rows, others], np.r_[boundaries, boundaries_of(nearest)]
        mismatches = np.r_[mismatches, [occurrence.mismatches for occurrence in nearest]]
    order = np.argsort(rows, kind="stable")
    return rows[order], boundaries[order], mismatches[order]
