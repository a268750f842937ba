"""Sequence names as a format, and the programs that read it, can take them."""

import re
from collections.abc import Iterator, Sequence
from itertools import count

from recsa.formats.tables import format_table

_UNFIT = {
    "phylip": re.compile(r"[^!-~]|[()\[\]:;,']|(?<=.{99}).+"),
    "stockholm": re.compile(r"^#|^//"),
    "nexus": re.compile(r"""[\[\];'"]"""),
}
# NEXUS can quote almost any name, but MrBayes and IQ-TREE take none in quotes.
_UNREAD = _UNFIT | {"nexus": re.compile(r"[^A-Za-z0-9_.]|(?<=.{98}).+")}


def can_hold(kind: str, names: Sequence[str]) -> bool:
    return kind not in _UNFIT or not any(map(_UNFIT[kind].search, names))


def written_names(kind: str, names: Sequence[str]) -> list[str]:
    """Unchanged, where they can be."""
    if kind not in _UNREAD:
        return list(names)
    taken, written = set(names), []
    for name in names:
        fitting = _UNREAD[kind].sub("_", name)
        if fitting != name:
            options = (f"{fitting[:90]}_{k}" if k > 1 else fitting[:100] for k in count(1))
            taken.add(fitting := next(option for option in options if option not in taken))
        written.append(fitting)
    return written


def format_names(written: Sequence[str], names: Sequence[str]) -> Iterator[str]:
    return format_table(("written", "sequence"), zip(written, names, strict=True))
