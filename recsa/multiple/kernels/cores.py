"""The core of a subalignment: the columns that enough of its sequences fill.

In a deep subalignment, some sequence has an insertion after nearly every column. A gap that starts
and ends in such sparse columns is new to hardly anyone, so it would cost nothing to open, whatever
it crosses. The pair hidden Markov model therefore sees only the core.
"""

from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import ABSENT, Floats, Ints
from recsa.compiled.cache import brief_kernel, inlined
from recsa.multiple.kernels.counts import FIELDS, FIRST, INSERTED, LAST, ONWARD, PRESENT
from recsa.multiple.kernels.sparse import Sparse, entries

LIKELY = 0.5
"""Matches that are more probable than this never cross."""
_LEAST_POCKET = 6


class Pockets(NamedTuple):
    """Stretches between likely matches of two cores, in which both subalignments have several
    columns left over, and one has several outside its core.
    """

    bounds: Ints
    """For each, the start and stop of its rows, and those of its columns."""
    unmatched_rows: Floats
    unmatched_columns: Floats
    """The probability of having no match in the other's core."""


@brief_kernel
def filled_columns(counts: Floats, marks: Ints, least_share: float) -> Ints:
    """Those that are marked, or filled by this share of the sequences that reach across them."""
    is_marked = np.empty(len(counts), np.bool_)
    for j in range(len(counts)):
        is_marked[j] = False
    for mark in marks:
        if mark != ABSENT:
            is_marked[mark] = True
    columns, count, covering = np.empty(len(counts), np.int64), 0, 0.0
    for j in range(len(counts)):
        covering += counts[j, FIRST]
        if is_marked[j] or counts[j, PRESENT] > max(least_share * covering, 0):
            columns[count] = j
            count += 1
        covering -= counts[j, LAST]
    return columns[:count]


@brief_kernel
def counts_in(counts: Floats, columns: Ints) -> Floats:
    """The counts of a subalignment without the residues outside some ascending `columns`."""
    core = np.empty((len(columns), FIELDS), np.float32)
    for k in range(len(columns)):
        for field in range(FIELDS):
            core[k, field] = counts[columns[k], field]
    for k in range(len(columns) + 1 if len(columns) else 0):
        start = columns[k - 1] + 1 if k else 0
        stop = columns[k] if k < len(columns) else len(counts)
        if start < stop:
            _close_up(core, max(k - 1, 0), min(k, len(columns) - 1), counts, start, stop)
    return core


@inlined
def _close_up(core: Floats, before: int, after: int, counts: Floats, start: int, stop: int) -> None:
    """Tell two columns of the core about those from `start` to `stop`, which lay between them."""
    inserted = np.float32(0)
    for j in range(start, stop):
        core[before, LAST] += counts[j, LAST]
        core[after, FIRST] += counts[j, FIRST]
        inserted = max(inserted, counts[j, PRESENT])
    if before < after:
        leaving = core[before, PRESENT] - core[before, LAST]
        arriving = core[after, PRESENT] - core[after, FIRST]
        core[before, ONWARD], core[before, INSERTED] = max(min(leaving, arriving), 0), inserted


@brief_kernel
def find_pockets(matrix: Sparse, rows: Ints, columns: Ints, width: int) -> Pockets:
    """From the posteriors of the cores `rows` and `columns`, by the columns of the whole."""
    height = len(matrix.starts) - 1
    found = Pockets(
        np.empty((height // _LEAST_POCKET + 1, 4), np.int64),
        np.empty(height, np.float32),
        np.empty(width, np.float32),
    )
    for unmatched in (found.unmatched_rows, found.unmatched_columns):
        for k in range(len(unmatched)):
            unmatched[k] = 1
    for i in range(height):
        for entry in entries(matrix, i):
            found.unmatched_rows[i] -= matrix.values[entry]
            found.unmatched_columns[matrix.columns[entry]] -= matrix.values[entry]
    count = top = left = 0
    for i in range(height + 1):
        j = _likely_partner(matrix, i) if i < height else width
        if j < left:
            continue
        if min(i - top, j - left) >= _LEAST_POCKET:
            in_rows = _count_left_over(found.unmatched_rows, rows, top, i)
            in_columns = _count_left_over(found.unmatched_columns, columns, left, j)
            if min(in_rows[0], in_columns[0], max(in_rows[1], in_columns[1])) >= _LEAST_POCKET:
                found.bounds[count, 0], found.bounds[count, 1] = top, i
                found.bounds[count, 2], found.bounds[count, 3] = left, j
                count += 1
        top, left = i + 1, j + 1
    return Pockets(found.bounds[:count], found.unmatched_rows, found.unmatched_columns)


@inlined
def _likely_partner(matrix: Sparse, i: int) -> int:
    for entry in entries(matrix, i):
        if matrix.values[entry] > LIKELY:
            return int(matrix.columns[entry])
    return ABSENT


@inlined
def _count_left_over(unmatched: Floats, core: Ints, start: int, stop: int) -> tuple[int, int]:
    """In a stretch, the columns that are likely unmatched, and those outside the core."""
    left_over, outside = 0, stop - start
    for j in range(start, stop):
        left_over += unmatched[j] > LIKELY
    for j in core:
        outside -= start <= j < stop
    return left_over, outside
