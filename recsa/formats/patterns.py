"""A library as a plain table: a name and a pattern on each line."""

import csv
import re

from recsa.errors import RecsaError, located
from recsa.formats.sheets import MOST_TITLE_LINES
from recsa.motifs.library import Entry

_NAME_HEADERS = ("accession", "name", "id")
_PATTERN_HEADERS = ("pattern", "motif", "prosite")
_RANGE = re.compile(r"\(\s*\d+\s*$")


def parse_pattern_table(lines: list[str], name: str) -> list[Entry]:
    """A header, below any title, may name the columns. Without one, a third is the description."""
    filled = [(k, line) for k, line in enumerate(lines, 1) if line.strip(" \t,;")]
    filled = [(k, line) for k, line in filled if not line.lstrip().startswith("#")]
    del filled[: _title_length([line for _, line in filled[:MOST_TITLE_LINES]])]
    delimiter = _delimiter(filled[0][1]) if filled else None
    rows = [(k, _cells(line, delimiter)) for k, line in filled]
    if not rows or len(rows[0][1]) < 2 or rows[0][1][0].startswith((">", "<")):
        raise RecsaError(f"{name}: this is not a prosite.dat, nor a table of names and patterns")
    header = [cell.lower() for cell in rows[0][1]]
    if any(cell in _PATTERN_HEADERS for cell in header):
        del rows[0]
    else:
        header = ["name", "pattern", "description"]
    entries: dict[str, Entry] = {}
    for number, cells in rows:
        with located(f"{name}, line {number}"):
            entry = _entry(dict(zip(header, cells, strict=False)), cells[0])
            if entries.setdefault(entry.accession, entry) is not entry:
                raise RecsaError(f"{entry.accession}: an earlier line has this name")
    if not entries:
        raise RecsaError(f"{name}: the table has no patterns")
    return list(entries.values())


def _title_length(lines: list[str]) -> int:
    """The lines above a header, unless one of them has the two cells of a name and a pattern."""
    for k, line in enumerate(lines):
        delimiter = _delimiter(line)
        cells = {cell.lower() for cell in _cells(line, delimiter)}
        if cells.intersection(_NAME_HEADERS) and cells.intersection(_PATTERN_HEADERS):
            above = (_cells(x, delimiter) for x in lines[:k] if delimiter and delimiter in x)
            return 0 if any(all(row[:2]) and len(row) > 1 for row in above) else k
    return 0


def _delimiter(first_line: str) -> str | None:
    """A tab, or else the first comma or semicolon outside ranges and quotes."""
    found = re.search("[,;]", re.sub(r'\([^()]*\)|"[^"]*"', "", first_line))
    return "\t" if "\t" in first_line else found[0] if found else None


def _cells(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None or delimiter not in line:
        return line.split(maxsplit=1)
    cells: list[str] = []
    for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)):
        if delimiter == "," and cells and _RANGE.search(cells[-1]):
            cells[-1] += f",{cell}"  # The comma of an unquoted x(2,4).
        else:
            cells.append(cell)
    return [cell.strip() for cell in cells]


def _entry(row: dict[str, str], first_cell: str) -> Entry:
    label = next((row[key] for key in _NAME_HEADERS if key in row), first_cell)
    text = next((row[key] for key in _PATTERN_HEADERS if key in row), "")
    if not label or not text:
        raise RecsaError("expected a name and a pattern")
    accession, text = "_".join(label.split()), "".join(text.split()).removesuffix(".")
    entry = Entry(accession, row.get("name", label), row.get("description", ""), text, False)
    with located(label):
        _ = entry.pattern  # Parsed now, so that an error names its line.
    return entry
