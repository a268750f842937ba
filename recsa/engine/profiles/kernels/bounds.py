"""An upper bound on the best score of many profiles in a sequence, with a profile in each lane.

With M, I and D for the best scores that can go on by a match, an insert and a delete step:

    matched  = M[p-1, j-1] + match(p, j)
    inserted = I[p, j-1] + insert(p, j)
    deleted  = D[p-1, j] + delete(p)
    X[p, j]  = max(start + BX, matched + MX, inserted + IX, deleted + DX)    for X in M, I, D, E

Sums saturate in 16 bits. At the lower end that only raises them. A lane that comes near the upper
end is given the highest score, so that the exact search looks at it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.engine.profiles.kernels.scores import (
    B0,
    B1,
    DELETE,
    E0,
    E1,
    FORBIDDEN,
    FROM_B,
    FROM_D,
    FROM_I,
    FROM_M,
    TO_D,
    TO_E,
    TO_I,
    TO_M,
)
from recsa.runtime.compiled.arrays import Codes, Ints
from recsa.runtime.compiled.cache import inlined, kernel
from recsa.runtime.compiled.vectors import (
    if_greater,
    lanes_greater,
    load,
    maximum,
    saturated,
    splat,
    store,
)

Lanes = NDArray[np.int16]

LANES, HIGHEST = 32, 2**15 - 1
STEPS, LETTERS = 21, 27


class Pack(NamedTuple):
    """Up to `LANES` profiles, padded to one length with forbidden positions."""

    steps: Lanes
    """A wide vector for each position and step."""
    matches: Lanes
    inserts: Lanes
    """Both have one for each position and letter."""
    is_plain: NDArray[np.bool_]
    """For each position: alignments start only with a match, inserts and deletions do not
    touch, and nothing but a match gains."""


@kernel
def best_bounds(pack: Pack, text: Codes, bounds: Ints, onward: Lanes) -> Lanes:
    """For each lane and each sequence, of which k is ``text[bounds[k]:bounds[k + 1]]``.

    `onward` is room for M and D: two vectors for each residue of the longest sequence, and two
    more.
    """
    found = np.empty((len(bounds) - 1, 2, LANES // 2), np.int16)
    edge = np.empty((4, 2, LANES // 2), np.int16)
    for k in range(len(found)):
        begin, length, low = bounds[k], bounds[k + 1] - bounds[k], splat(edge, FORBIDDEN)
        for j in range(2 * length + 2):
            store(onward, j, low)
        store(edge, _BEST, low)
        store(edge, _PEAK, low)
        for position in range(len(pack.is_plain)):
            store(edge, _DIAGONAL, low)
            store(edge, _INSERT, low)
            j = 0
            while j <= length:
                if 0 < j < length and pack.is_plain[position]:
                    _plain_cells(pack, position, text, begin, length, onward, edge)
                    j = length
                letter = text[begin + j - 1] if j else 0
                _any_cell(pack, position, letter, j, length, onward, edge)
                j += 1
        is_high = if_greater(load(edge, _PEAK), splat(edge, HIGHEST - 1), splat(edge, HIGHEST))
        store(found, k, maximum(load(edge, _BEST), saturated(saturated(low, is_high), is_high)))
    return found


# What goes on from one cell to the next: M[p-1, j-1], I[p, j-1], the best ending, and the peak.
_DIAGONAL, _INSERT, _BEST, _PEAK = range(4)


@inlined
def _any_cell(
    pack: Pack, position: int, letter: int, j: int, length: int, onward: Lanes, edge: Lanes
) -> None:
    steps, at, scores = pack.steps, position * STEPS, position * LETTERS + letter
    start = load(steps, at + (B1 if j else B0))
    matched = saturated(load(edge, _DIAGONAL), load(pack.matches, scores))
    inserted = saturated(load(edge, _INSERT), load(pack.inserts, scores))
    deleted = saturated(load(onward, 2 * j + 1), load(steps, at + DELETE))
    store(edge, _DIAGONAL, load(onward, 2 * j))
    peak = maximum(maximum(load(edge, _PEAK), matched), maximum(inserted, deleted))
    for to in range(4):
        best = maximum(
            maximum(
                saturated(start, load(steps, at + FROM_B + to)),
                saturated(matched, load(steps, at + FROM_M + to)),
            ),
            maximum(
                saturated(inserted, load(steps, at + FROM_I + to)),
                saturated(deleted, load(steps, at + FROM_D + to)),
            ),
        )
        peak = maximum(peak, best)
        if to == TO_E:
            ending = saturated(best, load(steps, at + (E1 if j < length else E0)))
            store(edge, _BEST, maximum(load(edge, _BEST), ending))
        elif to == TO_I:
            store(edge, _INSERT, best)
        else:
            store(onward, 2 * j + (to == TO_D), best)
    store(edge, _PEAK, peak)


@inlined
def _plain_cells(
    pack: Pack, position: int, text: Codes, begin: int, length: int, onward: Lanes, edge: Lanes
) -> None:
    """The cells between the sequence's ends. Scores that no letter changes are added up first."""
    steps, at, scores = pack.steps, position * STEPS, position * LETTERS
    delete = load(steps, at + DELETE)
    start = saturated(load(steps, at + B1), load(steps, at + FROM_B + TO_M))
    m_to_m, m_to_i = load(steps, at + FROM_M + TO_M), load(steps, at + FROM_M + TO_I)
    m_to_d = load(steps, at + FROM_M + TO_D)
    i_to_m = load(steps, at + FROM_I + TO_M)
    i_to_i = load(steps, at + FROM_I + TO_I)
    d_to_m = saturated(delete, load(steps, at + FROM_D + TO_M))
    d_to_d = saturated(delete, load(steps, at + FROM_D + TO_D))
    ending = splat(edge, FORBIDDEN)
    d_to_e = saturated(delete, load(steps, at + FROM_D + TO_E))
    if lanes_greater(load(steps, at + FROM_D + TO_E), ending):
        for j in range(1, length):
            ending = maximum(ending, saturated(load(onward, 2 * j + 1), d_to_e))
    # An insert's score only falls, so its opening bounds the ending.
    i_to_e = load(steps, at + FROM_I + TO_E)
    ending = maximum(ending, saturated(load(edge, _INSERT), i_to_e))
    m_to_e = maximum(load(steps, at + FROM_M + TO_E), saturated(m_to_i, i_to_e))
    diagonal, i, peak = load(edge, _DIAGONAL), load(edge, _INSERT), splat(edge, FORBIDDEN)
    for j in range(1, length):
        letter = text[np.uint64(begin + j - 1)]
        matched = saturated(diagonal, load(pack.matches, scores + letter))
        i = saturated(i, load(pack.inserts, scores + letter))
        diagonal, d = load(onward, 2 * j), load(onward, 2 * j + 1)
        after_a_gap = maximum(saturated(i, i_to_m), saturated(d, d_to_m))
        store(onward, 2 * j, maximum(maximum(saturated(matched, m_to_m), start), after_a_gap))
        store(onward, 2 * j + 1, maximum(saturated(matched, m_to_d), saturated(d, d_to_d)))
        i = maximum(saturated(matched, m_to_i), saturated(i, i_to_i))
        peak = maximum(peak, matched)
    ending = saturated(maximum(ending, saturated(peak, m_to_e)), load(steps, at + E1))
    store(edge, _DIAGONAL, diagonal)
    store(edge, _INSERT, i)
    store(edge, _BEST, maximum(load(edge, _BEST), ending))
    store(edge, _PEAK, maximum(load(edge, _PEAK), peak))
