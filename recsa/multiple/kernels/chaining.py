"""The alignment with the most columns expected to be right, less a cost for each gap."""

from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import Floats, Ints
from recsa.compiled.cache import helper, kernel
from recsa.multiple.kernels.bands import HIGH, LOW, MATCH_HIGH, MATCH_LOW
from recsa.multiple.kernels.sparse import Sparse

GAP_COST = 0.6
"""What a gap must gain, in columns expected to be right, where no match is likely. It is the most
that costs the structural sets and the simulated families no accuracy."""
_REACH = 8
"""So many rows on either side tell how sure the alignment is around a gap."""


class Merge(NamedTuple):
    """Where the columns of two subalignments go, and each new column's probability."""

    rows_to: Ints
    columns_to: Ints
    probabilities: Floats


@kernel
def best_merge(
    matrix: Sparse, band: Ints, width: int, gap_cost: float
) -> tuple[Ints, Ints, Floats]:
    """Where the rows and the columns go in the merged subalignment, and each new column's value.

    Between two matches of the chain, columns are paired up from the left as far as the band
    allows, and before the first from the right. Leaving them apart would blur later subalignments.
    """
    height = len(band) - 1
    costs = _gap_end_costs(matrix, gap_cost)
    rows, entries = _heaviest_chain(matrix, band, width, costs)
    rows_to, columns_to = np.empty(height, np.int64), np.empty(width, np.int64)
    values = np.empty(height + width, np.float32)
    i = j = at = 0
    for link in range(len(rows) - 1, -2, -1):
        row, column = (rows[link], matrix.columns[entries[link]]) if link >= 0 else (height, width)
        while i < row or j < column:
            down = i < row and j >= band[i + 1, LOW]
            right = j < column and j < band[i, HIGH]
            diagonal = not (down or right)
            if i < row and j < column and (link < len(rows) - 1 or row - i == column - j):
                diagonal |= band[i + 1, MATCH_LOW] <= j + 1 <= band[i + 1, MATCH_HIGH]
            down = down and (not right or row - i > column - j)
            if diagonal or down:
                rows_to[i], i = at, i + 1
            if diagonal or not down:
                columns_to[j], j = at, j + 1
            values[at], at = 0, at + 1
        if link >= 0:
            rows_to[i] = columns_to[j] = at
            values[at] = matrix.values[entries[link]]
            i, j, at = i + 1, j + 1, at + 1
    return rows_to, columns_to, values[:at]


@helper
def _gap_end_costs(matrix: Sparse, gap_cost: float) -> Floats:
    """For each row, what a gap pays at an end there.

    It grows with the cube of the doubt, so that only flat posteriors, as in flanks, make it dear.
    """
    height = len(matrix.starts) - 1
    doubt_before, costs = np.empty(height + 1), np.empty(height, np.float32)
    doubt_before[0] = 0
    for i in range(height):
        likeliest = 0.0
        for entry in range(matrix.starts[i], matrix.starts[i + 1]):
            likeliest = max(likeliest, matrix.values[entry])
        doubt_before[i + 1] = doubt_before[i] + max(1 - likeliest, 0)
    for i in range(height):
        low, high = max(i - _REACH, 0), min(i + _REACH + 1, height)
        costs[i] = gap_cost / 2 * ((doubt_before[high] - doubt_before[low]) / (high - low)) ** 3
    return costs


@helper
def _heaviest_chain(matrix: Sparse, band: Ints, width: int, costs: Floats) -> tuple[Ints, Ints]:
    """The rows and entries of the heaviest set that ascends in both directions, last first.

    A chain either stays on its diagonal, or pays the `costs` of the rows that it leaves and enters.
    A Fenwick tree over the columns holds the best chain to leave in each of its ranges.
    """
    count, height = matrix.starts[-1], len(band) - 1
    weights, on_leaving = np.empty(count + 1), np.empty(count + 1)
    row_of, previous = np.empty(count + 1, np.int64), np.empty(count + 1, np.int64)
    tree, on_diagonal = np.empty(width + 1, np.int64), np.empty(height + width, np.int64)
    weights[count], on_leaving[count], best = 0, 0, int(count)
    for table in (tree, on_diagonal):
        for k in range(len(table)):
            table[k] = count
    for i in range(height):
        for entry in range(matrix.starts[i], matrix.starts[i + 1]):
            j, before = int(matrix.columns[entry]), int(count)
            weights[entry] = on_leaving[entry] = 0
            if not band[i + 1, MATCH_LOW] <= j + 1 <= band[i + 1, MATCH_HIGH]:
                continue
            diagonal = j - i + height
            while j:
                before = tree[j] if on_leaving[tree[j]] > on_leaving[before] else before
                j &= j - 1
            weight = on_leaving[before] - costs[i]
            if weights[on_diagonal[diagonal]] >= weight:
                before = on_diagonal[diagonal]
                weight = weights[before]
            weights[entry] = weight + matrix.values[entry]
            on_leaving[entry] = weights[entry] - costs[i]
            previous[entry], row_of[entry], on_diagonal[diagonal] = before, i, entry
        for entry in range(matrix.starts[i], matrix.starts[i + 1]):
            j = int(matrix.columns[entry]) + 1
            while j <= width and on_leaving[entry] > on_leaving[tree[j]]:
                tree[j] = entry
                j += j & -j
            best = entry if weights[entry] > weights[best] else best
    rows, entries = np.empty(width, np.int64), np.empty(width, np.int64)
    length = 0
    while best != count:
        rows[length], entries[length] = row_of[best], best
        length, best = length + 1, previous[best]
    return rows[:length], entries[:length]
