"""Holds the posteriors by which two sets of groups are scored through third groups.

Two columns belong together as far as both go with the same columns of other groups. Summed
over the members of both sides, this is one round of ProbCons's consistency transformation; but each
side is summed first, so no pair of members is ever visited.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.engine.posteriors.kernels.sparse import (
    Sparse,
    add_to_row,
    entries,
    new_row,
    new_sparse,
    store_row,
)
from recsa.runtime.compiled.arrays import Floats, Ints
from recsa.runtime.compiled.cache import inlined, kernel

Indices = NDArray[np.uint32]


class Links(NamedTuple):
    """Posteriors between all K groups, whose columns are numbered one group after another."""

    starts: Indices
    """Column c's entries against group y are ``starts[c * K + y]`` to the next start."""
    partners: Indices
    values: Floats


@kernel
def sure_weight(matrix: Sparse, rows: Floats, columns: Floats) -> float:
    """The sum of the squared posteriors, each times the lesser of its two columns' weights."""
    total = 0.0
    for i in range(len(rows)):
        for k in entries(matrix, i):
            total += matrix.values[k] ** 2 * min(rows[i], columns[matrix.columns[k]])
    return total


@kernel
def count_links(starts: Indices, size: int, x: int, y: int, bounds: Ints, matrix: Sparse) -> None:
    """Count a posterior of the groups x and y, two places after each list's start."""
    for i in range(len(matrix.starts) - 1):
        for entry in range(matrix.starts[i], matrix.starts[i + 1]):
            starts[(bounds[x] + i) * size + y + 2] += 1
            if x != y:
                starts[(bounds[y] + matrix.columns[entry]) * size + x + 2] += 1


@kernel
def place_links(links: Links, size: int, x: int, y: int, bounds: Ints, matrix: Sparse) -> None:
    """File a posterior once the counts are summed up. That moves every start into its place."""
    for i in range(len(matrix.starts) - 1):
        for entry in range(matrix.starts[i], matrix.starts[i + 1]):
            a, b = bounds[x] + i, bounds[y] + matrix.columns[entry]
            _place(links, a * size + y + 1, b, matrix.values[entry])
            if x != y:
                _place(links, b * size + x + 1, a, matrix.values[entry])


@inlined
def _place(links: Links, cursor: int, partner: int, value: float) -> None:
    at = links.starts[cursor]
    links.partners[at], links.values[at], links.starts[cursor] = partner, value, at + 1


@kernel
def links_to(
    links: Links, size: int, via: Ints, members: Ints, places: Ints, weights: Floats, cutoff: float
) -> Sparse:
    """From the columns `via` to an alignment of `members`.

    The members ascend. For their columns, `places` has the column of that alignment.
    """
    capacity = 0
    for column in via:
        capacity += links.starts[column * size + members[-1] + 1]
        capacity -= links.starts[column * size + members[0]]
    found, row = new_sparse(len(via), capacity), new_row(len(places))
    for i in range(len(via)):
        count = 0
        for member in members:
            at = np.uint64(via[i] * size + member)
            for entry in range(links.starts[at], links.starts[at + np.uint64(1)]):
                partner = links.partners[entry]
                value = weights[partner] * links.values[entry]
                count = add_to_row(row, count, places[partner], value)
        store_row(row, count, cutoff, found, i)
    return found


@kernel
def linked_weights(links: Links, size: int, column_of: Ints, weights: Floats) -> Floats:
    """For each column, the weight of those that it ended up with, each times its posterior."""
    totals = np.empty(len(column_of), np.float32)
    for column in range(len(column_of)):
        totals[column] = 0
        for entry in range(links.starts[column * size], links.starts[(column + 1) * size]):
            partner = links.partners[entry]
            if partner != column and column_of[partner] == column_of[column]:
                totals[column] += weights[partner] * links.values[entry]
    return totals
