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
_UNREAD = _UNFIT | {
    "nexus": re.compile(r"[^A-Za-z0-9_.]|(?<=.{98}).+"),
    "phylip": re.compile(f'{_UNFIT["phylip"].pattern}|"'),
}
_CODEML_LENGTH = 95
"""The longest name that version 4.9j reads. In its trees, `#` and `$` label branches."""
_UNREAD_BY_CODEML = re.compile(f"{_UNREAD['phylip'].pattern}|[#$=]")


def can_hold(kind: str, names: Sequence[str]) -> bool:
    return kind not in _UNFIT or not any(map(_UNFIT[kind].search, names))


def written_names(kind: str, names: Sequence[str], in_codons: bool = False) -> list[str]:
    """Unchanged, where they can be."""
    if kind not in _UNREAD:
        return list(names)
    is_for_codeml = in_codons and kind == "phylip"
    unread, longest = (_UNREAD_BY_CODEML, _CODEML_LENGTH) if is_for_codeml else (_UNREAD[kind], 100)
    # NEXUS does not tell names apart by their case.
    key = str.upper if kind == "nexus" else str
    taken, used, written = set(map(key, names)), set(), []
    for name in names:
        fitting = unread.sub("_", name)[:longest]
        if fitting != name or key(name) in used:
            options = (f"{fitting[: longest - 10]}_{k}" if k > 1 else fitting for k in count(1))
            fitting = next(option for option in options if key(option) not in taken)
        taken.add(key(fitting))
        used.add(key(fitting))
        written.append(fitting)
    return written


def format_names(written: Sequence[str], names: Sequence[str]) -> Iterator[str]:
    return format_table(("written", "sequence"), zip(written, names, strict=True))
