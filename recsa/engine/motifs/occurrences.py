"""An occurrence of a motif as an alignment binds it: element by element."""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from recsa.core.flat import BySequence, Spans
from recsa.core.sequences import Record, Span
from recsa.engine.motifs.elements import read_occurrence
from recsa.engine.motifs.motif import Motif
from recsa.engine.motifs.readings import read_alike
from recsa.runtime.compiled.arrays import ABSENT, Ints


class Occurrence(NamedTuple):
    boundaries: tuple[int, ...]
    """Where each element of a pattern starts and the last ends; any other motif is one element."""
    mismatches: int = 0

    @staticmethod
    def of(motif: Motif, record: Record, span: Span) -> "Occurrence":
        if motif.pattern is None:
            return Occurrence(span)
        return Occurrence(*read_occurrence(motif.pattern, record.residues, span))

    @property
    def span(self) -> Span:
        return self.boundaries[0], self.boundaries[-1]


class Occurrences(BySequence[Occurrence]):
    """One motif's. A row has the boundaries, and then the mismatches."""

    @staticmethod
    def of(occurrences: Mapping[int, Occurrence]) -> "Occurrences":
        if isinstance(occurrences, Occurrences):
            return occurrences
        rows = [(k, *x.boundaries, x.mismatches) for k, x in sorted(occurrences.items())]
        table = np.array(rows, np.int64) if rows else np.empty((0, 4), np.int64)
        return Occurrences(table[:, 0], table[:, 1:])

    def _value(self, row: list[int]) -> Occurrence:
        return Occurrence(tuple(row[:-1]), row[-1])

    @property
    def boundaries(self) -> Ints:
        return self.rows[:, :-1]

    @property
    def spans(self) -> Spans:
        return Spans(self.sequences, self.rows[:, [0, -2]])

    @property
    def missed(self) -> dict[int, int]:
        """The mismatches of those that have any."""
        some = np.flatnonzero(self.rows[:, -1])
        return dict(zip(self.sequences[some].tolist(), self.rows[some, -1].tolist(), strict=True))


def boundaries_of(occurrences: Collection[Occurrence]) -> Ints:
    """A row for each."""
    numbers = chain.from_iterable(occurrence.boundaries for occurrence in occurrences)
    return np.fromiter(numbers, np.int64).reshape(len(occurrences), -1)


def marks_of(motif: Motif, boundaries: Ints) -> Ints:
    """For each row: the first residue, the last, and those of the fixed-length elements."""
    elements = motif.pattern.elements if motif.pattern else ()
    fixed = [(k, n) for k, x in enumerate(elements) if x.least == x.most for n in range(x.most)]
    numbers, offsets = np.array(fixed, np.int64).reshape(-1, 2).T
    residues = boundaries[:, numbers] + offsets
    residues[residues == boundaries[:, numbers + 1]] = ABSENT  # An end stands in for the element.
    return np.column_stack([boundaries[:, 0], boundaries[:, -1] - 1, residues])


def anchors_of(marks: Ints) -> Ints:
    """The residues among marks, from left to right. All rows must have the same ones twice."""
    return marks[:, np.unique(marks[0], return_index=True)[1]]


def occurrences_of(
    motif: Motif, records: Sequence[Record], spans: Mapping[int, Span]
) -> dict[int, Occurrence]:
    words = {k: records[k].residues[start:end].upper() for k, (start, end) in spans.items()}
    alike = read_alike(motif.pattern, words) if motif.pattern else {}
    return {
        k: Occurrence(tuple(span[0] + edge for edge in alike[k]))
        if k in alike
        else Occurrence.of(motif, records[k], span)
        for k, span in spans.items()
    }
