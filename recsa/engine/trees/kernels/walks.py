"""Walks over a tree whose join k has two `sides`, and makes the node ``len(sides) + 1 + k``."""

import numpy as np
from numpy.typing import NDArray

from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.compiled.cache import kernel


@kernel
def count_leaves(sides: Ints, sizes: Ints) -> None:
    """Give each join's node the sum of its sides' `sizes`."""
    for k in range(len(sides)):
        sizes[len(sides) + 1 + k] = sizes[sides[k, 0]] + sizes[sides[k, 1]]


@kernel
def add_from_above(sides: Ints, values: NDArray[np.float64]) -> None:
    """Add to each node's value those of all nodes above it."""
    for k in range(len(sides) - 1, -1, -1):
        values[sides[k, 0]] += values[len(sides) + 1 + k]
        values[sides[k, 1]] += values[len(sides) + 1 + k]
