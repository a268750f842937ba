"""A guide tree from the distances between all pairs."""

from collections.abc import Sequence

import numpy as np

from recsa.core.scoring import Scoring, integer_scores
from recsa.engine.pairwise.results import PairTable
from recsa.engine.trees.constants import CLOSE, FRAGMENT_SHARE, NEAREST_SHARE
from recsa.engine.trees.tree import Distances, Join, Tree, by_height


def pair_distances(pairs: PairTable, scoring: Scoring) -> Distances:
    """One minus each pair's score as a share of the lower of their scores against themselves."""
    diagonal = integer_scores(scoring).table.diagonal()
    selves = np.array(
        [diagonal[np.frombuffer(record.codes, np.uint8)].sum() for record in pairs.records]
    )
    first, second = pairs.first, pairs.second
    ceiling = np.maximum(np.minimum(selves[first], selves[second]), 1)
    matrix = np.zeros((len(selves), len(selves)), np.float32)
    matrix[first, second] = matrix[second, first] = np.maximum(1 - pairs.paths.scores / ceiling, 0)
    return matrix


def cluster(matrix: Distances, lengths: Sequence[int] = (), start: Sequence[Join] = ()) -> Tree:
    """After the joins `start`, join the two nearest clusters to the end. This uses `matrix` up.

    A fragment of a conserved stretch is near to everyone. With the sequences' `lengths`, it does
    not pull the sequence that it joins towards the others.
    """
    size = len(matrix)
    longest = list(lengths) or [1] * size
    np.fill_diagonal(matrix, np.inf)
    nearest = matrix.argmin(axis=1)
    node, heights = list(range(size)), [0.0] * size
    tree: list[Join] = []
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
        if longest[shorter] < FRAGMENT_SHARE * longest[longer] and 2 * heights[a] < CLOSE:
            joined = matrix[longer].copy()
        else:
            nearer, mean = np.minimum(matrix[a], matrix[b]), (matrix[a] + matrix[b]) / 2
            joined = NEAREST_SHARE * nearer + (1 - NEAREST_SHARE) * mean
        matrix[a] = matrix[:, a] = joined
        longest[a] = longest[longer]
        matrix[b] = matrix[:, b] = matrix[a, a] = np.inf
        nearest[a], nearest[b] = a, -1  # The last column of a retired row is infinite too.
        stale = np.flatnonzero((nearest == a) | (nearest == b))
        nearest[stale] = matrix[stale].argmin(axis=1)
    return tree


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
