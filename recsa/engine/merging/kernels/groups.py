"""Groups of sequences that are aligned with each other."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.engine.merging.kernels.forest import Forest, join_columns
from recsa.engine.merging.kernels.merges import Merge
from recsa.engine.posteriors.kernels.closeness import Model
from recsa.engine.posteriors.kernels.subalignments import (
    EVIDENCE,
    LABEL,
    Layout,
    Subalignment,
    add_part,
    add_sequence,
    all_absent,
    empty_subalignment,
)
from recsa.runtime.compiled.arrays import Codes, Flags, Floats, Ints
from recsa.runtime.compiled.cache import helper, kernel

NONE_APART = np.zeros((0, 0), bool)
"""An `Aligner.apart` that lets all domains share columns."""


class Aligner(NamedTuple):
    """All that decides how two groups are merged."""

    model: Model
    layout: Layout
    apart: Flags
    """By two profiles' numbers, whether their domains must not share columns. It may be empty."""


class SequenceMarks(NamedTuple):
    """Sequence k has ``table[rows[k]]``. Those that carry no constraint share the first row."""

    table: NDArray[np.int32]
    rows: NDArray[np.int32]

    @staticmethod
    def none(sequences: int) -> "SequenceMarks":
        return SequenceMarks(np.empty((1, 0), np.int32), np.zeros(sequences, np.int32))


class Members(NamedTuple):
    """Sequence k is ``text[bounds[k]:bounds[k + 1] - 1]``. A place in the text names a residue."""

    text: Codes
    bounds: Ints
    weights: NDArray[np.float64]
    marks: SequenceMarks
    evidence: Floats
    """As `Evidence.for_text` gives it."""
    vectors: Floats
    vector_bounds: Ints
    """As `Evidence.stacked_vectors` gives them."""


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


@kernel
def single(members: Members, sequence: int) -> Group:
    begin, end = members.bounds[sequence], members.bounds[sequence + 1] - 1
    evidence, weight = members.evidence[begin:end], members.weights[sequence]
    vectors = members.vectors[members.vector_bounds[sequence] : members.vector_bounds[sequence + 1]]
    after_evidence = EVIDENCE + evidence.shape[1]
    counts = np.zeros((end - begin, after_evidence + vectors.shape[1]), np.float32)
    columns, names = np.empty(end - begin, np.int64), np.empty(end - begin, np.int64)
    for k in range(end - begin):
        columns[k], names[k] = k, begin + k
    add_sequence(counts, members.text[begin:end], columns, weight)
    for k in range(len(evidence)):
        counts[k, LABEL] = evidence[k, 0]  # A name, and so not weighted.
        for field in range(1, evidence.shape[1]):
            counts[k, EVIDENCE + field] = evidence[k, field] * weight
    for k in range(len(vectors)):
        for field in range(vectors.shape[1]):
            counts[k, after_evidence + field] = vectors[k, field] * weight
    marks = np.empty(members.marks.table.shape[1], np.int64)
    for k in range(len(marks)):
        marks[k] = members.marks.table[members.marks.rows[sequence], k]
    return Group(Subalignment(counts, marks), names, 1)


@helper
def group_in(groups: Stacked, k: int) -> Group:
    start, stop = groups.bounds[k], groups.bounds[k + 1]
    subalignment = Subalignment(groups.counts[start:stop], groups.marks[k])
    return Group(subalignment, groups.names[start:stop], groups.sizes[k])


@kernel
def merged(forest: Forest, layout: Layout, rows: Group, columns: Group, merge: Merge) -> Group:
    width, a, b = len(merge.probabilities), rows.subalignment, columns.subalignment
    whole, names = empty_subalignment(layout, width), all_absent(width)
    add_part(whole, b, merge.columns_to, layout)
    add_part(whole, a, merge.rows_to, layout)
    counts, sure = whole.counts, merge.probabilities
    join_columns(forest, names, columns.names, merge.columns_to, b.counts, counts, sure)
    join_columns(forest, names, rows.names, merge.rows_to, a.counts, counts, sure)
    return Group(whole, names, rows.size + columns.size)


@kernel
def stand_together(
    groups: Stacked, layout: Layout, chosen: Ints, places: Ints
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
    whole = empty_subalignment(layout, count)
    for k in chosen:
        start, stop = groups.bounds[k], groups.bounds[k + 1]
        for column in range(start, stop):
            closed[column] = filled_before[places[column]]
        add_part(whole, group_in(groups, k).subalignment, closed[start:stop], layout)
    return whole, closed
