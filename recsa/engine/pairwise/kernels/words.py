"""Finds close relatives by the short words that they share, without a table of cells."""

import numpy as np
from numpy.typing import NDArray

from recsa.runtime.compiled.arrays import ABSENT, Codes, Ints
from recsa.runtime.compiled.cache import helper, inlined, kernel

UNKNOWN = ord("X") - ord("A")
_MATCH, _MISMATCH, _DROP = 2, -1, 8
"""A shared word is extended until its score has fallen by `_DROP`."""
_MOST_OWNERS = 64
"""A word is filed under this many sequences at most: the longest."""
_SLOTS_A_WORD = 16
"""So that few words fall into a filled slot by chance, each of which is a mispredicted branch."""
_CANDIDATES = 4
_VOTING_WORDS = 64
"""About so many words of a sequence vote for its candidates. More would only overlap."""


@helper
def matched_residues(short: Codes, long: Codes, word: int) -> int:
    """The residues of `short` that are identical in gapless stretches around shared words."""
    bits = bits_for(_SLOTS_A_WORD * len(short))
    places, matched = np.empty(1 << bits, np.int32), np.empty(len(short), np.bool_)
    for slot in range(len(places)):
        places[slot] = ABSENT
    for i in range(len(short)):
        matched[i] = False
    for i in range(len(short) - word + 1):
        places[slot_of(short, i, word, bits)] = i
    count = 0
    for j in range(len(long) - word + 1):
        i = int(places[slot_of(long, j, word, bits)])
        if i == ABSENT or matched[i]:
            continue
        equal = 0
        while equal < word and short[i + equal] == long[j + equal]:
            equal += 1
        if equal == word:
            count += _extend(short, i, long, j, 1, matched)
            count += _extend(short, i - 1, long, j - 1, -1, matched)
    return count


@inlined
def _extend(
    short: Codes, i: int, long: Codes, j: int, step: int, matched: NDArray[np.bool_]
) -> int:
    """Mark the identical residues of the best stretch from (i, j) in one direction; count them."""
    score = best = length = best_length = 0
    while 0 <= i < len(short) and 0 <= j < len(long) and not matched[i] and score > best - _DROP:
        score += _MATCH if short[i] == long[j] != UNKNOWN else _MISMATCH
        i, j, length = i + step, j + step, length + 1
        if score > best:
            best, best_length = score, length
    count = 0
    for back in range(length - best_length + 1, length + 1):
        if short[i - step * back] == long[j - step * back] != UNKNOWN:
            matched[i - step * back] = True
            count += 1
    return count


@inlined
def bits_for(count: int) -> int:
    bits = 4
    while 1 << bits < count:
        bits += 1
    return bits


@inlined
def slot_of(codes: Codes, at: int, word: int, bits: int) -> int:
    """A hash of the word that starts `at`, by multiplying with the golden ratio's bits."""
    value = np.uint64(0)
    for k in range(word):
        value = value << np.uint64(5) | np.uint64(codes[np.uint64(at + k)])
    return int(np.int64(value * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(64 - bits)))


@kernel
def file_words(
    text: Codes, bounds: Ints, longest_first: Ints, word: int
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The sequences with a word of the hash h are ``owners[starts[h]:starts[h + 1]]``.

    Sequence k is ``text[bounds[k]:bounds[k + 1] - 1]``.
    """
    bits = min(bits_for(len(text) // 2), 22)
    starts, filled = np.empty((1 << bits) + 1, np.int32), np.empty(1 << bits, np.uint8)
    for slot in range(len(filled)):
        filled[slot] = 0
    for k in longest_first:
        for at in range(bounds[k], bounds[k + 1] - word):
            slot = slot_of(text, at, word, bits)
            filled[slot] += filled[slot] < _MOST_OWNERS
    starts[0] = 0
    for slot in range(len(filled)):
        starts[slot + 1] = starts[slot] + filled[slot]
    owners = np.empty(starts[-1], np.int32)
    for k in longest_first:
        for at in range(bounds[k], bounds[k + 1] - word):
            slot = slot_of(text, at, word, bits)
            if filled[slot]:
                owners[starts[slot + 1] - filled[slot]] = k
                filled[slot] -= 1
    return starts, owners


@kernel
def find_parents(
    text: Codes,
    bounds: Ints,
    filed: tuple[NDArray[np.int32], NDArray[np.int32]],
    word: int,
    sequences: Ints,
    least_lengths: Ints,
) -> Ints:
    """For each of `sequences`: the one of its least length or more that holds the most of its
    residues, or `ABSENT`, and how many it holds.
    """
    starts, owners = filed
    bits = bits_for(len(starts) - 1)
    found = np.empty((len(sequences), 2), np.int64)
    votes, voted = np.empty(len(bounds), np.int32), np.empty(len(bounds), np.int32)
    for k in range(len(votes)):
        votes[k] = 0
    for row in range(len(sequences)):
        begin, end = bounds[sequences[row]], bounds[sequences[row] + 1] - 1
        count = 0
        for at in range(begin, end - word + 1, min((end - begin) // _VOTING_WORDS + 1, word)):
            slot = slot_of(text, at, word, bits)
            for entry in range(starts[slot], starts[slot + 1]):
                owner = owners[entry]
                if bounds[owner + 1] - 1 - bounds[owner] < least_lengths[row]:
                    break
                if owner != sequences[row]:
                    voted[count] = owner
                    count += votes[owner] == 0
                    votes[owner] += 1
        found[row, 0], found[row, 1] = ABSENT, 0
        for _ in range(min(_CANDIDATES, count)):
            best = voted[0]
            for k in range(count):
                best = voted[k] if votes[voted[k]] > votes[best] else best
            votes[best] = 0
            matched = matched_residues(
                text[begin:end], text[bounds[best] : bounds[best + 1] - 1], word
            )
            if matched > found[row, 1]:
                found[row, 0], found[row, 1] = best, matched
        for k in range(count):
            votes[voted[k]] = 0
    return found
