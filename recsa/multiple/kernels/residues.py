"""Keeps track of which residues share a column, and of how sure that is.

Each column of a subalignment is named after one of its residues. When two columns are joined, one
name becomes the other's parent, so a merge costs nothing for the residues already in a column.
A residue's `support` is the sum over its line of parents.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.compiled.arrays import ABSENT, Floats, Ints
from recsa.compiled.cache import brief_kernel, kernel
from recsa.multiple.kernels.counts import PRESENT

# The weight of the other sequences in a residue's column, with and without each one's probability.
LIKELY, ALL = 0, 1


class Forest(NamedTuple):
    parents: NDArray[np.int32]
    support: NDArray[np.float64]


@brief_kernel
def join_columns(
    forest: Forest,
    names: Ints,
    part: Ints,
    to: Ints,
    counts: Floats,
    merged: Floats,
    probabilities: Floats,
) -> None:
    """Add the columns named `part`, with their `counts`, to the `names` of the `merged` ones.

    `names` starts as `ABSENT`. The larger subalignment goes first, which keeps the trees shallow.
    """
    for k in range(len(part)):
        child, parent = part[k], names[to[k]]
        if child == ABSENT:
            continue
        others = max(merged[to[k], PRESENT] - counts[k, PRESENT], 0)
        forest.support[child, LIKELY] += others * probabilities[to[k]]
        forest.support[child, ALL] += others
        if parent == ABSENT:
            names[to[k]] = child
        else:
            forest.parents[child] = parent
            for field in range(2):
                forest.support[child, field] -= forest.support[parent, field]


@kernel
def resolve(forest: Forest, column_of: Ints, confidence: Floats) -> None:
    """Give every residue the column that `column_of` has for its root, and its confidence."""
    for residue in range(len(column_of)):
        root, likely, total = residue, 0.0, 0.0
        while root != ABSENT:
            likely += forest.support[root, LIKELY]
            total += forest.support[root, ALL]
            column_of[residue], root = column_of[root], forest.parents[root]
        confidence[residue] = min(max(likely / total, 0), 1) if total > 1e-6 else 0
