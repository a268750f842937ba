"""Training examples: two subalignments as a merge meets them, and their right matches."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.engine.posteriors.kernels.cores import core_of
from recsa.engine.posteriors.kernels.subalignments import (
    FIELDS,
    NO_MARKS,
    Subalignment,
    add_sequence,
)
from recsa.runtime.compiled.arrays import ABSENT, Floats, Ints

_NONE = np.empty(0, np.int64)


class Rows(NamedTuple):
    """Some aligned sequences."""

    codes: Ints
    """(sequences, columns), with `ABSENT` for gaps."""
    labels: Ints
    """Columns of two sides with the same label belong together, unless that is `ABSENT`."""


class Example(NamedTuple):
    rows: Floats
    columns: Floats
    """The counts of two cores."""
    right: tuple[Ints, Ints]
    """The rows and the columns that belong together."""
    foreign: tuple[Ints, Ints] = _NONE, _NONE
    """The rows and the columns that are known to belong with none."""


def example_of(first: Rows, second: Rows) -> Example:
    (rows, a), (columns, b) = _core(first), _core(second)
    shared, in_a, in_b = np.intersect1d(a, b, return_indices=True)
    right = in_a[shared != ABSENT], in_b[shared != ABSENT]
    return Example(rows, columns, right)


def _core(side: Rows) -> tuple[Floats, Ints]:
    """Its counts and labels. A sequence weighs less the more others are like it."""
    is_filled = (side.codes != ABSENT).any(axis=0)
    codes, labels = side.codes[:, is_filled], side.labels[is_filled]
    weights = 1 / (identities(codes) ** 2).sum(axis=1).clip(min=1)
    counts = np.zeros((len(labels), FIELDS), np.float32)
    for row, weight in zip(codes, weights / weights.sum(), strict=True):
        columns = np.flatnonzero(row != ABSENT)
        add_sequence(counts, row[columns].astype(np.uint8), columns, float(weight))
    core = core_of(Subalignment(counts, NO_MARKS))
    return core.subalignment.counts, labels[core.columns]


def identities(codes: Ints) -> NDArray[np.float64]:
    """For each two rows, the share of the shorter one's residues that are equal."""
    small, filled = codes.astype(np.int8), codes != ABSENT
    equal = ((small[:, None] == small) & filled).sum(axis=2)
    lengths = filled.sum(axis=1).clip(min=1)
    return equal / np.minimum.outer(lengths, lengths)
