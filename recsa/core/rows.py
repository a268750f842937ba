"""The rows of an alignment, as text and as arrays."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from recsa.core.flat import Ints, Lazy, Pieces
from recsa.core.members import Sequences
from recsa.core.sequences import GAP

_CHARACTERS_AT_ONCE = 2**20


class PlacedRows(Lazy[str]):
    """The rows of some sequences, from the column of each residue. Most of a large alignment is
    gaps, which take no memory in this way.
    """

    def __init__(self, sequences: Sequences, columns: Pieces, width: int) -> None:
        self._residues, self.columns, self._width = sequences.residues, columns, width

    def __len__(self) -> int:
        return len(self._residues)

    def _item(self, k: int) -> str:
        return row_of(self._residues[k], self.columns[k], self._width)

    def __iter__(self) -> Iterator[str]:
        for some in row_chunks(self):
            yield from map(bytes.decode, map(bytes, self.matrix(some)))

    def matrix(self, some: Ints) -> NDArray[np.uint8]:
        letters = "".join(map(self._residues.__getitem__, some.tolist())).encode()
        starts = (np.arange(len(some)) * self._width).repeat(self.columns.lengths[some])
        table = np.full((len(some), self._width), ord(GAP), np.uint8)
        table.ravel()[starts + self.columns.joined(some)] = np.frombuffer(letters, np.uint8)
        return table


def columns_of(row: str) -> NDArray[np.int64]:
    """The column of each residue of a row."""
    return np.flatnonzero(np.frombuffer(row.encode(), np.uint8) != ord(GAP))


def row_of(residues: str, columns: NDArray[np.int64], width: int) -> str:
    """The row that has the residues in these columns."""
    row = np.full(width, ord(GAP), np.uint8)
    row[columns] = np.frombuffer(residues.encode(), np.uint8)
    return row.tobytes().decode()


def spelled_row(row: str, letters: str, width: int = 1) -> str:
    """`row` with `width` of the `letters` in place of each residue."""
    spelled = np.full((len(row), width), ord(GAP), np.uint8)
    spelled[columns_of(row)] = np.frombuffer(letters.encode(), np.uint8).reshape(-1, width)
    return spelled.tobytes().decode()


def as_matrix(rows: Sequence[str]) -> NDArray[np.uint8]:
    """The rows' characters as (sequences, columns)."""
    return np.frombuffer("".join(rows).encode(), np.uint8).reshape(len(rows), len(rows[0]))


def matrix_of(rows: Sequence[str], some: Ints) -> NDArray[np.uint8]:
    """`as_matrix` for some of the rows."""
    if isinstance(rows, PlacedRows):
        return rows.matrix(some)
    return as_matrix([rows[k] for k in some.tolist()])


def columns_in(rows: Sequence[str], some: Ints) -> Ints:
    """The column of each residue of some rows."""
    if isinstance(rows, PlacedRows):
        return rows.columns.joined(some)
    return np.nonzero(matrix_of(rows, some) != ord(GAP))[1]


def row_chunks(rows: Sequence[str], among: Ints | None = None) -> list[Ints]:
    """The numbers of all rows, or of those `among`, in parts that are small enough for a matrix."""
    numbers, step = np.arange(len(rows)) if among is None else among, rows_at_once(len(rows[0]))
    return [numbers[start : start + step] for start in range(0, len(numbers), step)]


def identities(rows: NDArray[np.uint8], row: NDArray[np.uint8]) -> NDArray[np.float64]:
    """Of each of the `rows` with one `row`, in the columns that both fill."""
    is_shared = (rows != ord(GAP)) & (row != ord(GAP))
    return np.asarray(((rows == row) & is_shared).sum(axis=1) / is_shared.sum(axis=1).clip(min=1))


def rows_at_once(width: int) -> int:
    """How many rows to turn into one array, so that a large alignment is never copied whole."""
    return _CHARACTERS_AT_ONCE // (width + 1) + 1
