"""A library as a plain table: a name and a pattern on each line."""

import re

from recsa.core.errors import RecsaError, located
from recsa.engine.motifs.library import Entry
from recsa.io.frames import find_header, split_cells

_NAME_HEADERS = ("accession", "name", "id")
_PATTERN_HEADERS = ("pattern", "motif", "prosite")
_RANGE = re.compile(r"\(\s*\d+\s*$")


def parse_pattern_table(lines: list[str], name: str) -> list[Entry]:
    """A header, below any title, may name the columns. Without one, a third is the description."""
    lines = ["" if x.lstrip().startswith("#") or not x.strip(" \t,;") else x for x in lines]
    start = _title_length(lines)
    first = next(filter(None, lines[start:]), "")
    rows = []
    if not first.lstrip().startswith((">", "<")):
        delimiter = _delimiter(first)
        frame = split_cells(lines, start, delimiter, name)
        # A cell can go on in the next line, but not if that looks like a row of its own.
        swallowed = re.compile(r"\n.*\S[\s,;]+\S*[\])A-Zx]-[\[{A-Zx]")
        if any(map(swallowed.search, frame.to_numpy().ravel())):
            frame = split_cells(lines, start, delimiter, name, multiline=False)
        for number, cells in zip(frame.index, frame.to_numpy().tolist(), strict=True):
            line = lines[number - 1]
            rows.append(
                (number, _joined_ranges(cells) if delimiter in line else line.split(None, 1))
            )
    if not rows or len(rows[0][1]) < 2:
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
    header = find_header(lines, [_NAME_HEADERS, _PATTERN_HEADERS])
    if not header or any(
        set(header.columns).isdisjoint(x) for x in (_NAME_HEADERS, _PATTERN_HEADERS)
    ):
        return 0
    if header.delimiter == " ":
        return header.line if len(lines[header.line].split()) == 2 else 0
    above = (line.split(header.delimiter) for line in lines[: header.line])
    return 0 if any(len(x) > 1 and x[0].strip() and x[1].strip() for x in above) else header.line


def _delimiter(first_line: str) -> str:
    """A tab, or else the first comma or semicolon outside ranges and quotes."""
    found = re.search("[,;]", re.sub(r'\([^()]*\)|"[^"]*"', "", first_line))
    return found[0] if found and "\t" not in first_line else "\t"


def _joined_ranges(cells: list[str]) -> list[str]:
    """The comma of an unquoted x(2,4) parts no cells."""
    joined: list[str] = []
    for cell in cells:
        if joined and cell and _RANGE.search(joined[-1]):
            joined[-1] += f",{cell}"
        else:
            joined.append(cell)
    return joined


def _entry(row: dict[str, str], first_cell: str) -> Entry:
    label = next((row[key] for key in _NAME_HEADERS if key in row), first_cell)
    text = next((row[key] for key in _PATTERN_HEADERS if key in row), "")
    if not label or not text:
        raise RecsaError("expected a name and a pattern")
    accession, text = "_".join(label.split()), "".join(text.split()).removesuffix(".")
    name, description = (
        " ".join(x.split()) for x in (row.get("name", label), row.get("description", ""))
    )
    entry = Entry(accession, name, description, text, False)
    with located(label):
        _ = entry.pattern  # Parsed now, so that an error names its line.
    return entry
