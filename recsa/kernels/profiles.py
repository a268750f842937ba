"""Profiles: weighted counts for each column of an alignment, which add up when two are merged."""

import numpy as np
from numpy.typing import NDArray

from recsa.kernels.cache import brief_kernel, inlined, kernel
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
        _add_column(profile, to[k], part, k, k + 1 == len(part) or to[k + 1] == to[k] + 1)


@kernel
def add_columns(profile: Floats, parts: Floats, chosen: Ints, to: Ints) -> None:
    """Count whole profiles out of several, whose `chosen` columns stand in the columns `to`."""
    for k in range(len(to)):
        _add_column(profile, to[k], parts, chosen[k], k + 1 == len(to) or to[k + 1] == to[k] + 1)


@inlined
def _add_column(profile: Floats, to: int, part: Floats, k: int, unbroken: bool) -> None:
    column, source = np.uint64(to), np.uint64(k)
    onward = profile[column, ONWARD]
    for field in range(FIELDS):
        profile[column, field] += part[source, field]
    if not unbroken:
        profile[column, ONWARD] = onward
