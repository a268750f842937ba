"""Profiles: weighted counts for each column of an alignment, which add up when two are merged."""

import numpy as np
from numpy.typing import NDArray

from recsa.kernels.cache import brief_kernel
from recsa.kernels.layout import Ints

Floats = NDArray[np.float32]

LETTERS = 27
# After its weight of each letter, a column has the weight of the sequences that...
PRESENT = LETTERS  # have a residue in it,
ONWARD = LETTERS + 1  # also have one in the next column,
FIRST = LETTERS + 2  # start in it,
LAST = LETTERS + 3  # and end in it.
FIELDS = LETTERS + 4


@brief_kernel
def add_sequence(profile: Floats, codes: NDArray[np.uint8], to: Ints, weight: float) -> None:
    """Count a sequence whose residues stand in the columns `to`."""
    for k in range(len(codes)):
        profile[to[k], codes[k]] += weight
        profile[to[k], PRESENT] += weight
        if k + 1 < len(codes) and to[k + 1] == to[k] + 1:
            profile[to[k], ONWARD] += weight
    if len(codes):
        profile[to[0], FIRST] += weight
        profile[to[-1], LAST] += weight


@brief_kernel
def add_profile(profile: Floats, part: Floats, to: Ints) -> None:
    """Count a profile whose columns stand in the columns `to`."""
    for k in range(len(part)):
        column = np.uint64(to[k])
        onward = profile[column, ONWARD]
        for field in range(FIELDS):
            profile[column, field] += part[k, field]
        if k + 1 < len(part) and to[k + 1] != to[k] + 1:
            profile[column, ONWARD] = onward
