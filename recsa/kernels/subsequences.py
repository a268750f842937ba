"""Longest common subsequences by the bit-vector method: 63 cells a lane, a sequence a lane."""

import numpy as np
from numpy.typing import NDArray

from recsa.kernels.cache import inlined, kernel
from recsa.kernels.layout import CODES, Ints
from recsa.kernels.vectors import lane_count, load, splat, store

_BITS = 63
"""The top bit of a lane catches the carry."""
_ONES = 2**_BITS - 1


@kernel
def common_lengths(
    text: NDArray[np.uint8], bounds: Ints, these: Ints, those: Ints, lengths: Ints, symmetric: bool
) -> None:
    """Fill in `lengths` for each of `these` sequences against each of `those`.

    Sequence k is ``text[bounds[k]:bounds[k + 1] - 1]``. If the two lists are `symmetric`, only
    half of the work is done.
    """
    lanes, longest = lane_count(lengths), 0
    for k in these:
        longest = max(longest, bounds[k + 1] - bounds[k])
    carries = np.empty((longest, lanes), np.int64)
    for first in range(0, len(those), lanes):
        count, words = min(lanes, len(those) - first), 1
        for k in those[first : first + count]:
            words = max(words, (bounds[k + 1] - bounds[k] - 2) // _BITS + 1)
        masks, state = (
            np.empty((CODES * words, lanes), np.int64),
            np.empty((words, lanes), np.int64),
        )
        for k in range(len(masks)):
            store(masks, k, splat(masks, 0))
        for lane in range(count):
            begin = bounds[those[first + lane]]
            for k in range(bounds[those[first + lane] + 1] - 1 - begin):
                masks[k // _BITS * CODES + text[begin + k], lane] |= 1 << k % _BITS
        ones, top = splat(state, _ONES), splat(state, _BITS)
        for row in range(first if symmetric else 0, len(these)):
            begin, size = bounds[these[row]], bounds[these[row] + 1] - 1 - bounds[these[row]]
            for k in range(size):
                store(carries, k, splat(carries, 0))
            for word in range(words):
                unmatched = ones
                for k in range(size):
                    found = unmatched & load(masks, word * CODES + text[np.uint64(begin + k)])
                    total = (unmatched + load(carries, k)) + found
                    store(carries, k, total >> top)
                    unmatched = (total & ones) | (unmatched - found)
                store(state, word, unmatched)
            for lane in range(count):
                length = 0
                for word in range(words):
                    length += _BITS - _count_bits(state[word, lane])
                lengths[row, first + lane] = length
                if symmetric:
                    lengths[first + lane, row] = length


@inlined
def _count_bits(word: int) -> int:
    word -= word >> 1 & 0x5555555555555555
    word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333)
    return ((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F) % 255


@kernel
def spanning_tree(distances: NDArray[np.float32]) -> Ints:
    """Prim's algorithm: each point's neighbour towards point 0 in a minimum spanning tree."""
    size = len(distances)
    parent, outside = np.empty(size, np.int64), np.empty(size, np.int64)
    for k in range(size):
        parent[k], outside[k] = 0, k
    latest = 0
    for done in range(1, size):
        best = done
        for place in range(done, size):
            k = outside[place]
            if distances[latest, k] < distances[parent[k], k]:
                parent[k] = latest
            if distances[parent[k], k] < distances[parent[outside[best]], outside[best]]:
                best = place
        latest = outside[best]
        outside[best], outside[done] = outside[done], latest
    return parent
