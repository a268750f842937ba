"""Affine alignment of two profiles within a band."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.kernels.cache import inlined, kernel
from recsa.kernels.layout import E, F, Ints, M

Floats = NDArray[np.float32]

# The rows of a profile's gap costs. Column k is for the profile's k-th column, counted from 1.
OPEN, EXTEND, CLOSE = 0, 1, 2


class Band(NamedTuple):
    """For each row, the columns that a path may visit and those it may reach diagonally."""

    low: Ints
    high: Ints
    match_low: Ints
    match_high: Ints


@kernel
def add_products(scores: Floats, left: Floats, right: Floats) -> None:
    """``scores += left @ right`` for a sparse `left`, in an order that BLAS does not promise."""
    for i in range(left.shape[0]):
        for letter in range(left.shape[1]):
            share = left[i, letter]
            if share != 0:
                for j in range(right.shape[1]):
                    scores[i, j] += share * right[letter, j]


@kernel
def align_profiles(
    scores: Floats, row_gaps: Floats, column_gaps: Floats, end_share: float, band: Band
) -> NDArray[np.uint8]:
    """The state of each column of the best path within `band`.

    `row_gaps` price setting the first profile's columns against gaps and `column_gaps` the
    second's. At the ends of the alignment `end_share` of that price is charged.
    """
    n, m = scores.shape
    low, high = band.low, band.high
    moves = np.empty((n + 1, m + 1), np.uint8)
    # What a step out of each cell of the previous row starts from: diagonally, and down.
    diagonal, down = np.empty(m + 1), np.empty(m + 1)
    for j in range(m + 1):
        diagonal[j] = down[j] = -np.inf
    for i in range(n + 1):
        row_share = end_share if i == 0 or i == n else 1.0
        corner = diagonal[low[i] - 1] if i and low[i] > low[i - 1] else -np.inf
        right = -np.inf
        for j in range(low[i], high[i] + 1):
            column_share = end_share if j == 0 or j == m else 1.0
            if i and band.match_low[i] <= j <= band.match_high[i]:
                match = corner + scores[i - 1, j - 1]
            else:
                match = 0.0 if i == j == 0 else -np.inf
            e = down[j] - column_share * row_gaps[EXTEND, i]
            f = right - row_share * column_gaps[EXTEND, j]
            e_closed = e - column_share * row_gaps[CLOSE, i]
            f_closed = f - row_share * column_gaps[CLOSE, j]
            e_open = column_share * row_gaps[OPEN, i + 1]
            f_open = row_share * column_gaps[OPEN, j + 1]
            corner = diagonal[j]
            diagonal[j], before_m = _best(match, e_closed, f_closed)
            down[j], before_e = _best(match - e_open, e, f_closed - e_open)
            right, before_f = _best(match - f_open, e_closed - f_open, f)
            moves[i, j] = before_m << 2 * M | before_e << 2 * E | before_f << 2 * F
    if not diagonal[m] > -np.inf:
        raise AssertionError("no path lies within the band")
    path = np.empty(n + m, np.uint8)
    i, j, at, state = n, m, n + m, M
    while i or j:
        state = int(moves[i, j]) >> 2 * state & 3
        at -= 1
        path[at] = state
        i -= state != F
        j -= state != E
    return path[at:]


@inlined
def _best(m: float, e: float, f: float) -> tuple[float, int]:
    score, state = (e, E) if e > m else (m, M)
    return (f, F) if f > score else (score, state)
