"""Weighted counts for each column of a subalignment, which add up when two are merged."""

from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import ABSENT, Codes, Floats, Ints
from recsa.compiled.cache import inlined, kernel
from recsa.compiled.floats import LANES, read, write

LETTERS = 27
# After its weight of each letter, a column has the weight of the sequences that...
PRESENT = LETTERS  # have a residue in it,
ONWARD = LETTERS + 1  # also have one in the next column,
FIRST = LETTERS + 2  # start in it,
LAST = LETTERS + 3  # and end in it.
INSERTED = LETTERS + 4  # In a core, about those that have an insertion after it.
# A column also has its weightiest label, or 0, and the weight of that.
LABEL, LABELLED = LETTERS + 5, LETTERS + 6
FIELDS = LETTERS + 7

NO_CONTEXT = np.empty((0, 0), np.float32)
NO_MARKS = np.empty(0, np.int64)


class Subalignment(NamedTuple):
    counts: Floats
    """(columns, FIELDS)"""
    marks: Ints
    """Where its constraints lie; see `bands.py`."""
    context: Floats
    """What the network makes of its core, if that is kept for several comparisons. Else empty."""


@kernel
def add_sequence(counts: Floats, codes: Codes, to: Ints, weight: float) -> None:
    """Count a sequence whose residues stand in the columns `to`."""
    for k in range(len(codes)):
        counts[to[k], codes[k]] += weight
        counts[to[k], PRESENT] += weight
        if k + 1 < len(codes) and to[k + 1] == to[k] + 1:
            counts[to[k], ONWARD] += weight
    if len(codes):
        counts[to[0], FIRST] += weight
        counts[to[-1], LAST] += weight


@kernel
def add_part(whole: Subalignment, part: Subalignment, to: Ints, offsets: Ints) -> None:
    """Add a subalignment whose columns stand in the columns `to`."""
    _add_counts(whole.counts, part.counts, to)
    for block in range(len(offsets) - 1):
        for k in range(offsets[block], offsets[block + 1]):
            if part.marks[k] != ABSENT:
                old, new = whole.marks[k], to[part.marks[k]]
                is_start = k == offsets[block] and old != ABSENT
                whole.marks[k] = min(old, new) if is_start else max(old, new)


@inlined
def _add_counts(counts: Floats, part: Floats, to: Ints) -> None:
    for k in range(len(part)):
        column = np.uint64(to[k])
        onward = counts[column, ONWARD]
        for field in range(0, LABEL, LANES):
            write(counts, column, field, read(counts, column, field) + read(part, k, field))
        if part[k, LABEL] == counts[column, LABEL]:
            counts[column, LABELLED] += part[k, LABELLED]
        elif part[k, LABELLED] > counts[column, LABELLED]:
            counts[column, LABEL], counts[column, LABELLED] = part[k, LABEL], part[k, LABELLED]
        if k + 1 < len(part) and to[k + 1] != to[k] + 1:
            counts[column, ONWARD] = onward
