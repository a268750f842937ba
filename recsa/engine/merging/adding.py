"""Adds to an alignment whose columns must stay, each newcomer beside its relatives there."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from recsa.core.rows import columns_of
from recsa.engine.merging.builder import Builder
from recsa.engine.merging.constants import RELATIVES_SHARE
from recsa.engine.merging.kernels.groups import Group
from recsa.engine.merging.kernels.merges import Merge
from recsa.engine.merging.pairing import combine, compare, merge_by
from recsa.engine.posteriors.constants import CUTOFF
from recsa.engine.posteriors.kernels.sparse import Sparse, Term, weighted_sum
from recsa.engine.posteriors.kernels.subalignments import Subalignment
from recsa.engine.posteriors.model import with_learned_scores
from recsa.engine.trees.tree import Tree
from recsa.runtime.compiled.arrays import ABSENT, Ints
from recsa.runtime.progress import counted


class _Placed(NamedTuple):
    """Sequences that are in the alignment."""

    subalignment: Subalignment
    tags: Ints
    """Of their columns. A column keeps its tag when others are inserted before it."""


_Relatives = Sequence[_Placed | int]
"""A number stands for a sequence that has a given row, or was added alone."""


class GrowingAlignment:
    def __init__(self, builder: Builder, columns: Mapping[int, Ints], width: int) -> None:
        """It starts with some sequences, whose residues stand in these `columns`."""
        self._builder, self._aligner = builder, builder.aligner
        self.whole = builder.given(columns, width)
        self._tags = {k: to.astype(np.int32) for k, to in columns.items()}
        self._column_of_tag, self._tag_of_column = np.arange(width), np.arange(width)
        given = with_learned_scores(self._aligner.model, self.whole.subalignment)
        self._given = _Placed(given, np.arange(width))

    @property
    def given_columns(self) -> Ints:
        """Where the columns of the given rows stand now."""
        return self._column_of_tag[: len(self._given.tags)]

    def add(self, group: Group, relatives: _Relatives) -> list[_Placed | int]:
        """Returns the relatives with the group among them."""
        near = self._united(relatives)
        everyone = _Placed(self.whole.subalignment, self._tag_of_column)
        return [near, self._insert(group, self._align(group.subalignment, near, everyone))]

    def add_sequence(self, sequence: int, relatives: Sequence[int]) -> None:
        """Apart from its relatives, only the given rows have a say."""
        single = self._builder.single(sequence)
        merge = self._align(single.subalignment, self._united(relatives), self._given)
        self._tags[sequence] = self._insert(single, merge).tags.astype(np.int32)

    def add_in_columns(self, sequence: int, given_columns: Ints) -> None:
        """As far as possible, each residue goes into its given column, unless that is `ABSENT`."""
        single, has_column = self._builder.single(sequence), given_columns != ABSENT
        scores = Sparse(
            np.concatenate([[0], np.cumsum(has_column)]).astype(np.int32),
            self._column_of_tag[given_columns[has_column]].astype(np.int32),
            np.full(has_column.sum(), CUTOFF, np.float32),
        )
        merge = merge_by(self._aligner, scores, single.subalignment, self.whole.subalignment, 0.0)
        self._tags[sequence] = self._insert(single, merge).tags.astype(np.int32)

    def _align(self, new: Subalignment, near: _Placed, wider: _Placed) -> Merge:
        def term(placed: _Placed, share: float) -> Term:
            matrix = compare(self._aligner, new, placed.subalignment)
            return Term(matrix, self._column_of_tag[placed.tags], share)

        terms = term(near, RELATIVES_SHARE), term(wider, 1 - RELATIVES_SHARE)
        scores = weighted_sum(*terms, len(self._tag_of_column), 0.0)
        return merge_by(self._aligner, scores, new, self.whole.subalignment)

    def _insert(self, group: Group, merge: Merge) -> _Placed:
        self.whole = self._builder.merged(group, self.whole, merge)
        tags = np.full(len(merge.probabilities), ABSENT)
        tags[merge.columns_to] = self._tag_of_column
        inserted = np.flatnonzero(tags == ABSENT)
        tags[inserted] = len(self._column_of_tag) + np.arange(len(inserted))
        self._column_of_tag = np.concatenate([merge.columns_to[self._column_of_tag], inserted])
        self._tag_of_column = tags
        return _Placed(group.subalignment, tags[merge.rows_to])

    def _united(self, relatives: _Relatives) -> _Placed:
        """As one subalignment, without the columns that only others fill."""

        def columns(part: _Placed | int) -> Ints:
            return self._column_of_tag[self._tags[part] if isinstance(part, int) else part.tags]

        def subalignment(part: _Placed | int) -> Subalignment:
            return (self._builder.single(part) if isinstance(part, int) else part).subalignment

        is_filled = np.zeros(len(self._tag_of_column), bool)
        for part in relatives:
            is_filled[columns(part)] = True
        closed = np.cumsum(is_filled) - 1
        parts = ((subalignment(part), closed[columns(part)]) for part in relatives)
        united = combine(self._aligner, parts, int(is_filled.sum()))
        return _Placed(united, self._tag_of_column[is_filled])


def with_given_rows(tree: Tree, given: int) -> set[int]:
    """The nodes that have one of the first `given` sequences below them."""
    anchored = set(range(given))
    for node, join in enumerate(tree if given else (), len(tree) + 1):
        if join.left in anchored or join.right in anchored:
            anchored.add(node)
    return anchored


def joins_to_leave(tree: Tree, given: int, most: int) -> int:
    """How many joins it takes until `most` groups are left. The given rows are one group."""
    anchored, left = with_given_rows(tree, given), len(tree) + 1 - max(given - 1, 0)
    for done, join in enumerate(tree):
        if left <= most:
            return done
        left -= not (join.left in anchored and join.right in anchored)
    return len(tree)


def add_along(
    builder: Builder,
    rows: Sequence[str],
    tree: Tree,
    nodes: Sequence[int],
    groups: dict[int, Group],
) -> tuple[int, GrowingAlignment]:
    """Make the joins at `nodes`, which have given `rows` below them. This takes their other sides
    out of `groups`. Also returns one of the highest nodes that the result holds.
    """
    growing = GrowingAlignment(builder, dict(enumerate(map(columns_of, rows))), len(rows[0]))
    relatives: dict[int, list[_Placed | int]] = {k: [k] for k in range(len(rows))}
    for node in counted(nodes, len(nodes), "adding"):
        old, other = sorted(
            tree[node - len(tree) - 1][:2], key=lambda x: -len(relatives.get(x, ()))
        )
        relatives[node] = relatives.pop(old)
        if other in relatives:
            relatives[node] += relatives.pop(other)
        else:
            group = groups.pop(other) if other in groups else builder.single(other)
            relatives[node] = growing.add(group, relatives[node])
    return min(relatives), growing
