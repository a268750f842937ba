"""The part of the table of two subalignments in which every path keeps the constraints.

A subalignment's *marks* say where its constraints lie. Block c has
``marks[offsets[c]:offsets[c + 1]]``: its first column, its last column, and the column of
each residue of a fixed-length element. They are `ABSENT` where no sequence of the subalignment has
them.

Every subalignment has its blocks in the constraints' order and without overlap, even blocks that no
sequence carries together. Any two subalignments can therefore be merged.
"""

import numpy as np

from recsa.runtime.compiled.arrays import ABSENT, Ints
from recsa.runtime.compiled.cache import inlined, kernel

# A band has, for each row, the columns that a path may visit and those it may reach diagonally.
LOW, HIGH, MATCH_LOW, MATCH_HIGH = 0, 1, 2, 3


@kernel
def make_band(rows: Ints, columns: Ints, offsets: Ints, height: int, width: int) -> Ints:
    """The band for subalignments with the marks `rows` and `columns`: (height + 1, 4)."""
    band = np.empty((height + 1, 4), np.int64)
    for i in range(height + 1):
        band[i, LOW], band[i, HIGH], band[i, MATCH_LOW], band[i, MATCH_HIGH] = 0, width, 1, width
    for block in range(len(offsets) - 1):
        for other in range(len(offsets) - 1 if rows[offsets[block]] != ABSENT else 0):
            p, q = offsets[block], offsets[other]
            if columns[q] == ABSENT:
                continue
            if block < other:
                _rows_first(band, rows[p + 1] + 1, columns[q])
            elif block > other:
                _columns_first(band, rows[p], columns[q + 1] + 1)
            else:
                for edge in range(2):
                    _rows_first(band, rows[p + edge] + edge, columns[p + edge] + edge)
                    _columns_first(band, rows[p + edge] + edge, columns[p + edge] + edge)
                for pin in range(p + 2, offsets[block + 1]):
                    i, j = rows[pin], columns[pin]
                    if i != ABSENT and j != ABSENT:
                        # Only the diagonal step joins what is left of the two rows.
                        band[i, HIGH] = min(band[i, HIGH], j)
                        band[i + 1, LOW] = max(band[i + 1, LOW], j + 1)
    close_band(band)
    return band


@inlined
def keep_apart(band: Ints, rows: Ints, columns: Ints, prefers_rows: bool) -> None:
    """Narrow the band so that one of two spans comes wholly first, if it leaves a way to."""
    allows_rows = band[rows[1], LOW] <= columns[0]
    allows_columns = band[rows[0], HIGH] >= columns[1]
    if allows_rows and (prefers_rows or not allows_columns):
        _rows_first(band, rows[1], columns[0])
    elif allows_columns:
        _columns_first(band, rows[0], columns[1])
    close_band(band)


@inlined
def close_band(band: Ints) -> None:
    """Leave only what lies on a whole path."""
    height = len(band) - 1
    for i in range(height - 1, -1, -1):
        for bound in (HIGH, MATCH_HIGH):
            band[i, bound] = min(band[i, bound], band[i + 1, bound])
    for i in range(1, height + 1):
        band[i, LOW] = max(band[i, LOW], band[i - 1, LOW])
        lowest = max(band[i, MATCH_LOW], band[i - 1, MATCH_LOW])
        band[i, MATCH_LOW] = max(lowest, band[i, LOW], band[i - 1, LOW] + 1)
        band[i, MATCH_HIGH] = min(band[i, MATCH_HIGH], band[i, HIGH], band[i - 1, HIGH] + 1)


@inlined
def _rows_first(band: Ints, i: int, j: int) -> None:
    """The first i columns of one subalignment all come before column j of the other."""
    if i:
        band[i - 1, HIGH] = min(band[i - 1, HIGH], j)
    band[i, MATCH_HIGH] = min(band[i, MATCH_HIGH], j)


@inlined
def _columns_first(band: Ints, i: int, j: int) -> None:
    """The first j columns of the other subalignment all come before column i of the one."""
    band[i + 1, LOW] = max(band[i + 1, LOW], j)
    band[i + 1, MATCH_LOW] = max(band[i + 1, MATCH_LOW], j + 1)
