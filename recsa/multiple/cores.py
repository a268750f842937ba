"""Compares two subalignments by their cores, and then by what those leave over."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import ABSENT, Floats, Ints
from recsa.multiple.kernels.cores import LIKELY, counts_in, filled_columns, find_pockets
from recsa.multiple.kernels.counts import FIRST, LAST, PRESENT
from recsa.multiple.kernels.posteriors import CUTOFF
from recsa.multiple.kernels.sparse import Sparse, Term, spread, weighted_sum
from recsa.multiple.model import Counted

_LEAST_FILLED = 0.25
"""A column belongs to the core if over this share of the sequences fill it."""
_LEAST_IN_POCKET = 0.3
"""Less probable matches would only spread unrelated insertions over more columns."""


class Core(NamedTuple):
    """A subalignment without its sparse columns."""

    counted: Counted
    marks: Ints
    columns: Ints
    """Where its own stand in the whole."""
    whole: Floats
    """The counts of all columns."""

    @staticmethod
    def of(counts: Floats, marks: Ints) -> "Core":
        columns = filled_columns(counts, marks, _LEAST_FILLED)
        if len(columns) == len(counts):
            return Core(Counted(counts), marks, columns, counts)
        if len(marks):
            marks = np.where(marks == ABSENT, ABSENT, columns.searchsorted(marks))
        return Core(Counted(counts_in(counts, columns)), marks, columns, counts)


def whole_posteriors(
    matrix: Sparse, rows: Core, columns: Core, posteriors: Callable[[Floats, Floats], Sparse]
) -> Sparse:
    """From the `matrix` of two cores to that of their subalignments, with the `posteriors` of each
    pocket. So an exon or a domain that few sequences have is aligned too.
    """
    if rows.counted.counts is rows.whole and columns.counted.counts is columns.whole:
        return matrix
    height, width = len(rows.whole), len(columns.whole)
    matrix = spread(matrix, rows.columns, height, columns.columns)
    bounds, unmatched_rows, unmatched_columns = find_pockets(
        matrix, rows.columns, columns.columns, width
    )
    for top, bottom, left, right in bounds.tolist():
        own_rows = top + np.flatnonzero(unmatched_rows[top:bottom] > LIKELY)
        own_columns = left + np.flatnonzero(unmatched_columns[left:right] > LIKELY)
        found = posteriors(_on_their_own(rows, own_rows), _on_their_own(columns, own_columns))
        found = spread(found, own_rows, height, own_columns)
        found.values[:] *= unmatched_rows.repeat(np.diff(found.starts))
        found.values[:] *= unmatched_columns[found.columns]
        found.values[found.values < _LEAST_IN_POCKET] = 0
        staying = np.arange(width)
        matrix = weighted_sum(
            Term(matrix, staying, 1.0), Term(found, staying, 1.0), width, CUTOFF / 2
        )
    return matrix


def _on_their_own(core: Core, columns: Ints) -> Floats:
    """The counts of some columns, as a subalignment of just the sequences that have them."""
    counts = core.whole[columns]
    counts[:, FIRST] = counts[:, LAST] = 0
    present = counts[:, PRESENT]
    is_sparse = core.columns.searchsorted(columns) == core.columns.searchsorted(columns, "right")
    counts[0, FIRST] = counts[-1, LAST] = (present[is_sparse] if is_sparse.any() else present).max()
    return counts
