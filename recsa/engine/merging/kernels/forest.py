"""Keeps track of which residues share a column, and of how sure that is.

Each column of a group is named after one of its residues. When two columns are joined, one name
becomes the other's parent, so a merge costs nothing for the residues already in a column.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.engine.posteriors.kernels.subalignments import PRESENT
from recsa.runtime.compiled.arrays import ABSENT, Floats, Ints
from recsa.runtime.compiled.cache import inlined, kernel


class Forest(NamedTuple):
    parents: NDArray[np.int32]
    support: NDArray[np.float64]
    """Summed over a residue's line of parents: the weight of the other sequences in its column,
    each times the probability with which it came there."""


@inlined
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

    `names` starts as `ABSENT`. The larger group goes first, which keeps the trees shallow.
    """
    for k in range(len(part)):
        child, column = part[k], np.uint64(to[k])
        if child == ABSENT:
            continue
        if probabilities[column]:
            others = max(merged[column, PRESENT] - counts[k, PRESENT], 0)
            forest.support[child] += others * probabilities[column]
        if names[column] == ABSENT:
            names[column] = child
        else:
            forest.parents[child] = names[column]
            forest.support[child] -= forest.support[names[column]]


@kernel
def resolve(
    forest: Forest, start: int, stop: int, columns: NDArray[np.int32], support: Floats
) -> None:
    """Give some residues the column that `columns` has for their root, and their whole support."""
    for residue in range(start, stop):
        root, total = residue, forest.support[residue]
        while forest.parents[root] != ABSENT:
            root = forest.parents[root]
            total += forest.support[root]
        columns[residue], support[residue] = columns[root], total
