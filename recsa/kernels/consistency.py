"""Scores the columns of two alignments of profiles by way of third profiles.

Two columns belong together as far as both go with the same columns of other profiles. Summed over
the members of both sides, this is one round of ProbCons's consistency transformation; but each
side is summed first, so no pair of members is ever visited.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.kernels.cache import inlined, kernel
from recsa.kernels.layout import Ints
from recsa.kernels.profiles import Floats
from recsa.kernels.sparse import Sparse

Indices = NDArray[np.uint32]

_CUTOFF = 0.01


class Links(NamedTuple):
    """Posteriors between all K profiles, whose columns are numbered one profile after another."""

    starts: Indices
    """Column c's entries against profile y are ``starts[c * K + y]`` to the next start."""
    partners: Indices
    values: Floats


@kernel
def count_links(starts: Indices, size: int, x: int, y: int, bounds: Ints, matrix: Sparse) -> None:
    """Count a posterior of the profiles x and y, two places after each list's start."""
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
def add_consistent(
    scores: Floats,
    links: Links,
    members: Ints,
    places: Indices,
    weights: Floats,
    via: Ints,
    via_weights: Floats,
    size: int,
) -> None:
    """Add to `scores` the support that runs through the columns `via`.

    For the columns of the `members` of both sides, `places` has their row in `scores`, or the
    height plus their column in it, and `weights` their weight within their side.
    """
    height, width = scores.shape
    sums, touched = np.empty(height + width, np.float32), np.empty(height + width + 1, np.uint32)
    rows, columns = np.empty(height, np.uint32), np.empty(width, np.uint32)
    left, right = np.empty(height, np.float32), np.empty(width, np.float32)
    for k in range(len(sums)):
        sums[k] = 0
    for column in via:
        count = n = m = 0
        for member in members:
            at = np.uint64(column * size + member)
            for entry in range(links.starts[at], links.starts[at + np.uint64(1)]):
                partner = links.partners[entry]
                touched[np.uint64(count)] = place = places[partner]
                count += sums[place] == 0
                sums[place] += weights[partner] * links.values[entry] + np.float32(1e-9)
        for k in range(count):
            place = touched[k]
            value, sums[place] = sums[place], 0
            if value > _CUTOFF and place < height:
                rows[n], left[n], n = place, value * via_weights[column], n + 1
            elif value > _CUTOFF:
                columns[m], right[m], m = place - height, value, m + 1
        for a in range(n):
            for b in range(m):
                scores[rows[a], columns[b]] += left[a] * right[b]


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
