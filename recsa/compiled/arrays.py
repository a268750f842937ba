"""The array types that kernels share."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float32]
Codes = NDArray[np.uint8]
"""Residues, each as its index in the alphabet."""

ABSENT = -1
"""Stands for no position, and pads lists of positions to a common length."""
