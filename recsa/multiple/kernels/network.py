"""A small convolutional network that reads each column of a subalignment with its neighbours.

Each column gets a vector and four gap costs. The dot product of two vectors, with the last few
signs reversed, is added to the log-odds that their columns belong together.
"""

from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import Floats
from recsa.compiled.cache import inlined, kernel
from recsa.compiled.vectors import fused, load, maximum, splat, store, wide_vectors
from recsa.multiple.kernels.counts import FIRST, INSERTED, LAST, LETTERS, ONWARD, PRESENT

# What the network reads of a column, after the share of each letter.
_MIXED, _GAPPED, _BROKEN, _DIVERSITY, _ONE, _INSERTED = range(LETTERS, LETTERS + 6)
FEATURES = LETTERS + 6

CHANNELS = 64
DILATIONS = (1, 2, 3, 4, 8, 1)
"""For each layer, how far to either side it looks."""

DIMENSIONS, AGREEING = 12, 10
"""Of a vector; and how many of those count with a positive sign."""
# After its vector, what a column adds to the cost of a gap that it is the first column of, is any
# column of, or is the last of; and to that of the other side's gap right after it.
ENTER, CROSS, LEAVE, SPLIT = range(DIMENSIONS, DIMENSIONS + 4)
OUTPUTS = DIMENSIONS + 4
LONG_SHARE = 0.2
"""Of `CROSS`, what counts for a long gap."""

_VECTORS = CHANNELS // 16
_MARGIN = max(DILATIONS)


class Network(NamedTuple):
    """Each matrix has a row for each input, and is held as wide vectors."""

    first: Floats
    layers: Floats
    """Each layer reads the channels to the left, here and to the right."""
    biases: Floats
    last: Floats


@kernel
def features_of(counts: Floats) -> Floats:
    features = np.empty((len(counts), FEATURES), np.float32)
    covering = mixed = 0.0
    for j in range(len(counts)):
        covering += counts[j, FIRST]
        present, squares = max(counts[j, PRESENT], np.float32(1e-30)), 0.0
        for letter in range(LETTERS):
            features[j, letter] = share = counts[j, letter] / present
            squares += share * share
        features[j, _MIXED] = 1 - squares
        features[j, _GAPPED] = 1 - present / max(covering, present)
        features[j, _BROKEN] = max(1 - (counts[j, ONWARD] + counts[j, LAST]) / present, 0)
        features[j, _ONE] = 1
        features[j, _INSERTED] = counts[j, INSERTED] / max(covering, present)
        mixed += 1 - squares
        covering -= counts[j, LAST]
    for j in range(len(counts)):
        features[j, _DIVERSITY] = mixed / len(counts)
    return features


@kernel
def outputs_of(network: Network, features: Floats) -> Floats:
    """(columns, OUTPUTS). Each layer reads the state's positive part, and adds to the state."""
    count = len(features)
    height = count + 3
    state = wide_vectors(height * _VECTORS, features)
    active = wide_vectors((height + 2 * _MARGIN) * _VECTORS, features)
    outputs, zero = wide_vectors(count, features), splat(state, 0)
    for k in range(len(active)):
        store(active, k, zero)
    for k in range(len(state)):
        store(state, k, zero)
    for j in range(count):
        for feature in range(FEATURES):
            if features[j, feature]:
                value = splat(state, features[j, feature])
                for k in range(_VECTORS):
                    weights, at = load(network.first, feature * _VECTORS + k), j * _VECTORS + k
                    store(state, at, fused(value, weights, load(state, at)))
    for layer in range(len(DILATIONS) + 1):
        for k in range(count * _VECTORS):
            store(active, k + _MARGIN * _VECTORS, maximum(load(state, k), zero))
        if layer < len(DILATIONS):
            for tap in range(3):
                shift = _MARGIN + (tap - 1) * DILATIONS[layer]
                for j in range(0, count, 3):
                    _add_products(state, j, active, j + shift, network.layers, 3 * layer + tap)
            for k in range(count * _VECTORS):
                bias = load(network.biases, layer * _VECTORS + k % _VECTORS)
                store(state, k, load(state, k) + bias)
    for j in range(count):
        total = zero
        for channel in range(CHANNELS):
            value = _channel(active, j + _MARGIN, channel)
            total = fused(value, load(network.last, channel), total)
        store(outputs, j, total)
    return outputs.reshape((count, OUTPUTS))


@inlined
def _add_products(state: Floats, j: int, active: Floats, i: int, weights: Floats, n: int) -> None:
    """Add three columns of `active` from i, times matrix n, to those of `state` from j.

    Twelve sums in registers keep the processor's multipliers busy.
    """
    a, b, c = _column(state, j), _column(state, j + 1), _column(state, j + 2)
    for channel in range(CHANNELS):
        row = _column(weights, n * CHANNELS + channel)
        a = _plus_times(a, _channel(active, i, channel), row)
        b = _plus_times(b, _channel(active, i + 1, channel), row)
        c = _plus_times(c, _channel(active, i + 2, channel), row)
    _set_column(state, j, a)
    _set_column(state, j + 1, b)
    _set_column(state, j + 2, c)


_Column = tuple[Floats, Floats, Floats, Floats]


@inlined
def _column(array: Floats, j: int) -> _Column:
    at = j * _VECTORS
    return load(array, at), load(array, at + 1), load(array, at + 2), load(array, at + 3)


@inlined
def _set_column(array: Floats, j: int, column: _Column) -> None:
    for k in range(_VECTORS):
        store(array, j * _VECTORS + k, column[k])


@inlined
def _channel(array: Floats, j: int, channel: int) -> Floats:
    """One number of column j in every lane. The index runs on through the column's vectors."""
    return splat(array, array[0, 0, np.uint64(j * CHANNELS + channel)])


@inlined
def _plus_times(sums: _Column, x: Floats, row: _Column) -> _Column:
    return (
        fused(x, row[0], sums[0]),
        fused(x, row[1], sums[1]),
        fused(x, row[2], sums[2]),
        fused(x, row[3], sums[3]),
    )
