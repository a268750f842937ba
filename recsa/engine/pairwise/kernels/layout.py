"""The data that the pairwise kernels share with their callers.

All sequences lie in one `text` of residue codes, with `SEPARATOR` before and after each. A
*position* p is the boundary between ``text[p - 1]`` and ``text[p]``, so it names both a
sequence and a place in it. A *point* is a pair of positions: a row in a and a column in b.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.runtime.compiled.arrays import Ints

Scores = NDArray[Any]
"""int16, int32 or int64: whichever the `ScoredText`'s matrix has."""

CODES = 32
SEPARATOR = CODES - 1

# The three states of Gotoh's recurrence, named after an alignment's last column.
M = 0  # two residues
E = 1  # a residue of a over a gap: a step down
F = 2  # a gap over a residue of b: a step right

Runs = NDArray[np.uint32]
"""A path as runs of like columns, each stored as ``length << STATE_BITS | state``."""
STATE_BITS = 2
STATE_MASK = (1 << STATE_BITS) - 1


class ScoredText(NamedTuple):
    """The sequences and how to score them."""

    text: NDArray[np.uint8]
    matrix: Scores
    """``matrix[code in b, code in a]``, CODES x CODES."""
    gap_open: int
    gap_extend: int
    free_end_gaps: bool
    dead: int
    """Stands for minus infinity: scores derived from it stay below all real ones."""


class Grid(NamedTuple):
    """For each job, the scores of the three states at the points `rows` x `columns`."""

    rows: Ints
    """(jobs, R)"""
    columns: Ints
    """(jobs, C)"""
    scores: Scores
    """(jobs, R, C, 3)"""
