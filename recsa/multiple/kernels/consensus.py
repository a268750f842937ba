"""How close two subalignments are, from the words that their consensus sequences share."""

import numpy as np

from recsa.compiled.arrays import Codes, Floats
from recsa.compiled.cache import brief_kernel, inlined
from recsa.multiple.kernels.counts import FIRST, LAST, LETTERS, PRESENT
from recsa.pairwise.kernels.words import matched_residues


@brief_kernel
def consensus_identity(a: Floats, b: Floats, word: int) -> float:
    """Roughly the share of identical residues between two subalignments, if that is over a half."""
    first, second = np.empty(len(a), np.uint8), np.empty(len(b), np.uint8)
    m, first_agreeing = _consensus(a, first)
    n, second_agreeing = _consensus(b, second)
    if m > n:
        first, second, m, n = second, first, n, m
    matched = matched_residues(first[:m], second[:n], word)
    return matched / max(m, 1) * first_agreeing * second_agreeing


@inlined
def _consensus(counts: Floats, codes: Codes) -> tuple[int, float]:
    """Write the commonest letter of each well-filled column; give their count and mean share."""
    length, covering, agreeing, present = 0, 0.0, 1e-30, 1e-30
    for j in range(len(counts)):
        covering += counts[j, FIRST]
        if 2 * counts[j, PRESENT] > max(covering, 0):
            best = 0
            for letter in range(LETTERS):
                best = letter if counts[j, letter] > counts[j, best] else best
            codes[length] = best
            length += 1
            agreeing += counts[j, best]
            present += counts[j, PRESENT]
        covering -= counts[j, LAST]
    return length, agreeing / present
