"""Constraints as the command line, the config and the sheet give them."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from recsa.constraints.criteria import Pin
from recsa.constraints.reviewed import Own, SiteRow, SiteTable
from recsa.errors import RecsaError, located, quote
from recsa.formats.frames import read_result
from recsa.motifs.motif import Motif, parse_motif
from recsa.textfiles import read_lines

_PREFIXED = re.compile(r"(pattern|regex|nfa|pin|bind)\s*:(.*)", re.IGNORECASE | re.DOTALL)
_SITE_COLUMNS = ("constraint", "sequence", "start", "end")
_POSITION = re.compile(r"([0-9]{1,9})(?:[.,]0)?")
_PLACE = re.compile(r"(.+):(\d{1,9})(?:[-\u2013](\d{1,9}))?,?")


class ConstraintText(NamedTuple):
    """A pattern, a regex, pinned positions, or the path of an automaton or of a table of sites."""

    kind: str
    text: str

    def motif(self) -> Motif:
        if self.kind != "nfa":
            return parse_motif(self.kind, self.text)
        content = "\n".join(read_lines(self.text))
        with located(self.text):
            return parse_motif(self.kind, content, "_".join(Path(self.text).name.split()))

    @property
    def is_file(self) -> bool:
        return self.kind in ("nfa", "bind")

    def parsed(self) -> Own:
        if self.kind == "bind":
            return read_site_table(self.text)
        return _pin(self.text) if self.kind == "pin" else self.motif()


def split_constraints(
    entries: str | Iterable[str | Mapping[str, str]],
) -> tuple[ConstraintText, ...]:
    """Each entry is a pattern, text like ``regex: A+``, or a mapping like that.

    In one string, semicolons separate the entries.
    """
    written = []
    if isinstance(entries, str):
        entries = [entry for entry in entries.split(";") if entry.strip()]
    for entry in entries:
        if not isinstance(entry, str):
            ((kind, text),) = entry.items()
        elif prefixed := _PREFIXED.fullmatch(entry.strip()):
            kind, text = prefixed[1].lower(), prefixed[2]
        else:
            kind, text = "pattern", entry
        written.append(ConstraintText(kind, text.strip()))
    return tuple(written)


def split_words(entries: str | Iterable[str]) -> list[str]:
    """Accessions or formats, given as a list or separated by commas, semicolons or spaces."""
    return re.findall(r"[^\s,;]+", entries if isinstance(entries, str) else " ".join(entries))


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
    spans = {}
    for place in text.split():
        found = _PLACE.fullmatch(place)
        if not found:
            raise RecsaError(f"pin: {quote(place)} is not SEQUENCE:START-END or SEQUENCE:POSITION")
        if found[1] in spans:
            raise RecsaError(f"pin: {found[1]} is in one pin twice; each site takes its own pin")
        spans[found[1]] = int(found[2]) - 1, int(found[3] or found[2])
    return Pin(spans)
