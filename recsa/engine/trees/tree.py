"""Guide trees, and what can be made of one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.engine.trees.constants import LEAST_WEIGHT

Distances = NDArray[np.float32]


class Join(NamedTuple):
    left: int
    right: int
    height: float


Tree = list[Join]
"""Of n sequences, nodes below n are the sequences and node n + k is made by join k."""


def sequence_weights(tree: Tree) -> NDArray[np.float64]:
    """Share each branch's length among the sequences below it, so close relatives count less."""
    size = len(tree) + 1
    heights = [0.0] * size + [join.height for join in tree]
    leaves = [1] * size
    for join in tree:
        leaves.append(leaves[join.left] + leaves[join.right])
    weights = [0.0] * len(heights)
    for parent, join in reversed(list(enumerate(tree, size))):
        for child in (join.left, join.right):
            weights[child] = weights[parent] + (join.height - heights[child]) / leaves[child]
    return np.array(weights[:size]) / (max(heights) or 1) + LEAST_WEIGHT


def by_height(tree: Tree) -> Tree:
    """The same tree with its joins from the lowest up."""
    size = len(tree) + 1
    order = sorted(range(len(tree)), key=lambda k: tree[k].height)
    number = {k: k for k in range(size)} | {size + k: size + new for new, k in enumerate(order)}
    return [Join(number[tree[k].left], number[tree[k].right], tree[k].height) for k in order]


def pruned(tree: Tree, nodes: Sequence[int]) -> Tree:
    """The tree that has only `nodes` for its leaves. None of them lies below another."""
    number = {node: k for k, node in enumerate(nodes)}
    kept: Tree = []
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
    lower: Tree = []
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
