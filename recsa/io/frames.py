"""The one reader of tables: as recsa writes them, as spreadsheets save them, as people type them.

Every cell is read as text. pandas loads only when a table is read.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from io import StringIO
from typing import TYPE_CHECKING, NamedTuple

from recsa.core.errors import RecsaError
from recsa.core.textfiles import Source, read_lines, source_name
from recsa.io.tables import parse_cell

if TYPE_CHECKING:
    from pandas import DataFrame

_DELIMITERS = "\t,;| "
MOST_TITLE_LINES = 20
_MOST_CELLS = 5 * 10**7


class Header(NamedTuple):
    line: int
    """Counted from 0."""
    delimiter: str
    columns: list[str]
    """In lower case, with underscores between words."""


class Table(NamedTuple):
    source: str
    header_line: int
    frame: "DataFrame"
    """Indexed by line number, with the columns that have names and the rows that have cells."""

    @property
    def where(self) -> str:
        """The header's file and line."""
        return f"{self.source}, line {self.header_line}"

    def rows(self) -> Iterator[tuple[str, dict[str, str]]]:
        """Each row's file and line, and its cells that are not empty."""
        columns = self.frame.columns.tolist()
        for number, cells in zip(self.frame.index, self.frame.to_numpy().tolist(), strict=True):
            filled = {column: cell for column, cell in zip(columns, cells, strict=True) if cell}
            yield f"{self.source}, line {number}", filled


def read_frame(path: Source, expected: Collection[str], *, comments: bool = True) -> Table:
    lines = ["" if comments and line.startswith("#") else line for line in read_lines(path)]
    return parse_frame(lines, source_name(path), expected)


def parse_frame(lines: Sequence[str], source: str, expected: Collection[str]) -> Table:
    """The header is the first line that names the most `expected` columns; a title is skipped."""
    header = find_header(lines, [[column] for column in expected])
    if header is None:
        raise RecsaError(f"{source}: the table is empty")
    names = header.columns
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise RecsaError(f"{source}, line {header.line + 1}: the column {twice[0]!r} appears twice")
    frame = split_cells(lines, header.line + 1, header.delimiter, source, len(names))
    named = [k for k, name in enumerate(names) if name]
    unnamed = frame.drop(columns=named)
    for number, cells in zip(unnamed.index, unnamed.to_numpy().tolist(), strict=True):
        if cell := next(filter(None, cells), None):
            raise RecsaError(f"{source}, line {number}: {cell!r} is in a column without a name")
    return Table(source, header.line + 1, frame[named].set_axis([*filter(None, names)], axis=1))


def read_result(
    path: Source, required: Sequence[str], *, comments: bool = True
) -> list[tuple[str, dict[str, str]]]:
    """The rows of a table that recsa wrote, and that a user may have edited."""
    table = read_frame(path, required, comments=comments)
    if missing := [column for column in required if column not in table.frame]:
        raise RecsaError(
            f"{table.where}: expected a header with {', '.join(required)}; {missing[0]} is missing"
        )
    return [(where, {k: parse_cell(x) for k, x in row.items()}) for where, row in table.rows()]


def find_header(lines: Sequence[str], expected: Sequence[Collection[str]]) -> Header | None:
    """The first line, near the top, that has a name out of most of the `expected` sets."""
    filled = [k for k, line in enumerate(lines) if line.strip(" \t,;")][:MOST_TITLE_LINES]
    readings = [Header(k, mark, _names(lines[k], mark)) for k in filled for mark in _DELIMITERS]

    def named(header: Header) -> int:
        return sum(not set(header.columns).isdisjoint(names) for names in expected)

    return max(readings, key=named, default=None)


def _names(line: str, delimiter: str) -> list[str]:
    cells = cells_of((line.strip() if delimiter == " " else line)[:10_000], delimiter)
    return [re.sub(r"[\s-]+", "_", cell.lower()) for cell in cells]


def cells_of(line: str, delimiter: str) -> list[str]:
    """Without their quotes. This is for tables too large to hold, whose rows are one line each."""
    cells = re.findall(f"({_cell(delimiter)}){re.escape(delimiter)}", line + delimiter)
    return [cell.strip().strip('"').strip() for cell in cells]


def _cell(delimiter: str) -> str:
    """A regex for one cell, which may start with a quoted part."""
    return f' *+(?:"(?:[^"]|"")*+"|(?!"))[^{re.escape(delimiter)}]*+'


def split_cells(
    lines: Sequence[str],
    start: int,
    delimiter: str,
    source: str,
    least_columns: int = 1,
    *,
    multiline: bool = True,
) -> "DataFrame":
    """The stripped cells of the lines from `start` that have any, indexed by line number.

    A quote that is never closed ends with its line. Without `multiline`, every quote does.
    """
    import pandas as pd

    body = [line.strip() if delimiter == " " else line for line in lines[start:]]
    if not multiline:
        closed = re.compile(f"{_cell(delimiter)}(?:{re.escape(delimiter)}{_cell(delimiter)})*+")
        body = [x if '"' not in x or closed.fullmatch(x) else x + '"' for x in body]
    text = "\n".join(body)
    # A row that goes on over several lines has no more delimiters than its lines have together.
    counts = [line.count(delimiter) for line in body]
    width = max([least_columns, *(count + 1 for count in counts)])
    width += sum(n for n, line in zip(counts, body, strict=True) if line.count('"') % 2)
    if width * len(body) > _MOST_CELLS:
        raise RecsaError(f"{source}: the table has over {_MOST_CELLS:,} cells")
    try:
        frame = pd.read_csv(
            StringIO(f"{delimiter.join('_' * width)}\n{text}\n"),
            sep=delimiter,
            header=None,
            dtype=str,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        ).iloc[1:]
    except pd.errors.ParserError as error:
        if not multiline:
            raise RecsaError(f"{source}: this is not a table: {error}") from None
        return split_cells(lines, start, delimiter, source, least_columns, multiline=False)
    heights = 1 + frame.apply(lambda column: column.str.count("\n")).sum(axis=1).astype(int)
    frame.index = pd.Index(start + 1 + heights.cumsum() - heights)
    frame = frame.apply(lambda column: column.str.strip())
    return frame[(frame != "").any(axis=1)]
