"""The alignment with the greatest expected number of correct columns, within a band."""

import numpy as np

from recsa.compiled.arrays import Floats, Ints
from recsa.compiled.cache import helper, kernel
from recsa.multiple.kernels.bands import HIGH, LOW, MATCH_HIGH, MATCH_LOW
from recsa.multiple.kernels.sparse import Sparse


@kernel
def best_merge(matrix: Sparse, band: Ints, width: int) -> tuple[Ints, Ints, Floats]:
    """Where the rows and the columns go in the merged subalignment, and each new column's value.

    Between two matches of the chain, columns are paired up from the left as far as the band
    allows, and before the first from the right. Leaving them apart would blur later subalignments.
    """
    height = len(band) - 1
    rows, entries = _heaviest_chain(matrix, band, width)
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
def _heaviest_chain(matrix: Sparse, band: Ints, width: int) -> tuple[Ints, Ints]:
    """The rows and entries of the heaviest set that ascends in both directions, last first.

    A Fenwick tree over the columns holds the best chain that ends in each of its ranges.
    """
    count = matrix.starts[-1]
    weights, previous = np.empty(count + 1), np.empty(count + 1, np.int64)
    row_of, tree = np.empty(count + 1, np.int64), np.empty(width + 1, np.int64)
    weights[count], best = 0, int(count)
    for k in range(width + 1):
        tree[k] = count
    for i in range(len(band) - 1):
        for entry in range(matrix.starts[i], matrix.starts[i + 1]):
            j, before = int(matrix.columns[entry]), int(count)
            allowed = band[i + 1, MATCH_LOW] <= j + 1 <= band[i + 1, MATCH_HIGH]
            while j:
                before = tree[j] if weights[tree[j]] > weights[before] else before
                j &= j - 1
            weights[entry] = weights[before] + matrix.values[entry] if allowed else 0
            previous[entry], row_of[entry] = before, i
        for entry in range(matrix.starts[i], matrix.starts[i + 1]):
            j = int(matrix.columns[entry]) + 1
            while j <= width and weights[entry] > weights[tree[j]]:
                tree[j] = entry
                j += j & -j
            best = entry if weights[entry] > weights[best] else best
    rows, entries = np.empty(width, np.int64), np.empty(width, np.int64)
    length = 0
    while best != count:
        rows[length], entries[length] = row_of[best], best
        length, best = length + 1, previous[best]
    return rows[:length], entries[:length]
