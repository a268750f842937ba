"""All that is known of each column of a subalignment, as one row of a table.

A row has the *counts* of the column's own residues, and then the pooled `Evidence` of those
residues. Both are sums over the sequences, each times its weight, so they add up when two
subalignments are merged. A family has fields only for the kinds of evidence that it has.
"""

from typing import NamedTuple

import numpy as np

from recsa.runtime.compiled.arrays import ABSENT, Codes, Floats, Ints
from recsa.runtime.compiled.cache import helper, inlined, kernel
from recsa.runtime.compiled.floats import LANES, read, write

LETTERS = 27
# After its weight of each letter, a column has the weight of the sequences that...
PRESENT = LETTERS  # have a residue in it,
ONWARD = LETTERS + 1  # also have one in the next column,
FIRST = LETTERS + 2  # start in it,
LAST = LETTERS + 3  # and end in it.
INSERTED = LETTERS + 4  # In a core, about those that have an insertion after it.

# The evidence starts with the weightiest label, or 0, and the weight of that.
EVIDENCE = LETTERS + 5
LABEL, LABELLED = EVIDENCE, EVIDENCE + 1
FIELDS = EVIDENCE + 2
"""Every family has these fields."""
# With homologs: their weight of each letter, and of those that open or close a gap after it.
HOMOLOGS, BREAKING = FIELDS, FIELDS + LETTERS

NO_MARKS = np.empty(0, np.int64)


class Layout(NamedTuple):
    """What all subalignments of one family hold."""

    offsets: Ints
    """Where the marks of each constraint's block start."""
    fields: int = FIELDS
    has_homologs: bool = False
    vectors: int = 0
    """The field where a language model's vectors start, if the family has any."""


PLAIN = Layout(np.zeros(1, np.int64))
"""For a family without constraints, and with no evidence but labels."""


class Subalignment(NamedTuple):
    counts: Floats
    """(columns, the layout's fields). One that is compared several times can keep the network's
    outputs in further fields. These are not pooled."""
    marks: Ints
    """Where its constraints lie; see `bands.py`."""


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


@helper
def empty_subalignment(layout: Layout, width: int) -> Subalignment:
    return Subalignment(
        np.zeros((width, layout.fields), np.float32), all_absent(layout.offsets[-1])
    )


@helper
def all_absent(count: int) -> Ints:
    values = np.empty(count, np.int64)
    for k in range(count):
        values[k] = ABSENT
    return values


@kernel
def add_part(whole: Subalignment, part: Subalignment, to: Ints, layout: Layout) -> None:
    """Add a subalignment whose columns stand in the columns `to`."""
    _pool(whole.counts, part.counts, to, layout)
    offsets = layout.offsets
    for block in range(len(offsets) - 1):
        for k in range(offsets[block], offsets[block + 1]):
            if part.marks[k] != ABSENT:
                old, new = whole.marks[k], to[part.marks[k]]
                is_start = k == offsets[block] and old != ABSENT
                whole.marks[k] = min(old, new) if is_start else max(old, new)


@inlined
def _pool(counts: Floats, part: Floats, to: Ints, layout: Layout) -> None:
    """Every field is summed, but the label. What tells of the step to the next column is left out
    where other columns now come between.
    """
    for k in range(len(part)):
        column = np.uint64(to[k])
        onward = counts[column, ONWARD]
        is_parted = k + 1 < len(part) and to[k + 1] != to[k] + 1
        for field in range(0, EVIDENCE, LANES):
            write(counts, column, field, read(counts, column, field) + read(part, k, field))
        if is_parted:
            counts[column, ONWARD] = onward
        if part[k, LABEL] == counts[column, LABEL]:
            counts[column, LABELLED] += part[k, LABELLED]
        elif part[k, LABELLED] > counts[column, LABELLED]:
            counts[column, LABEL], counts[column, LABELLED] = part[k, LABEL], part[k, LABELLED]
        for field in range(FIELDS, layout.fields):
            if not (is_parted and layout.has_homologs and field == BREAKING):
                counts[column, field] += part[k, field]


@kernel
def with_homologs(whole: Subalignment) -> Subalignment:
    """A copy with the homologs' letters and gaps in place of the residues' own."""
    counts = np.empty(whole.counts.shape, np.float32)
    for j in range(len(counts)):
        copy_column(counts, j, whole.counts, j)
        for letter in range(LETTERS):
            counts[j, letter] = counts[j, HOMOLOGS + letter]
        counts[j, ONWARD] -= counts[j, BREAKING]
    return Subalignment(counts, whole.marks)


@inlined
def copy_column(copies: Floats, to: int, counts: Floats, column: int) -> None:
    """As many fields as the `copies` have. The last vector may overlap the one before."""
    last = copies.shape[1] - LANES
    for field in range(0, last, LANES):
        write(copies, to, field, read(counts, column, field))
    write(copies, to, last, read(counts, column, last))
