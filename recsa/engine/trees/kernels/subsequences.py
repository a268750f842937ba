"""Longest common subsequences by the bit-vector method: 31 cells a lane, a sequence a lane."""

from typing import NamedTuple

import numpy as np

from recsa.engine.pairwise.kernels.layout import CODES
from recsa.runtime.compiled.arrays import Codes, Floats, Ints
from recsa.runtime.compiled.cache import inlined, kernel
from recsa.runtime.compiled.floats import (
    LANES,
    all_lanes,
    bits_set,
    new_table,
    read,
    read_one,
    square_root,
    write,
)
from recsa.runtime.compiled.vectors import (
    lanes_greater,
    load,
    lowest_bit,
    maximum,
    splat,
    store,
    wide_vectors,
)

_BITS = 31
"""The top bit of a lane catches the carry."""
_ONES = 2**_BITS - 1
_WAYS = 4
"""Each step waits for the one before, so several vectors take turns, unless one holds all."""
_BATCH = _WAYS * LANES
_LENGTH, _DISTANCE, _LIMIT = range(3)


class Nearest(NamedTuple):
    """For each of some sequences, its least distances to others, ascending, and which those are.
    Of equal ones the first go first. It may keep none.
    """

    distances: Floats
    places: Ints


@kernel
def measure(
    text: Codes,
    bounds: Ints,
    these: Ints,
    those: Ints,
    table: Floats,
    of_these: Nearest,
    of_those: Nearest,
    is_symmetric: bool,
) -> None:
    """Compare each of `these` sequences with each of `those`, and note who is nearest. The `table`
    gets all distances, unless it is empty. If it `is_symmetric`, only half of the work is done.

    Sequence k is ``text[bounds[k]:bounds[k + 1] - 1]``.
    """
    like, slots = np.empty((1, 1), np.int32), new_table(3, _BATCH)
    for first in range(0, len(those), _BATCH):
        count, words = min(_BATCH, len(those) - first), 1
        ways = _WAYS if count > LANES else 1
        for slot in range(_BATCH):
            k = those[first + min(slot, count - 1)]
            words = max(words, (bounds[k + 1] - bounds[k] - 2) // _BITS + 1)
            slots[_LENGTH, slot] = bounds[k + 1] - bounds[k] - 1 if slot < count else np.inf
            slots[_LIMIT, slot] = np.inf if of_those.places.shape[1] else 0
        masks, state = wide_vectors(words * CODES * ways, like), wide_vectors(words * ways, like)
        for k in range(len(masks)):
            store(masks, k, splat(masks, 0))
        for slot in range(count):
            begin = bounds[those[first + slot]]
            for k in range(bounds[those[first + slot] + 1] - 1 - begin):
                at = (text[begin + k] * words + k // _BITS) * ways
                masks[at + slot // LANES, 0, slot % LANES] |= 1 << k % _BITS
        for row in range(first if is_symmetric else 0, len(these)):
            begin, end = bounds[these[row]], bounds[these[row] + 1] - 1
            _compare(text, begin, end, masks, state, ways)
            _fill_distances(slots, state, ways, end - begin)
            _note_nearest(slots, row, first, of_these, of_those)
            for slot in range(count if len(table) else 0):
                table[row, first + slot] = slots[_DISTANCE, slot]
                if is_symmetric:
                    table[first + slot, row] = slots[_DISTANCE, slot]


@inlined
def _compare(text: Codes, begin: int, end: int, masks: Ints, state: Ints, ways: int) -> None:
    """Leave in `state` a 0 for each residue of a longest common subsequence.

    A pass over the words takes two residues. The separator after the last matches nothing.
    """
    for k in range(len(state)):
        store(state, k, splat(state, _ONES))
    for residue in range(begin, end, 2):
        at, onward = (
            text[np.uint64(residue)] * len(state),
            text[np.uint64(residue + 1)] * len(state),
        )
        a = b = c = d = splat(state, 0), splat(state, 0)
        if ways == 1:
            for k in range(len(state)):
                a = _two_steps(state, k, masks, at, onward, a)
            continue
        for k in range(0, len(state), _WAYS):
            a = _two_steps(state, k, masks, at, onward, a)
            b = _two_steps(state, k + 1, masks, at, onward, b)
            c = _two_steps(state, k + 2, masks, at, onward, c)
            d = _two_steps(state, k + 3, masks, at, onward, d)


@inlined
def _two_steps(
    state: Ints, k: int, masks: Ints, at: int, onward: int, carries: tuple[Ints, Ints]
) -> tuple[Ints, Ints]:
    """Advance one word, and return the carries into the next word."""
    unmatched, first = _step(load(state, k), load(masks, at + k), carries[0])
    unmatched, second = _step(unmatched, load(masks, onward + k), carries[1])
    store(state, k, unmatched)
    return first, second


@inlined
def _step(unmatched: Ints, mask: Ints, carry: Ints) -> tuple[Ints, Ints]:
    found = unmatched & mask
    total = (unmatched + found) + carry
    return (total & _ONES) | (unmatched - found), total >> _BITS


@inlined
def _fill_distances(slots: Floats, state: Ints, ways: int, length: int) -> None:
    for way in range(_WAYS):
        common = all_lanes(0)
        for k in range(way, len(state) if way < ways else 0, ways):
            common = common + _BITS - bits_set(load(state, k))
        left_over = read(slots, _LENGTH, way * LANES) + length - common - common
        write(slots, _DISTANCE, way * LANES, square_root(left_over) / maximum(common, 1))


@inlined
def _note_nearest(
    slots: Floats, row: int, first: int, of_these: Nearest, of_those: Nearest
) -> None:
    kept = of_these.places.shape[1]
    limit = read_one(of_these.distances, row, kept - 1) if kept else np.float32(0)
    near_the_row = near_a_slot = 0
    for at in range(0, _BATCH, LANES):
        distances = read(slots, _DISTANCE, at)
        near_the_row |= lanes_greater(limit, distances) << at
        near_a_slot |= lanes_greater(read(slots, _LIMIT, at), distances) << at
    while near_the_row:
        slot, near_the_row = lowest_bit(near_the_row), near_the_row & (near_the_row - 1)
        _insert(of_these, row, read_one(slots, _DISTANCE, slot), first + slot)
    while near_a_slot:
        slot, near_a_slot = lowest_bit(near_a_slot), near_a_slot & (near_a_slot - 1)
        slots[_LIMIT, slot] = _insert(of_those, first + slot, read_one(slots, _DISTANCE, slot), row)


@inlined
def _insert(nearest: Nearest, k: int, distance: np.float32, place: int) -> np.float32:
    """If it is among the least. Returns the greatest of those."""
    distances, places = nearest.distances[k], nearest.places[k]
    at = len(places) - 1
    if distance < distances[at]:
        while at and distance < distances[at - 1]:
            distances[at], places[at] = distances[at - 1], places[at - 1]
            at -= 1
        distances[at], places[at] = distance, place
    return np.float32(distances[-1])
