"""Which columns the network reads, and how far its outputs count there."""

import numpy as np

from recsa.compiled.arrays import Floats, Ints
from recsa.compiled.cache import kernel
from recsa.multiple.kernels.counts import FIRST, LAST, LETTERS, PRESENT

_WINDOW = 14
_ORDINARY, _SIMPLE = 0.22, 0.3
"""The chance that two residues of a window are equal. It is about 0.13 in a folded domain."""


@kernel
def filled_columns(counts: Floats, least_share: float) -> Ints:
    """Those in which this share of the sequences that reach across them have a residue."""
    columns, count, covering = np.empty(len(counts), np.int64), 0, 0.0
    for j in range(len(counts)):
        covering += counts[j, FIRST]
        if counts[j, PRESENT] > max(least_share * covering, 0):
            columns[count] = j
            count += 1
        covering -= counts[j, LAST]
    return columns[:count]


@kernel
def placed_outputs(
    outputs: Floats, features: Floats, columns: Ints, width: int, scales: Floats, known: Floats
) -> Floats:
    """The `outputs` times their `scales` in their `columns`, and zeros in the others.

    They fade with a column's share of letters that are not `known`, and in low-complexity
    stretches.
    """
    count, placed = len(columns), np.empty((width, len(scales)), np.float32)
    for j in range(width):
        for k in range(len(scales)):
            placed[j, k] = 0
    trust, window = np.empty(count, np.float32), np.empty(LETTERS, np.float32)
    for letter in range(LETTERS):
        window[letter] = 0
    for row in range(count):
        trust[row] = squares = np.float32(0)
        for letter in range(LETTERS):
            trust[row] += known[letter] * features[row, letter]
            window[letter] += features[row, letter]
            if row >= _WINDOW:
                window[letter] -= features[row - _WINDOW, letter]
            squares += window[letter] * window[letter]
        allowed = (_SIMPLE - squares / _WINDOW**2) / (_SIMPLE - _ORDINARY)
        if allowed < 1:
            for other in range(max(row + 1 - _WINDOW, 0), row + 1):
                trust[other] = min(trust[other], max(allowed, 0))
    for row in range(count):
        for k in range(len(scales)):
            placed[columns[row], k] = outputs[row, k] * scales[k] * trust[row]
    return placed
