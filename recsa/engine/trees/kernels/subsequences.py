"""Longest common subsequences by the bit-vector method: 63 cells a lane, a sequence a lane."""

import math

import numpy as np
from numpy.typing import NDArray

from recsa.engine.pairwise.kernels.layout import CODES
from recsa.runtime.compiled.arrays import Floats, Ints
from recsa.runtime.compiled.cache import inlined, kernel
from recsa.runtime.compiled.vectors import lane_count, load, splat, store, wide_vectors

_BITS = 63
"""The top bit of a lane catches the carry."""
_ONES = 2**_BITS - 1
_WAYS = 4
"""Each step waits for the one before, so several vectors take turns."""


@kernel
def common_lengths(
    text: NDArray[np.uint8], bounds: Ints, these: Ints, those: Ints, lengths: Ints, symmetric: bool
) -> None:
    """Fill in `lengths` for each of `these` sequences against each of `those`.

    Sequence k is ``text[bounds[k]:bounds[k + 1] - 1]``. If the two lists are `symmetric`, only
    half of the work is done.
    """
    lanes = 2 * lane_count(lengths)
    batch = _WAYS * lanes
    for first in range(0, len(those), batch):
        count, words = min(batch, len(those) - first), 1
        for k in those[first : first + count]:
            words = max(words, (bounds[k + 1] - bounds[k] - 2) // _BITS + 1)
        masks = wide_vectors(words * CODES * _WAYS, lengths)
        state = wide_vectors(words * _WAYS, lengths)
        for k in range(len(masks)):
            store(masks, k, splat(masks, 0))
        for slot in range(count):
            begin = bounds[those[first + slot]]
            for k in range(bounds[those[first + slot] + 1] - 1 - begin):
                at = (text[begin + k] * words + k // _BITS) * _WAYS
                masks[at + slot // lanes, 0, slot % lanes] |= 1 << k % _BITS
        for row in range(first if symmetric else 0, len(these)):
            _compare(text, bounds[these[row]], bounds[these[row] + 1] - 1, masks, state)
            for slot in range(count):
                length = 0
                for word in range(words):
                    length += _BITS - _count_bits(
                        state[word * _WAYS + slot // lanes, 0, slot % lanes]
                    )
                lengths[row, first + slot] = length
                if symmetric:
                    lengths[first + slot, row] = length


@inlined
def _compare(text: NDArray[np.uint8], begin: int, end: int, masks: Ints, state: Ints) -> None:
    """Leave in `state` a 0 for each residue of a longest common subsequence."""
    for k in range(len(state)):
        store(state, k, splat(state, _ONES))
    for residue in range(begin, end):
        at = text[np.uint64(residue)] * len(state)
        a = b = c = d = splat(state, 0)
        for k in range(0, len(state), _WAYS):
            a = _step(state, k, load(masks, at + k), a)
            b = _step(state, k + 1, load(masks, at + k + 1), b)
            c = _step(state, k + 2, load(masks, at + k + 2), c)
            d = _step(state, k + 3, load(masks, at + k + 3), d)


@inlined
def _step(state: Ints, k: int, mask: Ints, carry: Ints) -> Ints:
    """Advance one word by one residue, and return the carry into the next word."""
    unmatched = load(state, k)
    found = unmatched & mask
    total = (unmatched + found) + carry
    store(state, k, (total & splat(state, _ONES)) | (unmatched - found))
    return total >> splat(state, _BITS)


@inlined
def _count_bits(word: int) -> int:
    word -= word >> 1 & 0x5555555555555555
    word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333)
    return ((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56


@kernel
def as_distances(common: Ints, these: Ints, those: Ints) -> Floats:
    """From the `common` lengths of sequences whose own lengths are `these` and `those`."""
    distances = np.empty(common.shape, np.float32)
    for i in range(len(these)):
        for j in range(len(those)):
            left_over = np.float32(these[i] + those[j] - 2 * common[i, j])
            distances[i, j] = np.float32(math.sqrt(left_over)) / np.float32(max(common[i, j], 1))
    return distances
