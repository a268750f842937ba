"""The guide tree, from the constrained pairwise scores."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.pairwise.results import PairTable
from recsa.scoring import Scoring, integer_scores

Distances = NDArray[np.float32]

_NEAREST_SHARE = 0.9
"""A cluster's distance is this share of its nearer part's, and for the rest their mean."""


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


def guide_tree(matrix: Distances) -> Tree:
    """Join the two nearest clusters until one is left. This uses `matrix` up."""
    size = len(matrix)
    np.fill_diagonal(matrix, np.inf)
    nearest = matrix.argmin(axis=1)
    node, heights = list(range(size)), [0.0] * size
    tree: Tree = []
    while len(tree) < size - 1:
        a = int(matrix[np.arange(size), nearest].argmin())
        a, b = sorted((a, int(nearest[a])))
        heights[a] = max(float(matrix[a, b]) / 2, heights[a], heights[b])
        tree.append(Join(node[a], node[b], heights[a]))
        node[a] = size + len(tree) - 1
        nearer, mean = np.minimum(matrix[a], matrix[b]), (matrix[a] + matrix[b]) / 2
        matrix[a] = matrix[:, a] = _NEAREST_SHARE * nearer + (1 - _NEAREST_SHARE) * mean
        matrix[b] = matrix[:, b] = np.inf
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


def around_given(tree: Tree, given: int) -> Tree:
    """The joins that are left if the first `given` sequences are aligned already, as node 0.

    Whatever the tree joins to any of them is joined to all of them. Nodes keep counting from the
    number of sequences.
    """
    size = len(tree) + 1
    nodes: list[int | None] = [None if k < given else k for k in range(size)]
    steps: Tree = []
    whole = 0
    for join in tree:
        new = [node for node in (nodes[join.left], nodes[join.right]) if node is not None]
        if new:
            steps.append(Join(new[0], new[1] if len(new) == 2 else whole, join.height))
        whole = size + len(steps) - 1 if len(new) == 1 else whole
        nodes.append(size + len(steps) - 1 if len(new) == 2 else None)
    return steps
