"""Loads the weights behind the learned scores."""

from functools import cache
from pathlib import Path

import numpy as np

from recsa.core.sequences import ALPHABET, AMINO_ACIDS
from recsa.engine.posteriors.kernels.network import CHANNELS
from recsa.runtime.compiled.arrays import Floats, aligned_empty

WEIGHTS = Path(__file__).with_name("weights.npz")


@cache
def load_network() -> Floats:
    """As the one table that `kernels/network.py` describes."""
    with np.load(WEIGHTS) as stored:
        parts = [stored[name] for name in ("first", "layers", "biases", "last")]
    is_known = np.array([[letter in AMINO_ACIDS for letter in ALPHABET]])
    parts[0][: len(ALPHABET)] *= is_known.T
    rows = [part.reshape(-1, part.shape[-1]) for part in (*parts, is_known)]
    network = aligned_empty((sum(map(len, rows)), CHANNELS), np.float32)
    network[:] = np.vstack([np.pad(x, [(0, 0), (0, CHANNELS - x.shape[1])]) for x in rows])
    return network
