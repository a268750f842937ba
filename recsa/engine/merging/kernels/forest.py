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

_RESOLVED = ABSENT - 1
"""Less a column. That takes `ABSENT` to itself."""


class Forest(NamedTuple):
    parents: NDArray[np.int32]
    support: Floats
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
def resolve(forest: Forest, names: Ints, places: Ints) -> None:
    """Turn the forest into each residue's column and its whole support, in place. The columns of
    these `names`, which are the roots, stand in those `places`.

    While this runs, a parent below `ABSENT` stands for a column.
    """
    parents, support = forest
    for k in range(len(names)):
        if names[k] != ABSENT:
            parents[names[k]] = _RESOLVED - places[k]
    path = np.empty(len(parents), np.int32)  # Only as much as is used takes any memory.
    for residue in range(len(parents)):
        depth, above = 0, residue
        while parents[above] > ABSENT:
            path[depth], depth, above = above, depth + 1, int(np.int64(parents[above]))
        for step in range(depth - 1, -1, -1):
            parents[path[step]] = parents[above]
            support[path[step]] += support[above]
            above = int(np.int64(path[step]))
    for residue in range(len(parents)):
        parents[residue] = _RESOLVED - parents[residue]
