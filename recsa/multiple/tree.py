"""The guide tree, from the constrained pairwise scores."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.pairwise.results import PairTable
from recsa.scoring import Scoring, integer_scores

Distances = NDArray[np.float32]

CLOSE = 0.5
"""Sequences under this distance have more than half of their residues in common."""

_NEAREST_SHARE = 0.9
"""A cluster's distance is this share of its nearer part's, and for the rest their mean."""
_FRAGMENT_SHARE = 0.5
"""A cluster under this share of the other's length has no say in their distances."""


class Join(NamedTuple):
    left: int
    right: int
    height: float


Tree = list[Join]
"""Of n sequences, nodes below n are the sequences and node n + k is made by join k."""


def distances(pairs: PairTable, scoring: Scoring) -> Distances:
    """One minus each pair's score as a share of the lower of their scores against themselves."""
    diagonal = integer_scores(scoring).table.diagonal()
    own = np.array(
        [diagonal[np.frombuffer(record.codes, np.uint8)].sum() for record in pairs.records]
    )
    first, second = pairs.first, pairs.second
    ceiling = np.maximum(np.minimum(own[first], own[second]), 1)
    matrix = np.zeros((len(own), len(own)), np.float32)
    matrix[first, second] = matrix[second, first] = np.maximum(1 - pairs.paths.scores / ceiling, 0)
    return matrix


def guide_tree(matrix: Distances, lengths: Sequence[int] = (), start: Sequence[Join] = ()) -> Tree:
    """After the joins `start`, join the two nearest clusters to the end. This uses `matrix` up.

    A fragment of a conserved stretch is near to everyone. With the sequences' `lengths`, it does
    not pull the sequence that it joins towards the others.
    """
    size = len(matrix)
    longest = list(lengths) or [1] * size
    np.fill_diagonal(matrix, np.inf)
    nearest = matrix.argmin(axis=1)
    node, heights = list(range(size)), [0.0] * size
    tree: Tree = []
    while len(tree) < size - 1:
        if len(tree) < len(start):
            left, right, height = start[len(tree)]
            a, b = sorted((node.index(left), node.index(right)))
        else:
            a = int(matrix[np.arange(size), nearest].argmin())
            a, b = sorted((a, int(nearest[a])))
            height = float(matrix[a, b]) / 2
        heights[a] = max(height, heights[a], heights[b])
        tree.append(Join(node[a], node[b], heights[a]))
        node[a] = size + len(tree) - 1
        shorter, longer = sorted((a, b), key=longest.__getitem__)
        if longest[shorter] < _FRAGMENT_SHARE * longest[longer] and 2 * heights[a] < CLOSE:
            joined = matrix[longer].copy()
        else:
            nearer, mean = np.minimum(matrix[a], matrix[b]), (matrix[a] + matrix[b]) / 2
            joined = _NEAREST_SHARE * nearer + (1 - _NEAREST_SHARE) * mean
        matrix[a] = matrix[:, a] = joined
        matrix[b] = matrix[:, b] = matrix[a, a] = np.inf
        longest[a] = longest[longer]
        nearest[a], nearest[b] = a, -1  # The last column of a retired row is infinite too.
        stale = np.flatnonzero((nearest == a) | (nearest == b))
        nearest[stale] = matrix[stale].argmin(axis=1)
    return tree


def sequence_weights(tree: Tree) -> NDArray[np.float64]:
    """Share each branch's length among the sequences below it, so close relatives count less."""
    size = len(tree) + 1
    heights = [0.0] * size + [join.height for join in tree]
    leaves = [1] * size
    for join in tree:
        leaves.append(leaves[join.left] + leaves[join.right])
    weights = np.zeros(len(heights))
    for parent, join in reversed(list(enumerate(tree, size))):
        for child in (join.left, join.right):
            weights[child] = weights[parent] + (join.height - heights[child]) / leaves[child]
    # Identical sequences have no branches, but still count.
    return weights[:size] / (max(heights) or 1) + 2e-3


def by_height(tree: Tree) -> Tree:
    """The same tree with its joins from the lowest up."""
    size = len(tree) + 1
    order = sorted(range(len(tree)), key=lambda k: tree[k].height)
    number = {k: k for k in range(size)} | {size + k: size + new for new, k in enumerate(order)}
    return [Join(number[tree[k].left], number[tree[k].right], tree[k].height) for k in order]


def remeasured(tree: Tree, matrix: Distances) -> Tree:
    """The same joins, each at half the least distance between its sides, from the lowest up."""
    members = [[k] for k in range(len(matrix))]
    heights, joins = [0.0] * len(matrix), []
    for left, right, _ in tree:
        least = float(matrix[np.ix_(members[left], members[right])].min())
        heights.append(max(least / 2, heights[left], heights[right]))
        members.append(members[left] + members[right])
        joins.append(Join(left, right, heights[-1]))
    return by_height(joins)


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
    for own in copies:
        waiting = deque(own)
        while len(waiting) > 1:
            lower.append(Join(waiting.popleft(), waiting.popleft(), 0.0))
            waiting.append(leaves + len(lower) - 1)
        nodes.append(waiting[0])
    return grafted(lower, tree, nodes, leaves)
