"""Tables as spreadsheets save them."""

import csv
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from recsa.errors import RecsaError
from recsa.textfiles import Source, read_lines

MOST_TITLE_LINES = 20


class Sheet(NamedTuple):
    where: str
    """The header's file and line."""
    header: list[str]
    """In lower case, with underscores between words."""
    rows: list[tuple[str, dict[str, str]]]
    """Each row's file and line, and its cells that are not empty."""


def read_sheet(path: Source, required: Collection[str]) -> Sheet:
    """The header is the first line that names the most `required` columns; a title is skipped."""
    lines = ["" if line.startswith("#") else line for line in read_lines(path)]
    filled = [k for k, line in enumerate(lines) if line.strip(" \t,;")]
    if not filled:
        raise RecsaError(f"{path}: the sheet is empty")
    readings = [
        (k, mark, [_column(cell) for cell in _split(lines[k], mark)])
        for k in filled[:MOST_TITLE_LINES]
        for mark in "\t,;| "
    ]
    start, mark, header = max(readings, key=lambda x: len(set(required).intersection(x[2])))
    where = f"{path}, line {start + 1}"
    if twice := [name for name in header if name and header.count(name) > 1]:
        raise RecsaError(f"{where}: the column {twice[0]!r} appears twice")
    return Sheet(where, header, list(_rows(path, lines, start, mark, header)))


def _split(line: str, mark: str) -> list[str]:
    return next(csv.reader([line[:10_000]], delimiter=mark, skipinitialspace=True))


def _column(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", cell.strip().lower())


def _rows(
    path: Source, lines: list[str], start: int, mark: str, header: list[str]
) -> Iterator[tuple[str, dict[str, str]]]:
    rest = (line.strip() + "\n" if mark == " " else line + "\n" for line in lines[start + 1 :])
    reader = csv.reader(rest, delimiter=mark, skipinitialspace=True, strict=False)
    try:
        for cells in reader:
            where, row = f"{path}, line {start + 1 + reader.line_num}", {}
            for column, cell in enumerate(map(str.strip, cells)):
                if cell and (column >= len(header) or not header[column]):
                    raise RecsaError(f"{where}: {cell!r} is in a column without a name")
                if cell:
                    row[header[column]] = cell
            if row:
                yield where, row
    except csv.Error as error:
        raise RecsaError(f"{path}, line {start + 1 + reader.line_num}: {error}") from None
