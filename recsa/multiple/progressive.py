"""Merges sequences into groups along a guide tree, and spells out the final rows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recsa.kernels.layout import ABSENT, Ints
from recsa.kernels.profiles import FIELDS, Floats, add_sequence
from recsa.kernels.residues import Forest, join_columns, resolve
from recsa.multiple.profiles import Aligner, Profile
from recsa.multiple.result import columns_of
from recsa.multiple.tree import Tree
from recsa.pairwise.corpus import concatenate
from recsa.parallel import Workers
from recsa.progress import counted
from recsa.sequences import GAP, Record

_LENGTH_FOR_THREADS = 60
"""Shorter sequences are merged sooner than threads can hand over the GIL."""


class Group(NamedTuple):
    """Sequences that are aligned with each other."""

    profile: Profile
    names: Ints
    """The name of each column in the forest."""
    size: int


class Builder:
    """A family whose residues are gathered into columns."""

    def __init__(
        self, records: Sequence[Record], weights: Sequence[float], marks: Ints, aligner: Aligner
    ) -> None:
        self.records, self.aligner = records, aligner
        self._weights, self._marks = weights, marks
        self._text, self._begins = concatenate(records)
        size = len(self._text)
        self.forest = Forest(np.full(size, ABSENT, np.int32), np.zeros((size, 2)))

    def single(self, sequence: int) -> Group:
        begin, end = self._begins[sequence], self._begins[sequence + 1] - 1
        counts = np.zeros((end - begin, FIELDS), np.float32)
        add_sequence(counts, self._text[begin:end], np.arange(end - begin), self._weights[sequence])
        return Group(Profile(counts, self._marks[sequence]), np.arange(begin, end), 1)

    def given(self, rows: Sequence[str]) -> Group:
        """The first sequences, aligned as in `rows`. Their columns count as certain."""
        width = len(rows[0])
        places = [columns_of(row) for row in rows]
        singles = ((self.single(k).profile, to) for k, to in enumerate(places))
        whole = Group(self.aligner.combine(singles, width), np.full(width, ABSENT), len(rows))
        for k, to in enumerate(places):
            self._enter(whole, self.single(k), to, np.ones(width, np.float32))
        return whole

    def join(self, a: Group, b: Group) -> Group:
        small, large = (a, b) if a.size <= b.size else (b, a)
        small_to, large_to, probabilities = self.aligner.align(small.profile, large.profile)
        parts, width = [(large.profile, large_to), (small.profile, small_to)], len(probabilities)
        whole = Group(self.aligner.combine(parts, width), np.full(width, ABSENT), a.size + b.size)
        self._enter(whole, large, large_to, probabilities)
        self._enter(whole, small, small_to, probabilities)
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
            row, own = np.full(width, ord(GAP), np.uint8), slice(begin, begin + len(record))
            row[column_of[own]] = np.frombuffer(record.residues.encode(), np.uint8)
            rows.append(row.tobytes().decode())
            confidences.append(confidence[own])
        return rows, confidences

    def _enter(self, whole: Group, part: Group, to: Ints, probabilities: Floats) -> None:
        counts = part.profile.counts, whole.profile.counts
        join_columns(self.forest, whole.names, part.names, to, *counts, probabilities)


def merge_along(
    builder: Builder, tree: Tree, joins: int, groups: dict[int, Group], workers: Workers
) -> dict[int, Group]:
    """Make the first `joins` joins of the tree, and return the groups that are left, by node.

    `groups` has the leaves that are not single sequences.
    """
    leaves = len(builder.records)
    above = {child: node for node, join in enumerate(tree, leaves) for child in join[:2]}
    parents = {node: above.get(node, ABSENT) for node in range(leaves, leaves + joins)}

    def take(node: int) -> Group:
        return groups.pop(node, None) or builder.single(node)

    def make(node: int) -> None:
        left, right, _ = tree[node - leaves]
        groups[node] = builder.join(take(left), take(right))

    is_short = sum(map(len, builder.records)) < _LENGTH_FOR_THREADS * leaves
    for _ in counted((Workers(1) if is_short else workers).climb(make, parents), joins, "merging"):
        pass
    tops = [child for join in tree[joins:] for child in join[:2] if child < leaves + joins]
    return {node: take(node) for node in sorted(tops or groups or [0])}
