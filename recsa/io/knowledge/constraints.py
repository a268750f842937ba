"""Constraints as the command line, the config and the sheet give them."""

import re
from pathlib import Path

from recsa.core.errors import RecsaError, located, quote
from recsa.core.numbers import parse_place
from recsa.core.textfiles import read_lines
from recsa.engine.constraints.criteria import Pin, TypedPin
from recsa.engine.constraints.reviewed import Own, SiteRow, SiteTable
from recsa.engine.motifs.motif import Motif, parse_motif
from recsa.io.frames import read_result

_SITE_COLUMNS = ("constraint", "sequence", "start", "end")
_POSITION = re.compile(r"([0-9]{1,9})(?:[.,]0)?")


def read_motif(kind: str, text: str) -> Motif:
    """A pattern, a regex, or the automaton in the file of this name."""
    if kind != "nfa":
        return parse_motif(kind, text)
    content = "\n".join(read_lines(text))
    with located(text):
        return parse_motif(kind, content, "_".join(Path(text).name.split()))


def read_constraint(kind: str, text: str) -> Own:
    if kind == "bind":
        return read_site_table(text)
    return _pin(text) if kind == "pin" else read_motif(kind, text)


def read_site_table(path: str) -> SiteTable:
    """A constraints.tsv, of which the first four columns are enough."""
    rows = []
    for where, cells in read_result(path, _SITE_COLUMNS):
        if missing := [column for column in _SITE_COLUMNS if column not in cells]:
            raise RecsaError(f"{where}: the row has no {missing[0]}")
        numbers = [_POSITION.fullmatch(cells[column]) for column in ("start", "end")]
        if not numbers[0] or not numbers[1]:
            places = f"{quote(cells['start'])} and {quote(cells['end'])}"
            raise RecsaError(f"{where}: start and end must be whole numbers, not {places}")
        span = int(numbers[0][1]) - 1, int(numbers[1][1])
        name = "_".join(cells["constraint"].split())
        rows.append(SiteRow(where, name, cells["sequence"], span, cells.get("match", "")))
    return SiteTable(tuple(rows))


def _pin(text: str) -> Pin:
    stretches = {}
    for place in text.split():
        if not (found := parse_place(place.removesuffix(","))):
            raise RecsaError(f"pin: {quote(place)} is not SEQUENCE:START-END or SEQUENCE:POSITION")
        name, stretch = found
        if name in stretches:
            raise RecsaError(f"pin: {name} is in one pin twice; each site takes its own pin")
        stretches[name] = stretch
    return TypedPin({}, stretches=stretches)
