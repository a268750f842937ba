"""Sparse matrices of match probabilities."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.kernels.cache import kernel
from recsa.kernels.profiles import Floats


class Sparse(NamedTuple):
    """Row i has the entries ``starts[i]`` to ``starts[i + 1]``, in any order."""

    starts: NDArray[np.int32]
    columns: NDArray[np.int32]
    values: Floats


@kernel
def sparse_of(dense: Floats, cutoff: np.float32) -> Sparse:
    height, width = dense.shape
    starts = np.empty(height + 1, np.int32)
    starts[0] = 0
    for i in range(height):
        count = np.int32(0)
        for j in range(width):
            count = np.int32(count + (dense[i, j] > cutoff))
        starts[i + 1] = starts[i] + count
    result = Sparse(starts, np.empty(starts[-1], np.int32), np.empty(starts[-1], np.float32))
    for i in range(height):
        at, j = starts[i], 0
        while at < starts[i + 1]:
            if dense[i, np.uint64(j)] > cutoff:
                result.columns[at], result.values[at] = j, dense[i, j]
                at += 1
            j += 1
    return result


@kernel
def add_sparse(dense: Floats, matrix: Sparse, weight: float) -> None:
    for i in range(len(dense)):
        for entry in range(matrix.starts[i], matrix.starts[i + 1]):
            dense[i, matrix.columns[entry]] += weight * matrix.values[entry]
