"""Sequence names as a format, and the programs that read it, can take them."""

import re
from collections.abc import Iterator, Sequence

from recsa.core.names import free_name
from recsa.engine.alignment.written import Written
from recsa.io.tables import format_table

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


def names_in(kind: str, written: Written) -> list[str]:
    """Unchanged, where they can be."""
    names = written.alignment.names
    if kind not in _UNREAD:
        return list(names)
    is_for_codeml = written.in_codons and kind == "phylip"
    unread, longest = (_UNREAD_BY_CODEML, _CODEML_LENGTH) if is_for_codeml else (_UNREAD[kind], 100)
    # NEXUS does not tell names apart by their case.
    key = str.upper if kind == "nexus" else str
    taken, used, fitted = set(map(key, names)), set(), []
    for name in names:
        fitting = unread.sub("_", name)[:longest]
        if fitting != name or key(name) in used:
            fitting = free_name(fitting, lambda x: key(x) in taken, longest_stem=longest - 10)
        taken.add(key(fitting))
        used.add(key(fitting))
        fitted.append(fitting)
    return fitted


def format_names(written: Sequence[str], names: Sequence[str]) -> Iterator[str]:
    return format_table(("written", "sequence"), zip(written, names, strict=True))
