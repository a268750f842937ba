"""The core of a subalignment: the columns that enough of its sequences fill.

In a deep subalignment, some sequence has an insertion after nearly every column. A gap that starts
and ends in such sparse columns is new to hardly anyone, so it would cost nothing to open, whatever
it crosses. The pair hidden Markov model therefore sees only the core.
"""

from typing import NamedTuple

import numpy as np

from recsa.engine.posteriors.constants import LEAST_FILLED
from recsa.engine.posteriors.kernels.subalignments import (
    FIRST,
    INSERTED,
    LAST,
    ONWARD,
    PRESENT,
    Subalignment,
    copy_column,
)
from recsa.runtime.compiled.arrays import ABSENT, Floats, Ints
from recsa.runtime.compiled.cache import inlined, kernel


class Core(NamedTuple):
    subalignment: Subalignment
    """As if the residues in the other columns were not there."""
    places: Ints
    """For each column of the whole, and after its last: how many of the core's come before."""
    columns: Ints
    """Where the core's stand in the whole."""


@kernel
def core_of(whole: Subalignment) -> Core:
    """Of the marked columns, and those that `LEAST_FILLED` of the sequences across them fill."""
    counts, width = whole.counts, len(whole.counts)
    places, columns = np.empty(width + 1, np.int64), np.empty(width, np.int64)
    for j in range(width):
        places[j] = ABSENT
    for mark in whole.marks:  # One that is `ABSENT` lands after the last column.
        places[mark] = 0
    count, covering = 0, 0.0
    for j in range(width):
        covering += counts[j, FIRST]
        is_kept = places[j] == 0 or counts[j, PRESENT] > max(LEAST_FILLED * covering, 0)
        places[j], columns[count], count = count, j, count + is_kept
        covering -= counts[j, LAST]
    places[width], columns = count, columns[:count]
    if count == width:
        return Core(whole, places, columns)
    kept = np.empty((count, counts.shape[1]), np.float32)
    marks = np.empty(len(whole.marks), np.int64)
    for k in range(len(marks)):
        marks[k] = ABSENT if whole.marks[k] == ABSENT else places[whole.marks[k]]
    for k in range(count):
        copy_column(kept, k, counts, columns[k])
    for k in range(count + 1 if count else 0):
        start, stop = columns[k - 1] + 1 if k else 0, columns[k] if k < count else width
        if start < stop:
            _close_up(kept, max(k - 1, 0), min(k, count - 1), counts, start, stop)
    return Core(Subalignment(kept, marks), places, columns)


@inlined
def _close_up(core: Floats, before: int, after: int, counts: Floats, start: int, stop: int) -> None:
    """Tell two columns of the core about those from `start` to `stop`, which lay between them."""
    ended = begun = inserted = np.float32(0)
    for j in range(start, stop):
        ended, begun = ended + counts[j, LAST], begun + counts[j, FIRST]
        inserted = max(inserted, counts[j, PRESENT])
    core[before, LAST] += ended
    core[after, FIRST] += begun
    if before < after:
        leaving = core[before, PRESENT] - core[before, LAST]
        arriving = core[after, PRESENT] - core[after, FIRST]
        core[before, ONWARD], core[before, INSERTED] = max(min(leaving, arriving), 0), inserted
