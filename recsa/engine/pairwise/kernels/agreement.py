"""Reads evidence off finished pairwise paths."""

import numpy as np
from numpy.typing import NDArray

from recsa.engine.pairwise.kernels.layout import STATE_BITS, STATE_MASK, E, F, M, Runs
from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.compiled.cache import kernel


@kernel
def measure_identities(
    text: NDArray[np.uint8],
    origins: Ints,
    bounds: Ints,
    runs: Runs,
    identities: NDArray[np.float64],
) -> None:
    """For each path, which starts at its origin, the share of aligned residues that are equal."""
    for path in range(len(origins)):
        i, j = origins[path, 0], origins[path, 1]
        equal = aligned = 0
        for at in range(bounds[path, 0], bounds[path, 1]):
            state, length = runs[at] & STATE_MASK, np.int64(runs[at] >> STATE_BITS)
            if state == M:
                aligned += int(length)
                for k in range(length):
                    equal += text[np.uint64(i + k)] == text[np.uint64(j + k)]
            i += length * (state != F)
            j += length * (state != E)
        identities[path] = equal / max(aligned, 1)
