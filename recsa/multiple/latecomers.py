"""Adds single sequences to the finished alignment of all others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import Ints
from recsa.multiple.adding import GrowingAlignment
from recsa.multiple.arrange import Arrangement, MergeInput
from recsa.multiple.progressive import ColumnBuilder
from recsa.multiple.spanning import single_linkage
from recsa.multiple.tree import Tree
from recsa.progress import counted


class Latecomer(NamedTuple):
    sequence: int
    relatives: list[int]
    """The nearest first. All are in the alignment by the time that it is added."""
    identity: float
    """The share of its residues that the nearest has too."""
    columns: Ints | None = None
    """In place of relatives: for each residue, a column of the others' alignment, or `ABSENT`."""


def add_latecomers(
    latecomers: Sequence[Latecomer], rest: Arrangement, members: Ints, task: MergeInput
) -> Arrangement:
    """`rest` aligns the `members`, who are all the other sequences of the task."""
    weights = np.full(len(task.pairs.records), np.median(rest.builder.weights))
    weights[members] = rest.builder.weights
    builder = ColumnBuilder(
        task.pairs.records, weights.tolist(), task.marks, task.labels, rest.builder.aligner
    )
    growing = GrowingAlignment(builder, dict(zip(members.tolist(), rest.rows, strict=True)))
    for latecomer in counted(latecomers, len(latecomers), "adding fragments"):
        if latecomer.columns is None:
            growing.add_sequence(latecomer.sequence, latecomer.relatives)
        else:
            growing.add_in_columns(latecomer.sequence, latecomer.columns)
    whole = growing.whole
    rows, confidence = builder.finish([whole], [np.arange(len(whole.names))])
    for k, own in zip(members, rest.confidence, strict=True):
        confidence[k] = own
    tree = _with_latecomers(rest.tree, members, latecomers)
    given_columns = growing.given_columns[rest.given_columns]
    return Arrangement(rows, confidence, whole.subalignment, given_columns, tree, builder)


def _with_latecomers(tree: Tree, members: Ints, latecomers: Sequence[Latecomer]) -> Tree:
    """Each joins its nearest relative: the less identical, the nearer to the root."""
    leaf_below, links = members.tolist(), []
    for left, right, height in tree:
        links.append((2 * height, leaf_below[left], leaf_below[right]))
        leaf_below.append(leaf_below[left])
    root = 1.01 * max([0.01, *(distance for distance, _, _ in links)])
    for sequence, relatives, identity, _ in latecomers:
        links.append((root * (1 - identity), sequence, (relatives or leaf_below)[0]))
    return single_linkage(links, len(members) + len(latecomers))
