"""Groups of sequences that are aligned with each other."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.compiled.arrays import ABSENT, Codes, Flags, Floats, Ints
from recsa.compiled.cache import helper, kernel
from recsa.merging.kernels.forest import Forest, join_columns
from recsa.merging.kernels.merges import Merge
from recsa.posteriors.kernels.closeness import Model
from recsa.posteriors.kernels.subalignments import (
    FIELDS,
    LABEL,
    LABELLED,
    Subalignment,
    add_part,
    add_sequence,
)

NONE_APART = np.zeros((0, 0), bool)
"""An `Aligner.apart` that lets all domains share columns."""


class Aligner(NamedTuple):
    """All that decides how two groups are merged."""

    model: Model
    offsets: Ints
    """Where the marks of each constraint's block start."""
    apart: Flags
    """By two profiles' numbers, whether their domains must not share columns. It may be empty."""


class Members(NamedTuple):
    """Sequence k is ``text[bounds[k]:bounds[k + 1] - 1]``. A place in the text names a residue."""

    text: Codes
    bounds: Ints
    weights: NDArray[np.float64]
    marks: Ints
    """(sequences, marks)"""
    labels: Floats
    """(residues, 2): each one's label and the weight of that. Empty, if none has any."""


class Group(NamedTuple):
    """Sequences that are aligned with each other."""

    subalignment: Subalignment
    names: Ints
    """The name of each column in the forest."""
    size: int


class Stacked(NamedTuple):
    """Several groups, whose columns follow each other."""

    counts: Floats
    names: Ints
    bounds: Ints
    marks: Ints
    sizes: Ints
    context: Floats
    """That of the first."""


@kernel
def single(members: Members, sequence: int) -> Group:
    begin, end = members.bounds[sequence], members.bounds[sequence + 1] - 1
    counts, names = np.zeros((end - begin, FIELDS), np.float32), np.empty(end - begin, np.int64)
    for k in range(end - begin):
        names[k] = k
    add_sequence(counts, members.text[begin:end], names, members.weights[sequence])
    for k in range(end - begin):
        names[k] += begin
        if len(members.labels):
            counts[k, LABEL] = members.labels[begin + k, 0]
            counts[k, LABELLED] = members.labels[begin + k, 1] * members.weights[sequence]
    return Group(Subalignment(counts, members.marks[sequence], members.labels[:0]), names, 1)


@kernel
def merged(forest: Forest, offsets: Ints, rows: Group, columns: Group, merge: Merge) -> Group:
    width, a, b = len(merge.probabilities), rows.subalignment, columns.subalignment
    counts = np.zeros((width, FIELDS), np.float32)
    whole, names = Subalignment(counts, all_absent(len(a.marks)), a.context[:0]), all_absent(width)
    add_part(whole, b, merge.columns_to, offsets)
    add_part(whole, a, merge.rows_to, offsets)
    join_columns(
        forest, names, columns.names, merge.columns_to, b.counts, counts, merge.probabilities
    )
    join_columns(forest, names, rows.names, merge.rows_to, a.counts, counts, merge.probabilities)
    return Group(whole, names, rows.size + columns.size)


@helper
def all_absent(count: int) -> Ints:
    values = np.empty(count, np.int64)
    for k in range(count):
        values[k] = ABSENT
    return values


@kernel
def stand_together(
    groups: Stacked, offsets: Ints, chosen: Ints, places: Ints
) -> tuple[Subalignment, Ints]:
    """The subalignment of some groups, if each of their columns stands in its place. Also those
    places without the columns that only other groups fill.
    """
    closed, filled_before = np.empty(len(places), np.int64), np.empty(len(places), np.int64)
    width = 0
    for k in chosen:
        for column in range(groups.bounds[k], groups.bounds[k + 1]):
            while width <= places[column]:
                filled_before[width], width = 0, width + 1
            filled_before[places[column]] = 1
    count = 0
    for place in range(width):
        filled_before[place], count = count, count + filled_before[place]
    counts, marks = np.zeros((count, FIELDS), np.float32), all_absent(offsets[-1])
    whole = Subalignment(counts, marks, groups.context[:0])
    for k in chosen:
        start, stop = groups.bounds[k], groups.bounds[k + 1]
        for column in range(start, stop):
            closed[column] = filled_before[places[column]]
        part = Subalignment(groups.counts[start:stop], groups.marks[k], whole.context)
        add_part(whole, part, closed[start:stop], offsets)
    return whole, closed
