"""Finds the hits of many patterns in many sequences.

A sieve tries a short window of every pattern at once, one pattern to a bit. Where one passes in a
sequence, it is matched there element by element, without backtracking.
"""

from typing import NamedTuple

import numpy as np

from recsa.runtime.compiled.arrays import Codes, Ints
from recsa.runtime.compiled.cache import inlined, kernel
from recsa.runtime.compiled.vectors import load, lowest_bit, splat, store, wide_vectors

WINDOW, CODES, PATTERNS_A_VECTOR = 12, 32, 512
"""A window of this length lets a protein of PROSITE's usual length pass for a few patterns only."""

# An element has a bit for each of its letters, its least and most residues, and perhaps an end of
# the sequence that may stand in for it. A pattern has the ends that it must touch.
LETTERS, LEAST, MOST, INSTEAD = range(4)
BEGIN, END = 1, 2


class Patterns(NamedTuple):
    elements: Ints
    starts: Ints
    """Where each pattern's elements start."""
    anchors: Ints
    sieve: Ints
    """For each vector of patterns, place in the window and letter: the patterns that allow it."""


@kernel
def sieve_and_match(patterns: Patterns, text: Codes, bounds: Ints, hits: Ints) -> int:
    """Fill `hits` with rows of sequence, pattern, start and end. Returns how many there are, which
    may be more than fit. Sequence k is ``text[bounds[k]:bounds[k + 1] - 1]``; the text goes on for
    a window after the last.
    """
    longest = most_elements = count = 0
    for k in range(len(bounds) - 1):
        longest = max(longest, bounds[k + 1] - bounds[k])
    for k in range(len(patterns.anchors)):
        most_elements = max(most_elements, patterns.starts[k + 1] - patterns.starts[k])
    places = np.empty((most_elements + 1, longest), np.int32)
    sizes, passed = np.empty(most_elements + 1, np.int64), wide_vectors(1, bounds)
    for k in range(len(bounds) - 1):
        codes = text[bounds[k] : bounds[k + 1] - 1]
        for vector in range(len(patterns.sieve) // (WINDOW * CODES)):
            store(passed, 0, _sieved(patterns.sieve, vector, text, bounds[k], bounds[k + 1]))
            for word in range(PATTERNS_A_VECTOR // 64):
                bits = passed[0, 0, word]
                while bits:
                    number = vector * PATTERNS_A_VECTOR + word * 64 + lowest_bit(bits)
                    bits &= bits - 1
                    elements = patterns.elements[
                        patterns.starts[number] : patterns.starts[number + 1]
                    ]
                    if _complete(elements, patterns.anchors[number], codes, places, sizes):
                        before = count
                        count = _add_hits(elements, codes, places, sizes, hits, count)
                        for row in range(before, min(count, len(hits))):
                            hits[row, 0], hits[row, 1] = k, number
    return count


@inlined
def _sieved(sieve: Ints, vector: int, text: Codes, begin: int, end: int) -> Ints:
    anywhere = splat(sieve, 0)
    for start in range(begin, end):
        here = splat(sieve, -1)
        for k in range(WINDOW):
            here = here & load(sieve, (vector * WINDOW + k) * CODES + text[np.uint64(start + k)])
        anywhere = anywhere | here
    return anywhere


@inlined
def _complete(elements: Ints, anchors: int, codes: Codes, places: np.ndarray, sizes: Ints) -> bool:
    """For each k, list from the right the `places` from which the elements k onward can match."""
    last = len(elements)
    sizes[last] = 1 if anchors & END else len(codes) + 1
    for n in range(sizes[last]):
        places[last, n] = len(codes) - n
    for k in range(last - 1, -1, -1):
        letters, least, most = elements[k, LETTERS], elements[k, LEAST], elements[k, MOST]
        count, lowest = 0, len(codes) + 1
        if elements[k, INSTEAD] == END and places[k + 1, 0] == len(codes):
            places[k, 0], count, lowest = len(codes), 1, len(codes)
        for end in places[k + 1, : sizes[k + 1]]:
            start = np.int64(end)
            while start > max(end - most, 0) and letters >> codes[np.uint64(start - 1)] & 1:
                start -= 1
            highest = 0 if end == 0 and elements[k, INSTEAD] == BEGIN else end - least
            for place in range(min(highest, lowest - 1), start - 1, -1):
                places[k, count], count, lowest = place, count + 1, place
        sizes[k] = count
        if not count:
            return False
    if anchors & BEGIN:
        places[0, 0], sizes[0] = places[0, sizes[0] - 1], 1
    return not anchors & BEGIN or places[0, 0] == 0


@inlined
def _add_hits(
    elements: Ints, codes: Codes, places: np.ndarray, sizes: Ints, hits: Ints, count: int
) -> int:
    """As PROSITE reports them: the greedy one of each start, unless inside an earlier one."""
    covered = 0
    for n in range(sizes[0] - 1, -1, -1):
        start = end = int(np.int64(places[0, n]))
        for k in range(len(elements)):
            limit = min(end + elements[k, MOST], len(codes))
            while end < limit and elements[k, LETTERS] >> codes[end] & 1:
                end += 1
            low, high = 0, sizes[k + 1] - 1
            while low < high:  # The furthest place up to there from which the rest can match.
                middle = (low + high) // 2
                low, high = (low, middle) if places[k + 1, middle] <= end else (middle + 1, high)
            end = places[k + 1, low]
        if end > max(start, covered):
            if count < len(hits):
                hits[count, 2], hits[count, 3] = start, end
            covered, count = end, count + 1
    return count
