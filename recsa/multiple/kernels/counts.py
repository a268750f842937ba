"""Weighted counts for each column of a subalignment, which add up when two are merged."""

import numpy as np
from numpy.typing import NDArray

from recsa.compiled.arrays import Floats, Ints
from recsa.compiled.cache import brief_kernel

LETTERS = 27
# After its weight of each letter, a column has the weight of the sequences that...
PRESENT = LETTERS  # have a residue in it,
ONWARD = LETTERS + 1  # also have one in the next column,
FIRST = LETTERS + 2  # start in it,
LAST = LETTERS + 3  # and end in it.
INSERTED = LETTERS + 4  # In a core, about those that have an insertion after it.
# A column also has its weightiest label, or 0, and the weight of that.
LABEL, LABELLED = LETTERS + 5, LETTERS + 6
FIELDS = LETTERS + 7


@brief_kernel
def add_sequence(counts: Floats, codes: NDArray[np.uint8], to: Ints, weight: float) -> None:
    """Count a sequence whose residues stand in the columns `to`."""
    for k in range(len(codes)):
        counts[to[k], codes[k]] += weight
        counts[to[k], PRESENT] += weight
        if k + 1 < len(codes) and to[k + 1] == to[k] + 1:
            counts[to[k], ONWARD] += weight
    if len(codes):
        counts[to[0], FIRST] += weight
        counts[to[-1], LAST] += weight


@brief_kernel
def add_counts(counts: Floats, part: Floats, to: Ints) -> None:
    """Add the counts of a subalignment whose columns stand in the columns `to`."""
    for k in range(len(part)):
        column = np.uint64(to[k])
        onward = counts[column, ONWARD]
        for field in range(LABEL):
            counts[column, field] += part[k, field]
        if part[k, LABEL] == counts[column, LABEL]:
            counts[column, LABELLED] += part[k, LABELLED]
        elif part[k, LABELLED] > counts[column, LABELLED]:
            counts[column, LABEL], counts[column, LABELLED] = part[k, LABEL], part[k, LABELLED]
        if k + 1 < len(part) and to[k + 1] != to[k] + 1:
            counts[column, ONWARD] = onward
