"""Where the constraints lie in each sequence, as the marks of `posteriors/kernels/bands.py`."""

from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.engine.constraints.selection import Constraint
from recsa.engine.merging.kernels.groups import SequenceMarks
from recsa.engine.motifs.occurrences import Occurrences, anchors_of, marks_of
from recsa.runtime.compiled.arrays import ABSENT, Ints

_Bound = tuple[Constraint, Occurrences]
_Block = tuple[Ints, NDArray[np.int32]]
"""Some sequences, and a row of marks for each."""
_BLOCK_MARKS = 3
"""Those of a block of one column: its first column, its last, and the one that residues share."""


class Marks(NamedTuple):
    by_sequence: SequenceMarks
    offsets: Ints
    """Where each block's marks start."""
    ends: Sequence[tuple[int, int]]
    """For each constraint, the marks of its first and its last column."""


def sequence_marks(bound: Sequence[_Bound], sequences: int) -> Marks:
    """A constraint is one block. Those that share a site are a block for each of their columns."""
    blocks: list[_Block] = []
    ends, rows = [], np.zeros(sequences, np.int32)
    for _, occurrences in bound:
        rows[occurrences.sequences] = 1
    carriers = rows.nonzero()[0]
    rows[carriers] = 1 + np.arange(len(carriers))
    for _, group in groupby(bound, lambda x: x[0].shared_site or id(x[0])):
        at_site, done = list(group), sum(marks.shape[1] for _, marks in blocks)
        if len(at_site) == 1:
            constraint, occurrences = at_site[0]
            marks = marks_of(constraint.motif, occurrences.boundaries)
            blocks.append((occurrences.sequences, marks.astype(np.int32)))
            ends.append((done, done + 1))
            continue
        columns = sorted({column for constraint, _ in at_site for column in constraint.anchors})
        residues = np.full((len(columns), len(carriers)), ABSENT, np.int32)
        for constraint, occurrences in at_site:
            places = np.searchsorted(columns, constraint.anchors)
            marks = marks_of(constraint.motif, occurrences.boundaries)
            residues[places[:, None], rows[occurrences.sequences] - 1] = anchors_of(marks).T
            first, last = (done + _BLOCK_MARKS * places[[0, -1]]).tolist()
            ends.append((first, last))
        shape = len(carriers), _BLOCK_MARKS
        blocks += [(carriers, np.broadcast_to(column[:, None], shape)) for column in residues]
    offsets = np.array([*accumulate((marks.shape[1] for _, marks in blocks), initial=0)])
    table = np.full((1 + len(carriers), offsets[-1]), ABSENT, np.int32)
    for (some, own), start in zip(blocks, offsets, strict=False):
        table[rows[some], start : start + own.shape[1]] = own
    return Marks(SequenceMarks(table, rows), offsets, ends)
