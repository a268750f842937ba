"""A small convolutional network that reads each column of a subalignment with its neighbours.

Each column gets a vector and four gap costs: its *learned scores*. The dot product of two vectors,
with the last few signs reversed, is added to the log-odds that their columns belong together.
"""

import math

import numpy as np

from recsa.engine.posteriors.constants import (
    GAP_SCALE,
    MATCH_SCALE,
    MEAN_GAP_END,
    ORDINARY_WINDOW,
    SIMPLE_WINDOW,
    WINDOW,
)
from recsa.engine.posteriors.kernels.subalignments import (
    FIRST,
    INSERTED,
    LAST,
    LETTERS,
    ONWARD,
    PRESENT,
)
from recsa.runtime.compiled.arrays import Floats
from recsa.runtime.compiled.cache import inlined, kernel
from recsa.runtime.compiled.floats import (
    LANES,
    all_lanes,
    lane_numbers,
    lane_sum,
    new_table,
    read,
    read_one,
    write,
    zero_table,
)
from recsa.runtime.compiled.vectors import fused, if_greater, lanes_greater, lowest_bit, maximum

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

# The network is one table of `CHANNELS` columns. A matrix has a row for each input, and each layer
# has three: for the column to the left, here and to the right. The last row marks the amino acids.
_LAYERS = FEATURES
_BIASES = _LAYERS + 3 * CHANNELS * len(DILATIONS)
_LAST = _BIASES + len(DILATIONS)
_KNOWN = _LAST + CHANNELS


@kernel
def learned_scores_of(network: Floats, counts: Floats) -> Floats:
    """(columns, OUTPUTS). They fade with unknown letters, and in stretches of low complexity."""
    features = features_of(counts)
    outputs, trust = outputs_of(network, features), np.empty(len(counts), np.float32)
    low = high = all_lanes(0)
    for j in range(len(counts)):
        letters = read(features, j, 0), read(features, j, LANES)
        known = fused(
            letters[0], read(network, _KNOWN, 0), letters[1] * read(network, _KNOWN, LANES)
        )
        trust[j], low, high = lane_sum(known), low + letters[0], high + letters[1]
        if j >= WINDOW:
            low = low - read(features, j - WINDOW, 0)
            high = high - read(features, j - WINDOW, LANES)
        equal = _sum_of_squares(low, high) / WINDOW**2
        allowed = max((SIMPLE_WINDOW - equal) / (SIMPLE_WINDOW - ORDINARY_WINDOW), 0)
        for other in range(max(j + 1 - WINDOW, 0), j + 1 if allowed < 1 else 0):
            trust[other] = min(trust[other], allowed)
        outputs[j, ENTER] -= MEAN_GAP_END
        outputs[j, LEAVE] -= MEAN_GAP_END
    for j in range(len(counts)):
        write(outputs, j, 0, read(outputs, j, 0) * trust[j])
    return outputs


@kernel
def scaled(table: Floats, first: int, strength: float) -> Floats:
    """The learned scores that stand in a table from the field `first` on, at this strength."""
    scales = if_greater(DIMENSIONS, lane_numbers(), all_lanes(math.sqrt(MATCH_SCALE * strength)))
    scales = scales + if_greater(lane_numbers(), DIMENSIONS - 1, all_lanes(GAP_SCALE * strength))
    outputs = new_table(len(table), OUTPUTS)
    for j in range(len(table)):
        write(outputs, j, 0, read(table, j, first) * scales)
    return outputs


@inlined
def _sum_of_squares(low: Floats, high: Floats) -> float:
    """Of the letters' lanes."""
    return lane_sum(fused(low, low, if_greater(LETTERS - LANES, lane_numbers(), high * high)))


@kernel
def features_of(counts: Floats) -> Floats:
    """(columns, CHANNELS), with zeros after the `FEATURES`."""
    features = zero_table(len(counts), CHANNELS)
    covering = mixed = 0.0
    for j in range(len(counts)):
        covering += counts[j, FIRST]
        present = max(counts[j, PRESENT], np.float32(1e-30))
        low, high = read(counts, j, 0) / present, read(counts, j, LANES) / present
        write(features, j, 0, low)
        write(features, j, LANES, high)
        features[j, _MIXED] = max(1 - _sum_of_squares(low, high), 0)
        features[j, _GAPPED] = 1 - present / max(covering, present)
        features[j, _BROKEN] = max(1 - (counts[j, ONWARD] + counts[j, LAST]) / present, 0)
        features[j, _ONE] = 1
        features[j, _INSERTED] = counts[j, INSERTED] / max(covering, present)
        mixed += features[j, _MIXED]
        covering -= counts[j, LAST]
    for j in range(len(counts)):
        features[j, _DIVERSITY] = mixed / len(counts)
    return features


@kernel
def outputs_of(network: Floats, features: Floats) -> Floats:
    """Each layer reads the state's positive part, and adds to the state.

    Five in six of a layer's inputs are 0, and are passed over.
    """
    count, reach = len(features), max(DILATIONS)
    state, inputs = zero_table(count + 2 * reach, CHANNELS), new_table(count, CHANNELS)
    for j in range(count):
        _add(state, reach + j, _products(features, j, network, 0))
    for layer in range(len(DILATIONS) + 1):
        for j in range(count):
            for k in range(0, CHANNELS, LANES):
                write(inputs, j, k, maximum(read(state, reach + j, k), 0))
        for j in range(count if layer < len(DILATIONS) else 0):
            left = here = right = _zeros()
            channels, matrix = _positive(inputs, j), _LAYERS + 3 * layer * CHANNELS
            while channels:
                channel, channels = lowest_bit(channels), channels & (channels - 1)
                value, row = read_one(inputs, j, channel), matrix + channel
                left = _plus_row(left, value, network, row)
                here = _plus_row(here, value, network, row + CHANNELS)
                right = _plus_row(right, value, network, row + 2 * CHANNELS)
            _add(state, reach + j + DILATIONS[layer], left)
            _add(state, reach + j, _plus_row(here, 1, network, _BIASES + layer))
            _add(state, reach + j - DILATIONS[layer], right)
    outputs = new_table(count, OUTPUTS)
    for j in range(count):
        write(outputs, j, 0, _products(inputs, j, network, _LAST)[0])
    return outputs


_Channels = tuple[Floats, Floats, Floats, Floats]


@inlined
def _products(inputs: Floats, j: int, network: Floats, matrix: int) -> _Channels:
    """Row j of the `inputs`, times a matrix."""
    sums, channels = _zeros(), _positive(inputs, j)
    while channels:
        channel, channels = lowest_bit(channels), channels & (channels - 1)
        sums = _plus_row(sums, read_one(inputs, j, channel), network, matrix + channel)
    return sums


@inlined
def _positive(inputs: Floats, j: int) -> int:
    """A bit for each such channel of row j."""
    channels = 0
    for first in range(0, CHANNELS, LANES):
        channels |= lanes_greater(read(inputs, j, first), 0) << first
    return channels


@inlined
def _zeros() -> _Channels:
    return all_lanes(0), all_lanes(0), all_lanes(0), all_lanes(0)


@inlined
def _plus_row(sums: _Channels, factor: float, network: Floats, row: int) -> _Channels:
    at = row * CHANNELS
    return (
        fused(read(network, 0, at), factor, sums[0]),
        fused(read(network, 0, at + LANES), factor, sums[1]),
        fused(read(network, 0, at + 2 * LANES), factor, sums[2]),
        fused(read(network, 0, at + 3 * LANES), factor, sums[3]),
    )


@inlined
def _add(state: Floats, j: int, sums: _Channels) -> None:
    for k, vector in enumerate(sums):
        write(state, j, k * LANES, read(state, j, k * LANES) + vector)
