"""The learned scores: what the network makes of a subalignment's columns in their context."""

from functools import cache
from pathlib import Path

import numpy as np

from recsa.compiled.arrays import Floats, aligned_empty
from recsa.multiple.kernels.context import scale_outputs
from recsa.multiple.kernels.network import (
    DIMENSIONS,
    ENTER,
    LEAVE,
    OUTPUTS,
    Network,
    features_of,
    outputs_of,
)
from recsa.sequences import ALPHABET, AMINO_ACIDS

WEIGHTS = Path(__file__).with_name("weights.npz")
NO_CONTEXT = np.empty((0, OUTPUTS), np.float32)

_MATCH_SCALE, _GAP_SCALE = 0.75, 0.7
"""Fitted to whole alignments, in which one error is passed on to many pairs."""
_MEAN_OUTPUTS = np.array([0.6 * (k in (ENTER, LEAVE)) for k in range(OUTPUTS)], np.float32)
"""Taken off. The network tells where gaps open; how often is better known from whole proteins."""
_KNOWN = np.array([letter in AMINO_ACIDS for letter in ALPHABET], np.float32)


def context_of(counts: Floats, strength: float) -> Floats:
    """Each column's outputs. Match scores and gap costs are `strength` times what they can be."""
    if not strength:
        return NO_CONTEXT
    features = features_of(counts)
    outputs = outputs_of(load_network(), features)
    outputs -= _MEAN_OUTPUTS
    scale_outputs(outputs, features, _scales(strength), _KNOWN)
    return outputs


@cache
def _scales(strength: float) -> Floats:
    scales = np.full(OUTPUTS, _GAP_SCALE * strength, np.float32)
    scales[:DIMENSIONS] = np.sqrt(_MATCH_SCALE * strength)
    return scales


@cache
def load_network() -> Network:
    with np.load(WEIGHTS) as stored:
        weights = dict(stored)
    weights["first"][: len(_KNOWN)] *= _KNOWN[:, None]
    return Network(*(_as_vectors(weights[name]) for name in Network._fields))


def _as_vectors(matrix: Floats) -> Floats:
    vectors = aligned_empty((matrix.size // 16, 1, 16), np.float32)
    vectors[:] = matrix.reshape(vectors.shape)
    return vectors
