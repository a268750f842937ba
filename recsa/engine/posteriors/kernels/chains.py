"""The heaviest chain of matches in a sparse matrix."""

import numpy as np

from recsa.engine.posteriors.kernels.bands import MATCH_HIGH, MATCH_LOW
from recsa.engine.posteriors.kernels.sparse import Sparse
from recsa.runtime.compiled.arrays import Floats, Ints
from recsa.runtime.compiled.cache import helper


@helper
def heaviest_chain(matrix: Sparse, band: Ints, width: int, costs: Floats) -> tuple[Ints, Ints]:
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
