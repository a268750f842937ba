"""Longest common subsequences by the bit-vector method: 63 cells a lane, a sequence a lane."""

import numpy as np
from numpy.typing import NDArray

from recsa.kernels.cache import kernel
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
    lanes = lane_count(lengths)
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
                masks[text[begin + k] * words + k // _BITS, lane] |= 1 << k % _BITS
        ones, top = splat(state, _ONES), splat(state, _BITS)
        for row in range(first if symmetric else 0, len(these)):
            for word in range(words):
                store(state, word, ones)
            for at in range(bounds[these[row]], bounds[these[row] + 1] - 1):
                carry, own = splat(state, 0), text[np.uint64(at)] * words
                for word in range(words):
                    unmatched = load(state, word)
                    found = unmatched & load(masks, own + word)
                    total = unmatched + found + carry
                    carry = total >> top
                    store(state, word, (total | (unmatched - found)) & ones)
            for lane in range(count):
                length = 0
                for word in range(words):
                    matched = state[word, lane] ^ _ONES
                    while matched:
                        matched, length = matched & (matched - 1), length + 1
                lengths[row, first + lane] = length
                if symmetric:
                    lengths[first + lane, row] = length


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
