"""Crosses a run of k equal letters against a plain sequence in time that does not depend on k.

Scores are counted as if everything stood against gaps, plus a *gain* for each pair of letters. A
run gains most from a window of the plain sequence by taking its k best positive gains. With the
distinct gains g1 > g2 > ... > 0, and c_l letters in the window that gain at least g_l, that is

    gain(window, k) = sum over l of (g_l - g_(l+1)) * min(k, c_l).

Each term is concave in a difference of prefix counts, so the table over all windows is totally
monotone, and SMAWK finds its row maxima in linear time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.compiled.cache import helper, inlined

LOWEST = -(2**62)


class Plain(NamedTuple):
    """The sequence that is not taken as runs, in an alphabet of just its own letters."""

    letters: NDArray[np.uint8]
    gains: Ints
    """``gains[run's letter, letter]``: their score, less that of the letter against a gap."""
    gaps: Ints
    """For each prefix, the score of setting it against gaps."""


class Strip(NamedTuple):
    """One run's levels of gain, and room to work in."""

    drops: Ints
    """g_l - g_(l+1) for each level; 0 after the last."""
    counts: NDArray[np.int32]
    """For each prefix, c_l for each level."""
    candidates: Ints
    choices: Ints
    values: Ints


@helper
def new_strip(plain: Plain) -> Strip:
    size, levels = len(plain.letters) + 1, plain.gains.shape[1] + 1
    return Strip(
        np.empty(levels, np.int64),
        np.empty((size, levels), np.int32),
        np.empty(3 * size + 64, np.int64),
        np.empty(size, np.int64),
        np.empty(size, np.int64),
    )


@inlined
def set_run(strip: Strip, plain: Plain, letter: int, gap: int) -> None:
    """Prepare for a run of `letter`, each of which scores `gap` if it is left unpaired."""
    level, above = 0, -LOWEST
    while above > 0:
        gain = 0
        for other in range(plain.gains.shape[1]):
            if gain < plain.gains[letter, other] - gap < above:
                gain = plain.gains[letter, other] - gap
        if level:
            strip.drops[level - 1] -= gain
        strip.drops[level] = above = gain
        strip.counts[0, level] = count = 0
        for j in range(len(plain.letters) if gain else 0):
            count += plain.gains[letter, plain.letters[j]] - gap >= gain
            strip.counts[j + 1, level] = count
        level += 1


@inlined
def window_gain(strip: Strip, i: int, j: int, k: int) -> int:
    gain, level, start, end = 0, np.uint64(0), np.uint64(i), np.uint64(j)
    while strip.drops[level]:
        gain += strip.drops[level] * min(k, strip.counts[end, level] - strip.counts[start, level])
        level += np.uint64(1)
    return gain


@inlined
def _entry(strip: Strip, top: Ints, k: int, row: int, column: int) -> int:
    if k < 0:
        end = len(top) - 1
        return top[np.uint64(end - column)] + window_gain(strip, end - column, end, row)
    if column > row:
        return LOWEST - column
    return top[np.uint64(column)] + window_gain(strip, column, row, k)


@helper
def cross(strip: Strip, top: Ints, k: int, out: Ints) -> None:
    """``out[j] = max over i <= j of top[i] + gain(i:j, k)``.

    With a negative `k`, the strip's far side instead: ``out[t] = max of top[i] + gain(i:, t)``.
    """
    rows, candidates, choices, values = len(out), strip.candidates, strip.choices, strip.values
    # The candidate columns of depth d are candidates[bounds[d]:bounds[d + 1]].
    bounds = np.empty(66, np.int64)
    for column in range(len(top)):
        candidates[column] = column
    bounds[0], bounds[1], depth = 0, len(top), 0
    while rows >> depth:
        base, size = bounds[depth + 1], 0
        for at in range(bounds[depth], base):
            column = candidates[np.uint64(at)]
            while size and values[np.uint64(size - 1)] < _entry(
                strip, top, k, (size << depth) - 1, column
            ):
                size -= 1
            if size < rows >> depth:
                candidates[np.uint64(base + size)] = column
                values[np.uint64(size)] = _entry(strip, top, k, (size + 1 << depth) - 1, column)
                size += 1
        bounds[depth + 2], depth = base + size, depth + 1
    for d in range(depth - 1, -1, -1):
        at, step = bounds[d + 1], 1 << d
        for row in range(step - 1, rows, 2 * step):
            last = choices[row + step] if row + step < rows else candidates[bounds[d + 2] - 1]
            choice = candidates[np.uint64(at)]
            best = _entry(strip, top, k, row, choice)
            while candidates[np.uint64(at)] < last:
                at += 1
                value = _entry(strip, top, k, row, candidates[np.uint64(at)])
                if value > best:
                    best, choice = value, candidates[np.uint64(at)]
            out[row], choices[row] = best, choice
