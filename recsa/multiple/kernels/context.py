"""How far the network's outputs count in each column."""

import numpy as np

from recsa.compiled.arrays import Floats
from recsa.compiled.cache import kernel
from recsa.multiple.kernels.counts import LETTERS

_WINDOW = 14
_ORDINARY, _SIMPLE = 0.22, 0.3
"""The chance that two residues of a window are equal. It is about 0.13 in a folded domain."""


@kernel
def scale_outputs(outputs: Floats, features: Floats, scales: Floats, known: Floats) -> None:
    """Multiply the `outputs` by their `scales`.

    They also fade with a column's share of letters that are not `known`, and in low-complexity
    stretches.
    """
    count = len(outputs)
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
            outputs[row, k] *= scales[k] * trust[row]
