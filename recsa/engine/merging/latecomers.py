"""Adds single sequences to the finished alignment of all others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recsa.engine.merging.adding import GrowingAlignment
from recsa.engine.merging.builder import Arrangement, Builder
from recsa.engine.merging.task import Task
from recsa.engine.trees.linkage import Edges, single_linkage
from recsa.engine.trees.tree import Tree
from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.parallel import Workers
from recsa.runtime.progress import counted


class Latecomer(NamedTuple):
    sequence: int
    relatives: list[int]
    """The nearest first. All are in the alignment by the time that it is added."""
    identity: float
    """The share of its residues that the nearest has too."""
    columns: Ints | None = None
    """In place of relatives: for each residue, a column of the others' alignment, or `ABSENT`."""


def add_latecomers(
    latecomers: Sequence[Latecomer], rest: Arrangement, members: Ints, task: Task, workers: Workers
) -> Arrangement:
    """`rest` aligns the `members`, who are all the other sequences of the task."""
    weights = np.full(len(task.records), np.median(rest.builder.members.weights))
    weights[members] = rest.builder.members.weights
    builder = Builder(task, rest.builder.aligner.model, weights)
    given = {k: rest.columns_of(n) for n, k in enumerate(members.tolist())}
    growing = GrowingAlignment(builder, given, rest.width)
    for latecomer in counted(latecomers, len(latecomers), "adding fragments"):
        if latecomer.columns is None:
            growing.add_sequence(latecomer.sequence, latecomer.relatives)
        else:
            growing.add_in_columns(latecomer.sequence, latecomer.columns)
    whole, names, _ = growing.whole
    columns, confidence = builder.finish(names, np.arange(len(names)), whole, workers)
    for n, k in enumerate(members.tolist()):
        confidence[builder.places(k)] = rest.confidence[rest.builder.places(n)]
    tree = _with_latecomers(rest.tree, members, latecomers)
    given_columns = growing.given_columns[rest.given_columns]
    return Arrangement(builder, columns, confidence, whole, tree, given_columns)


def _with_latecomers(tree: Tree, members: Ints, latecomers: Sequence[Latecomer]) -> Tree:
    """Each joins its nearest relative: the less identical, the nearer to the root."""
    leaf_below, links = members.tolist(), []
    for left, right, height in tree:
        links.append((2 * height, leaf_below[left], leaf_below[right]))
        leaf_below.append(leaf_below[left])
    root = 1.01 * max([0.01, *(distance for distance, _, _ in links)])
    for sequence, relatives, identity, _ in latecomers:
        links.append((root * (1 - identity), sequence, (relatives or leaf_below)[0]))
    distances, a, b = map(np.array, zip(*links, strict=True))
    return single_linkage(Edges(distances, a, b), len(members) + len(latecomers))
