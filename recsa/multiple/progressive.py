"""Merges sequences into groups, and spells out the final rows."""

import mmap
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import ABSENT, Floats, Ints
from recsa.constraints.labels import Labels
from recsa.multiple.kernels.chaining import Merge
from recsa.multiple.kernels.counts import FIELDS, LABEL, LABELLED, add_sequence
from recsa.multiple.kernels.residues import Forest, join_columns, resolve
from recsa.multiple.result import columns_of, row_of
from recsa.multiple.subalignments import Aligner, Subalignment
from recsa.pairwise.corpus import concatenate
from recsa.sequences import Record


class Group(NamedTuple):
    """Sequences that are aligned with each other."""

    subalignment: Subalignment
    names: Ints
    """The name of each column in the forest."""
    size: int


class ColumnBuilder:
    """A family whose residues are gathered into columns."""

    def __init__(
        self,
        records: Sequence[Record],
        weights: Sequence[float],
        marks: Ints,
        labels: Labels,
        aligner: Aligner,
    ) -> None:
        self.records, self.aligner = records, aligner
        self.weights, self._marks = weights, marks
        self._labels = labels.by_sequence
        self._text, self._begins = concatenate(records)
        size = len(self._text)
        self.forest = Forest(
            _shared_zeros(size, np.int32), _shared_zeros(2 * size, np.float64).reshape(-1, 2)
        )
        self.forest.parents[:] = ABSENT

    def single(self, sequence: int) -> Group:
        begin, end = self._begins[sequence], self._begins[sequence + 1] - 1
        counts = np.zeros((end - begin, FIELDS), np.float32)
        add_sequence(counts, self._text[begin:end], np.arange(end - begin), self.weights[sequence])
        if sequence in self._labels:
            counts[:, LABEL:] = self._labels[sequence]
            counts[:, LABELLED] *= self.weights[sequence]
        return Group(Subalignment(counts, self._marks[sequence]), np.arange(begin, end), 1)

    def given(self, rows: Mapping[int, str]) -> Group:
        """Some sequences, aligned as in `rows`. Their columns count as certain."""
        width = len(next(iter(rows.values())))
        singles = ((self.single(k).subalignment, columns_of(row)) for k, row in rows.items())
        whole = Group(self.aligner.combine(singles, width), np.full(width, ABSENT), len(rows))
        for k, row in rows.items():
            self._enter(whole, self.single(k), columns_of(row), np.ones(width, np.float32))
        return whole

    def join(self, a: Group, b: Group) -> Group:
        small, large = sorted((a, b), key=lambda group: (group.size, len(group.names)))
        return self.merged(small, large, self.aligner.align(small.subalignment, large.subalignment))

    def merged(self, rows: Group, columns: Group, merge: Merge) -> Group:
        parts = [(columns.subalignment, merge.columns_to), (rows.subalignment, merge.rows_to)]
        width, size = len(merge.probabilities), rows.size + columns.size
        whole = Group(self.aligner.combine(parts, width), np.full(width, ABSENT), size)
        self._enter(whole, columns, merge.columns_to, merge.probabilities)
        self._enter(whole, rows, merge.rows_to, merge.probabilities)
        return whole

    def finish(
        self, groups: Sequence[Group], places: Sequence[Ints]
    ) -> tuple[list[str], list[Floats]]:
        """The rows, given the final column of each group's columns; each residue's confidence."""
        column_of, confidence = (
            np.zeros(len(self._text), np.int64),
            np.empty(len(self._text), np.float32),
        )
        for group, to in zip(groups, places, strict=True):
            column_of[group.names[group.names != ABSENT]] = to[group.names != ABSENT]
        resolve(self.forest, column_of, confidence)
        width = max(int(to.max(initial=-1)) for to in places) + 1
        rows, confidences = [], []
        for record, begin in zip(self.records, self._begins.tolist(), strict=False):
            own = slice(begin, begin + len(record))
            rows.append(row_of(record.residues, column_of[own], width))
            confidences.append(confidence[own])
        return rows, confidences

    def _enter(self, whole: Group, part: Group, to: Ints, probabilities: Floats) -> None:
        counts = part.subalignment.counts, whole.subalignment.counts
        join_columns(self.forest, whole.names, part.names, to, *counts, probabilities)


def _shared_zeros(size: int, dtype: type) -> np.ndarray:
    """What a forked process writes there, its parent sees."""
    return np.frombuffer(mmap.mmap(-1, size * np.dtype(dtype).itemsize), dtype)
