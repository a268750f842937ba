"""Aligns runs with a plain sequence, a strip at a time.

A row of scores is held less the plain prefix's gap scores, so a step to the right adds nothing.
A run is *loose* where an alignment may start or end inside it. Its unpaired letters then fall
outside the alignment and cost nothing, which is the same strip with a gap score of 0.
"""

import numpy as np

from recsa.runlength.kernels.strips import Plain, cross, new_strip, set_run, window_gain
from recsa.runtime.compiled.arrays import ABSENT, Ints
from recsa.runtime.compiled.cache import kernel

# A run is a row of an array.
LETTER, COUNT, GAP_SCORE = 0, 1, 2


@kernel
def fill_rows(runs: Ints, plain: Plain, rows: Ints) -> None:
    """Global scores. The row after r runs goes to ``rows[r % len(rows)]``."""
    strip = new_strip(plain)
    for j in range(rows.shape[1]):
        rows[0, j] = 0
    for r in range(len(runs)):
        below = rows[(r + 1) % len(rows)]
        set_run(strip, plain, runs[r, LETTER], runs[r, GAP_SCORE])
        cross(strip, rows[r % len(rows)], runs[r, COUNT], below)
        for j in range(len(below)):
            below[j] += runs[r, COUNT] * runs[r, GAP_SCORE]


@kernel
def trace_runs(runs: Ints, plain: Plain, rows: Ints, partners: Ints) -> None:
    """From all of `fill_rows`'s rows, the run that each plain letter pairs with, or `ABSENT`."""
    strip, j = new_strip(plain), len(plain.letters)
    for at in range(j):
        partners[at] = ABSENT
    for r in range(len(runs) - 1, -1, -1):
        letter, left, gap = runs[r, LETTER], runs[r, COUNT], runs[r, GAP_SCORE]
        set_run(strip, plain, letter, gap)
        i = j
        while rows[r, i] + window_gain(strip, i, j, left) + left * gap != rows[r + 1, j]:
            i -= 1
        gain = level = 0
        while strip.drops[level]:
            gain, level = gain + strip.drops[level], level + 1
        for drop in strip.drops[:level]:
            for at in range(i, j):
                if left and plain.gains[letter, plain.letters[at]] - gap == gain:
                    partners[at], left = r, left - 1
            gain -= drop
        j = i


@kernel
def best_end(runs: Ints, plain: Plain, anywhere: bool) -> tuple[int, int, int]:
    """The score, last run and plain end of the best alignment that may end anywhere.

    It starts in the corner, or `anywhere`. Of equals, the first to end wins.
    """
    strip, size = new_strip(plain), len(plain.gaps)
    row, fresh = np.empty(size, np.int64), np.empty(size, np.int64)
    below, loose = np.empty(size, np.int64), np.empty(size, np.int64)
    for j in range(size):
        fresh[j] = -plain.gaps[j]
        row[j] = max(row[j - 1], fresh[j]) if j and anywhere else 0
    best = last = end = 0
    for r in range(len(runs)):
        count, gap = runs[r, COUNT], runs[r, GAP_SCORE]
        set_run(strip, plain, runs[r, LETTER], max(gap, 0))
        cross(strip, row, count, loose)
        for j in range(size):
            if loose[j] + count * max(gap, 0) + plain.gaps[j] > best:
                best, last, end = loose[j] + count * max(gap, 0) + plain.gaps[j], r, j
        if anywhere:
            cross(strip, fresh, count, loose)
        set_run(strip, plain, runs[r, LETTER], gap)
        cross(strip, row, count, below)
        for j in range(size):
            row[j] = below[j] + count * gap
            if anywhere:
                row[j] = max(row[j], loose[j] + count * max(gap, 0))
    return best, last, end


@kernel
def find_ends(runs: Ints, plain: Plain, least: int, row: Ints, before: int, ends: Ints) -> int:
    """Where in the runs a match of all of `plain` ends with a score from `least` up.

    `row` carries on from the `before` letters that precede the runs. `ends` gets ranges, first and
    last; it needs room for ``len(row) + 2`` a run. Returns their number.
    """
    tight, loose, size = new_strip(plain), new_strip(plain), len(plain.letters)
    below, least, found = np.empty(size + 1, np.int64), least - plain.gaps[size], 0
    for r in range(len(runs)):
        count, gap = runs[r, COUNT], runs[r, GAP_SCORE]
        set_run(tight, plain, runs[r, LETTER], gap)
        set_run(loose, plain, runs[r, LETTER], max(gap, 0))
        reach = min(count, size)
        cross(tight, row, -1, below[: reach + 1])
        for t in range(1, reach + 1):
            if max(below[t] + t * gap, window_gain(loose, 0, size, t) + t * max(gap, 0)) >= least:
                ends[found, 0], ends[found, 1], found = before + t, before + t, found + 1
        # Further on the gains are used up, and both kinds of score are linear in t.
        for score, slope in (
            (below[reach], gap),
            (window_gain(loose, 0, size, reach), max(gap, 0)),
        ):
            first, last = reach + 1, count if slope or score >= least else 0
            if slope > 0:
                first = max(first, -((score - least) // slope))
            elif slope < 0:
                last = min(last, (score - least) // -slope)
            if first <= last:
                ends[found, 0], ends[found, 1], found = before + first, before + last, found + 1
        cross(tight, row, count, below)
        for j in range(size + 1):
            row[j] = max(
                below[j] + count * gap, window_gain(loose, 0, j, count) + count * max(gap, 0)
            )
        before += count
    return found
