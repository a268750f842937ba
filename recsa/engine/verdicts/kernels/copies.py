"""Finds where a site's surroundings fit a sequence without gaps.

With s(j, x) for the score of the letter x in the surroundings' column j, and the site in column c,
the residue r scores the best sum of s(c - d, text[r - d]) for d from 1 on, and the same to the
right. Its own letter does not count, so that a dead copy is found as well as a live one.
"""

import numpy as np

from recsa.core.sequences import ALPHABET
from recsa.engine.verdicts.constants import DROP
from recsa.runtime.compiled.arrays import Codes, Floats, Ints
from recsa.runtime.compiled.cache import kernel

_LETTERS = len(ALPHABET)


@kernel
def copy_scores(text: Codes, columns: Ints, scores: Floats, window: Ints, site: int) -> Floats:
    """For each place of a text whose residues stand in these `columns`. Row j of the `scores` is
    for the column ``window[j]``. So that a gap makes no copy, a neighbour scores nothing in the
    column that it has already, unless the residue itself is in the site's column.
    """
    found = np.zeros(len(text), np.float32)
    for r in range(len(text)):
        if text[r] >= _LETTERS:
            continue
        total, is_aligned = 0.0, columns[r] == window[site]
        for step in (-1, 1):
            j, at, best, running = site + step, r + step, 0.0, 0.0
            while 0 <= j < len(window) and text[at] < _LETTERS and running > best - DROP:
                running += scores[j, text[at]] * (is_aligned or columns[at] != window[j])
                j, at, best = j + step, at + step, max(best, running)
            total += best
        found[r] = total
    return found
