"""Constraints as the command line, the config and the sheet give them."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from recsa.constraints.criteria import Pin
from recsa.errors import RecsaError, located, quote
from recsa.motifs.motif import Motif, parse_motif
from recsa.textfiles import read_lines

_PREFIXED = re.compile(r"(pattern|regex|nfa|pin)\s*:(.*)", re.IGNORECASE | re.DOTALL)
_PLACE = re.compile(r"(.+):(\d{1,9})(?:[-\u2013](\d{1,9}))?,?")


class Written(NamedTuple):
    """A pattern, a regex, the path of a file with an automaton, or pinned positions."""

    kind: str
    text: str

    def motif(self) -> Motif:
        if self.kind != "nfa":
            return parse_motif(self.kind, self.text)
        content = "\n".join(read_lines(self.text))
        with located(self.text):
            return parse_motif(self.kind, content, "_".join(Path(self.text).name.split()))

    def parsed(self) -> Motif | Pin:
        return _pin(self.text) if self.kind == "pin" else self.motif()


def split_constraints(entries: str | Iterable[str | Mapping[str, str]]) -> tuple[Written, ...]:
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
        written.append(Written(kind, text.strip()))
    return tuple(written)


def split_words(entries: str | Iterable[str]) -> list[str]:
    """Accessions or formats, given as a list or separated by commas, semicolons or spaces."""
    return re.findall(r"[^\s,;]+", entries if isinstance(entries, str) else " ".join(entries))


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
