"""The rows of an alignment, as text and as arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from recsa.core.sequences import GAP

_CHARACTERS_AT_ONCE = 2**20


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


def identities(rows: NDArray[np.uint8], row: NDArray[np.uint8]) -> NDArray[np.float64]:
    """Of each of the `rows` with one `row`, in the columns that both fill."""
    is_shared = (rows != ord(GAP)) & (row != ord(GAP))
    return np.asarray(((rows == row) & is_shared).sum(axis=1) / is_shared.sum(axis=1).clip(min=1))


def rows_at_once(width: int) -> int:
    """How many rows to turn into one array, so that a large alignment is never copied whole."""
    return _CHARACTERS_AT_ONCE // (width + 1) + 1
