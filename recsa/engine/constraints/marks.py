"""Where the constraints lie in each sequence, as the marks of `posteriors/kernels/bands.py`."""

from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

import numpy as np

from recsa.engine.constraints.selection import Constraint
from recsa.engine.motifs.occurrences import Occurrences, anchors_of, marks_of
from recsa.runtime.compiled.arrays import ABSENT, Ints

_Bound = tuple[Constraint, Occurrences]
_BLOCK_MARKS = 3
"""Those of a block of one column: its first column, its last, and the one that residues share."""


class Marks(NamedTuple):
    by_sequence: Ints
    """(sequences, marks)"""
    offsets: Ints
    """Where each block's marks start."""
    ends: Sequence[tuple[int, int]]
    """For each constraint, the marks of its first and its last column."""


def sequence_marks(bound: Sequence[_Bound], sequences: int) -> Marks:
    """A constraint is one block. Those that share a site are a block for each of their columns."""
    blocks: list[Ints] = []
    ends = []
    for _, group in groupby(bound, lambda x: x[0].shared_site or id(x[0])):
        at_site, done = list(group), sum(block.shape[1] for block in blocks)
        if len(at_site) == 1:
            blocks.append(_block(*at_site[0], sequences))
            ends.append((done, done + 1))
            continue
        columns = sorted({column for constraint, _ in at_site for column in constraint.anchors})
        residues = np.full((len(columns), sequences), ABSENT)
        for constraint, occurrences in at_site:
            places = np.searchsorted(columns, constraint.anchors)
            marks = marks_of(constraint.motif, occurrences.boundaries)
            residues[places[:, None], occurrences.sequences] = anchors_of(marks).T
            first, last = (done + _BLOCK_MARKS * places[[0, -1]]).tolist()
            ends.append((first, last))
        blocks += [np.tile(column[:, None], _BLOCK_MARKS) for column in residues]
    offsets = np.array([*accumulate((block.shape[1] for block in blocks), initial=0)])
    return Marks(np.hstack([np.empty((sequences, 0), np.int64), *blocks]), offsets, ends)


def _block(constraint: Constraint, occurrences: Occurrences, sequences: int) -> Ints:
    listed = marks_of(constraint.motif, occurrences.boundaries)
    block = np.full((sequences, len(listed[0])), ABSENT)
    block[occurrences.sequences] = listed
    return block
