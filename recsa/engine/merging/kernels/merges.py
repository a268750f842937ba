"""The merge with the most columns expected to be right, less a cost for each gap."""

from typing import NamedTuple

import numpy as np

from recsa.engine.merging.constants import DOUBT_REACH
from recsa.engine.posteriors.kernels.bands import HIGH, LOW, MATCH_HIGH, MATCH_LOW
from recsa.engine.posteriors.kernels.chains import heaviest_chain
from recsa.engine.posteriors.kernels.sparse import Sparse, entries
from recsa.runtime.compiled.arrays import Floats, Ints
from recsa.runtime.compiled.cache import helper, inlined


class Merge(NamedTuple):
    """Where the columns of two subalignments go, and each new column's probability."""

    rows_to: Ints
    columns_to: Ints
    probabilities: Floats


@helper
def best_in_band(scores: Sparse, band: Ints, gap_cost: float) -> Merge:
    """Between two matches of the best chain, columns are paired up from the left as far as the band
    allows, and before the first from the right. Leaving them apart would blur later subalignments.
    """
    height, width = len(band) - 1, band[-1, HIGH]
    costs = np.empty(height, np.float32)
    _fill_gap_end_costs(costs, scores, gap_cost, np.empty(height + 1))
    rows, chain = heaviest_chain(scores, band, width, costs)
    rows_to, columns_to = np.empty(height, np.int64), np.empty(width, np.int64)
    values = np.empty(height + width, np.float32)
    i = j = at = 0
    for link in range(len(rows) - 1, -2, -1):
        row, column = (rows[link], scores.columns[chain[link]]) if link >= 0 else (height, width)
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
            values[at] = scores.values[chain[link]]
            i, j, at = i + 1, j + 1, at + 1
    return Merge(rows_to, columns_to, values[:at])


@inlined
def _fill_gap_end_costs(costs: Floats, scores: Sparse, gap_cost: float, doubt: np.ndarray) -> None:
    """For each row, what a gap pays at an end there.

    It grows with the cube of the doubt, so that only flat posteriors, as in flanks, make it dear.
    """
    doubt[0] = 0  # Summed over the rows before.
    for i in range(len(costs)):
        likeliest = np.float32(0)
        for entry in entries(scores, i):
            likeliest = max(likeliest, scores.values[entry])
        doubt[i + 1] = doubt[i] + max(1 - likeliest, 0)
    for i in range(len(costs)):
        low, high = max(i - DOUBT_REACH, 0), min(i + DOUBT_REACH + 1, len(costs))
        mean = (doubt[high] - doubt[low]) / (high - low)
        costs[i] = gap_cost / 2 * mean * mean * mean
