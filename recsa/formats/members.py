"""Families as lists of ids: a table of family and id, as MMseqs2 writes it."""

import re
from collections import defaultdict
from collections.abc import Container

from recsa.errors import RecsaError, quote
from recsa.textfiles import Source, iter_lines

_HEADERS = ("family", "cluster", "representative")


def read_members(path: Source, wanted: Container[str] | None = None) -> dict[str, list[str]]:
    """Each family's ids, in the table's order. A header is optional."""
    members: dict[str, list[str]] = defaultdict(list)
    first = True
    for number, line in enumerate(iter_lines(path), 1):
        if not line.strip(" \t,;") or line.startswith("#"):
            continue
        cells = line.split("\t") if "\t" in line else re.split(r" *[ ,;] *", line.strip())
        cells = [text for cell in cells if (text := cell.strip().strip('"'))]
        if len(cells) != 2:
            raise RecsaError(
                f"{path}, line {number}: expected a family and an id: {quote(line, 60)}"
            )
        is_header, first = first and cells[0].lower() in _HEADERS, False
        if not is_header and (wanted is None or cells[0] in wanted):
            members[cells[0]].append(cells[1])
    return members
