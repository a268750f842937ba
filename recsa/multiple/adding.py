"""Adds groups to an alignment whose columns must stay, each beside its relatives there."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import ABSENT, Ints
from recsa.multiple.kernels.chaining import Merge, best_merge
from recsa.multiple.kernels.counts import LABEL
from recsa.multiple.kernels.posteriors import CUTOFF
from recsa.multiple.kernels.sparse import Sparse, Term, weighted_sum
from recsa.multiple.progressive import ColumnBuilder, Group
from recsa.multiple.result import columns_of
from recsa.multiple.subalignments import Subalignment

_RELATIVES_SHARE = 0.7
"""Of a newcomer's score. The rest is the whole alignment's, which decides where they have gaps."""


class Placed(NamedTuple):
    """Sequences that are in the alignment."""

    subalignment: Subalignment
    labels: Ints
    """Of their columns. A column keeps its label when others are inserted before it."""


Relatives = list[Placed | int]
"""A number stands for a sequence that has a given row, or was added on its own."""


class GrowingAlignment:
    def __init__(self, builder: ColumnBuilder, given: Mapping[int, str]) -> None:
        self._builder, self._aligner = builder, builder.aligner
        self.whole = builder.given(given)
        self._labels = {k: columns_of(row).astype(np.int32) for k, row in given.items()}
        self._given_width = len(self.whole.names)
        self._column_of_label = np.arange(self._given_width)
        self._label_of_column = np.arange(self._given_width)
        self._backbone = Placed(self.whole.subalignment, np.arange(self._given_width))

    @property
    def given_columns(self) -> Ints:
        """Where the columns of the given rows stand now."""
        return self._column_of_label[: self._given_width]

    def add(self, group: Group, relatives: Relatives) -> Relatives:
        """Returns the relatives with the group among them."""
        near, everyone = (
            self._united(relatives),
            Placed(self.whole.subalignment, self._label_of_column),
        )
        return [near, self._insert(group, self._align(group.subalignment, near, everyone))]

    def add_sequence(self, sequence: int, relatives: Sequence[int]) -> None:
        """Apart from its relatives, only the given rows have a say."""
        single = self._builder.single(sequence)
        near = self._united(relatives)
        merge = self._align(single.subalignment, near, self._backbone)
        self._labels[sequence] = self._insert(single, merge).labels.astype(np.int32)

    def add_in_columns(self, sequence: int, given_columns: Ints) -> None:
        """As far as possible, each residue goes into its given column, unless that is `ABSENT`."""
        single, has_column = self._builder.single(sequence), given_columns != ABSENT
        scores = Sparse(
            np.concatenate([[0], np.cumsum(has_column)]).astype(np.int32),
            self._column_of_label[given_columns[has_column]].astype(np.int32),
            np.full(has_column.sum(), CUTOFF, np.float32),
        )
        band = self._aligner.band(single.subalignment, self.whole.subalignment)
        merge = Merge(*best_merge(scores, band, len(self._label_of_column), 0.0))
        self._labels[sequence] = self._insert(single, merge).labels.astype(np.int32)

    def _align(self, new: Subalignment, near: Placed, wider: Placed) -> Merge:
        aligner, width = self._aligner, len(self._label_of_column)

        def term(placed: Placed, share: float) -> Term:
            matrix = aligner.posteriors(new, placed.subalignment)
            return Term(matrix, self._column_of_label[placed.labels], share)

        terms = term(near, _RELATIVES_SHARE), term(wider, 1 - _RELATIVES_SHARE)
        scores = weighted_sum(*terms, width, 0.0)
        whole = self.whole.subalignment
        labels = new.counts[:, LABEL], whole.counts[:, LABEL]
        return aligner.merge(scores, aligner.band(new, whole), *labels)

    def _insert(self, group: Group, merge: Merge) -> Placed:
        self.whole = self._builder.merged(group, self.whole, merge)
        labels = np.full(len(merge.probabilities), ABSENT)
        labels[merge.columns_to] = self._label_of_column
        inserted = np.flatnonzero(labels == ABSENT)
        labels[inserted] = len(self._column_of_label) + np.arange(len(inserted))
        self._column_of_label = np.concatenate([merge.columns_to[self._column_of_label], inserted])
        self._label_of_column = labels
        return Placed(group.subalignment, labels[merge.rows_to])

    def _united(self, relatives: Sequence[Placed | int]) -> Placed:
        """As one subalignment, without the columns that only others fill."""

        def columns(part: Placed | int) -> Ints:
            labels = self._labels[part] if isinstance(part, int) else part.labels
            return self._column_of_label[labels]

        def subalignment(part: Placed | int) -> Subalignment:
            return (
                self._builder.single(part).subalignment
                if isinstance(part, int)
                else part.subalignment
            )

        filled = np.zeros(len(self._label_of_column), bool)
        for part in relatives:
            filled[columns(part)] = True
        own_column = np.cumsum(filled) - 1
        parts = ((subalignment(part), own_column[columns(part)]) for part in relatives)
        return Placed(
            self._aligner.combine(parts, int(filled.sum())), self._label_of_column[filled]
        )
