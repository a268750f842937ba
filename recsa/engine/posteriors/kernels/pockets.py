"""Pockets: where two cores' likely matches leave columns over on both sides.

These are compared on their own. So an exon or a domain that few sequences have is aligned too.
"""

from typing import NamedTuple

import numpy as np

from recsa.engine.posteriors.constants import CUTOFF, LEAST_IN_POCKET, LEAST_POCKET
from recsa.engine.posteriors.kernels.cores import Core
from recsa.engine.posteriors.kernels.sparse import Sparse, Term, entries, spread, weighted_sum
from recsa.engine.posteriors.kernels.subalignments import (
    FIRST,
    LAST,
    PRESENT,
    Subalignment,
    copy_column,
)
from recsa.runtime.compiled.arrays import ABSENT, Floats, Ints
from recsa.runtime.compiled.cache import helper, inlined

_LIKELY = 0.5
"""Matches that are more probable than this never cross."""


class Pockets(NamedTuple):
    bounds: Ints
    """For each, the start and stop of its rows, and those of its columns."""
    unmatched_rows: Floats
    unmatched_columns: Floats
    """The probability of having no match in the other's core."""


@helper
def find_pockets(matrix: Sparse, rows: Core, columns: Core) -> Pockets:
    """Those with several columns outside a core. The matrix is by the columns of the whole."""
    height, width = len(rows.places) - 1, len(columns.places) - 1
    bounds = np.empty((height // LEAST_POCKET + 1, 4), np.int64)
    unmatched = np.empty(height + width, np.float32)
    for k in range(height + width):
        unmatched[k] = 1
    for i in range(height):
        for entry in entries(matrix, i):
            unmatched[i] -= matrix.values[entry]
            unmatched[height + matrix.columns[entry]] -= matrix.values[entry]
    count = top = left = 0
    for i in range(height + 1):
        j = ABSENT if i < height else width
        for entry in entries(matrix, min(i, height - 1)):
            j = matrix.columns[entry] if i < height and matrix.values[entry] > _LIKELY else j
        if j < left:
            continue
        sparse_rows = i - top - (rows.places[i] - rows.places[top])
        sparse_columns = j - left - (columns.places[j] - columns.places[left])
        if min(i - top, j - left, max(sparse_rows, sparse_columns)) >= LEAST_POCKET:
            left_over = _count_likely(unmatched, top, i)
            if min(left_over, _count_likely(unmatched, height + left, height + j)) >= LEAST_POCKET:
                bounds[count, 0], bounds[count, 1] = top, i
                bounds[count, 2], bounds[count, 3] = left, j
                count += 1
        top, left = i + 1, j + 1
    return Pockets(bounds[:count], unmatched[:height], unmatched[height:])


@inlined
def _count_likely(probabilities: Floats, start: int, stop: int) -> int:
    count = 0
    for j in range(start, stop):
        count += probabilities[j] > _LIKELY
    return count


@helper
def left_over(
    whole: Subalignment, core: Core, unmatched: Floats, start: int, stop: int, fields: int
) -> tuple[Subalignment, Ints]:
    """One side of a pocket, as a subalignment of just the sequences that have it; and its
    columns.
    """
    columns, count = np.empty(stop - start, np.int64), 0
    for j in range(start, stop):
        columns[count], count = j, count + (unmatched[j] > _LIKELY)
    counts, columns = np.empty((count, fields), np.float32), columns[:count]
    most = most_outside = np.float32(0)
    for k in range(count):
        copy_column(counts, k, whole.counts, columns[k])
        counts[k, FIRST] = counts[k, LAST] = 0
        most = max(most, counts[k, PRESENT])
        if core.places[columns[k]] == core.places[columns[k] + 1]:
            most_outside = max(most_outside, counts[k, PRESENT])
    counts[0, FIRST] = counts[-1, LAST] = most_outside if most_outside else most
    return Subalignment(counts, whole.marks[:0]), columns


@helper
def with_pocket(
    matrix: Sparse, pockets: Pockets, found: Sparse, rows: Ints, columns: Ints
) -> Sparse:
    """Add what was `found` for a pocket's `rows` and `columns`, as far as these had no match."""
    height, width = len(pockets.unmatched_rows), len(pockets.unmatched_columns)
    found, staying = spread(found, rows, height, columns), np.empty(width, np.int64)
    for j in range(width):
        staying[j] = j
    for i in rows:
        for entry in entries(found, i):
            value = found.values[entry] * pockets.unmatched_rows[i]
            value *= pockets.unmatched_columns[found.columns[entry]]
            found.values[entry] = value if value >= LEAST_IN_POCKET else 0
    return weighted_sum(Term(matrix, staying, 1.0), Term(found, staying, 1.0), width, CUTOFF / 2)
