"""Constraints as the command line, the config and the sheet give them."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from recsa.errors import located
from recsa.motifs.motif import Motif, parse_motif
from recsa.textfiles import read_lines

_PREFIXED = re.compile(r"(pattern|regex|nfa)\s*:(.*)", re.IGNORECASE)


class Written(NamedTuple):
    """A pattern, a regex, or the path of a file with an automaton."""

    kind: str
    text: str

    def motif(self) -> Motif:
        if self.kind != "nfa":
            return parse_motif(self.kind, self.text)
        content = "\n".join(read_lines(self.text))
        with located(self.text):
            return parse_motif(self.kind, content, "_".join(Path(self.text).name.split()))


def parse_constraints(entries: Iterable[str | Mapping[str, str]]) -> tuple[Written, ...]:
    """Check entries that are each a pattern, text like ``regex: A+``, or a mapping like that."""
    parsed = []
    for entry in entries:
        if not isinstance(entry, str):
            ((kind, text),) = entry.items()
        elif prefixed := _PREFIXED.fullmatch(entry.strip()):
            kind, text = prefixed[1].lower(), prefixed[2]
        else:
            kind, text = "pattern", entry
        parsed.append(Written(kind, text.strip()))
        parsed[-1].motif()
    return tuple(parsed)
