"""Guide trees, and what can be made of one."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.core.flat import Ints, Lazy
from recsa.engine.trees.constants import LEAST_WEIGHT
from recsa.engine.trees.kernels.walks import add_from_above, count_leaves

Distances = NDArray[np.float32]


class Join(NamedTuple):
    left: int
    right: int
    height: float


Tree = Sequence[Join]
"""Of n sequences, nodes below n are the sequences and node n + k is made by join k."""


class FlatTree(Lazy[Join]):
    """A tree as arrays, with a row for each join."""

    def __init__(self, sides: Ints, heights: NDArray[np.float64]) -> None:
        self.sides, self.heights = sides, heights

    @staticmethod
    def of(tree: Tree) -> "FlatTree":
        if isinstance(tree, FlatTree):
            return tree
        sides = np.array([join[:2] for join in tree], np.int64).reshape(-1, 2)
        return FlatTree(sides, np.array([join.height for join in tree], np.float64))

    def __len__(self) -> int:
        return len(self.heights)

    def _item(self, k: int) -> Join:
        left, right = self.sides[k].tolist()
        return Join(left, right, float(self.heights[k]))

    def __iter__(self) -> Iterator[Join]:
        return map(Join, *self.sides.T.tolist(), self.heights.tolist())

    @cached_property
    def sizes(self) -> Ints:
        """For each node, the sequences below it."""
        sizes = np.ones(2 * len(self) + 1, np.int64)
        count_leaves(self.sides, sizes)
        return sizes


def sequence_weights(tree: Tree) -> NDArray[np.float64]:
    """Share each branch's length among the sequences below it, so close relatives count less."""
    flat, size = FlatTree.of(tree), len(tree) + 1
    heights, weights = np.r_[np.zeros(size), flat.heights], np.zeros(2 * size - 1)
    weights[flat.sides] = (flat.heights[:, None] - heights[flat.sides]) / flat.sizes[flat.sides]
    add_from_above(flat.sides, weights)
    return weights[:size] / (heights.max() or 1) + LEAST_WEIGHT


def by_height(tree: Tree) -> Tree:
    """The same tree with its joins from the lowest up."""
    size = len(tree) + 1
    order = sorted(range(len(tree)), key=lambda k: tree[k].height)
    number = {k: k for k in range(size)} | {size + k: size + new for new, k in enumerate(order)}
    return [Join(number[tree[k].left], number[tree[k].right], tree[k].height) for k in order]


def pruned(tree: Tree, nodes: Sequence[int]) -> Tree:
    """The tree that has only `nodes` for its leaves. None of them lies below another."""
    number = {node: k for k, node in enumerate(nodes)}
    kept: list[Join] = []
    for node, join in enumerate(tree, len(tree) + 1):
        below = [number[child] for child in join[:2] if child in number]
        if len(below) == 2:
            number[node] = len(nodes) + len(kept)
            kept.append(Join(below[0], below[1], join.height))
        elif below:
            number[node] = below[0]
    return kept


def grafted(lower: Tree, top: Tree, nodes: Sequence[int], leaves: int) -> Tree:
    """The joins `lower`, and above them a tree whose leaves are `nodes`."""
    number = [*nodes, *range(leaves + len(lower), leaves + len(lower) + len(top))]
    heights, whole = [0.0] * leaves + [join.height for join in lower], list(lower)
    for join in top:
        left, right = number[join.left], number[join.right]
        heights.append(max(join.height, heights[left], heights[right]))
        whole.append(Join(left, right, heights[-1]))
    return whole


def with_copies(tree: Tree, copies: Sequence[Sequence[int]]) -> Tree:
    """Put in place of each leaf a balanced tree of its copies, without branch lengths."""
    leaves = sum(map(len, copies))
    lower: list[Join] = []
    nodes = []
    for alike in copies:
        waiting = list(alike)
        for k in range(0, 2 * len(alike) - 2, 2):
            waiting.append(leaves + len(lower))
            lower.append(Join(waiting[k], waiting[k + 1], 0.0))
        nodes.append(waiting[-1])
    return grafted(lower, tree, nodes, leaves)


def without_copies(tree: Tree, copies: Sequence[Sequence[int]]) -> Tree:
    """Of each set of copies, keep the one that the tree joins first."""
    joined_at = {side: 2 * k + n for k, join in enumerate(tree) for n, side in enumerate(join[:2])}
    return pruned(tree, [min(alike, key=lambda k: joined_at.get(k, 0)) for alike in copies])
