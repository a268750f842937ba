"""The kinds of value that an option can have: how each is read, and described to users."""

import math
import os
import re
from collections.abc import Callable, Collection, Mapping
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

from recsa.core.choices import check_choice
from recsa.core.errors import RecsaError

CONSTRAINT_KINDS = {
    "pattern": ("P", "a PROSITE pattern that binds every sequence"),
    "regex": ("R", "a regular expression that binds every sequence"),
    "nfa": ("FILE", "an automaton that binds every sequence"),
    "pin": ("PLACES", "stretches that must share columns, such as 'a:10-12 b:14-16'"),
    "bind": ("FILE", "the sites of this table, such as an edited constraints.tsv"),
}
"""Each with a placeholder for its text, and its purpose."""

_PREFIXED = re.compile(rf"({'|'.join(CONSTRAINT_KINDS)})\s*:(.*)", re.IGNORECASE | re.DOTALL)
_WITH_CHAIN = re.compile(r"(.+):([A-Za-z0-9-]{1,8})", re.DOTALL)
_UNITS = {"K": 2**10, "M": 2**20, "G": 2**30, "T": 2**40}
_SIZE = re.compile(r"(\d+(?:\.\d+)?) ?([KMGT])(?:I?B)?", re.IGNORECASE)


class Kind(NamedTuple):
    wanted: str
    """As in "it must be ..."."""
    read: Callable[[Any], Any]
    """From text, or from a value of YAML or Python. A bad one raises ValueError or TypeError."""
    schema: Mapping[str, Any]
    metavar: str = ""


def number(low: float, high: float = math.inf, *, whole: bool = False, metavar: str = "N") -> Kind:
    def read(value: Any) -> float:
        found = float(value.replace(",", ".")) if isinstance(value, str) else value
        if isinstance(found, bool) or not isinstance(found, Real):
            raise TypeError
        if not low <= float(found) <= high or (whole and found % 1):
            raise ValueError
        return int(float(found)) if found % 1 == 0 else float(found)

    schema = {"type": "integer" if whole else "number", "minimum": low}
    limits = f"from {low} up" if high == math.inf else f"from {low} to {high}"
    schema |= {} if high == math.inf else {"maximum": high}
    return Kind(f"a {'whole ' * whole}number {limits}", read, schema, metavar)


def choice(name: str, *values: str) -> Kind:
    def read(value: Any) -> str:
        check_choice(name, value, values)
        return value

    return Kind(f"one of {', '.join(values)}", read, {"enum": list(values)})


def words(metavar: str, known: Collection[str] = ()) -> Kind:
    """A list, or text with commas, semicolons or spaces between the words."""

    def read(value: Any) -> list[str]:
        found = re.findall(r"[^\s,;]+", value if isinstance(value, str) else " ".join(value))
        for word in found if known else ():
            check_choice(metavar.lower(), word, known)
        return found

    return Kind(f"a list of {metavar.lower()}s", read, _LIST, metavar)


def text(metavar: str) -> Kind:
    return Kind("text", _text, {"type": "string"}, metavar)


def parse_bytes(text: str) -> int:
    found = _SIZE.fullmatch(text.strip())
    if not found or not float(found[1]):
        raise RecsaError(f"{text!r} is not an amount of memory, such as 500M or 4G")
    return int(float(found[1]) * _UNITS[found[2].upper()])


def file_and_chain(written: str) -> tuple[str, str]:
    """Of FILE or FILE:CHAIN. A file's own name may have a colon.

    >>> file_and_chain("1lyz.cif:A"), file_and_chain("1lyz.cif")
    (('1lyz.cif', 'A'), ('1lyz.cif', ''))
    """
    found = _WITH_CHAIN.fullmatch(written)
    return (found[1], found[2]) if found and not Path(written).is_file() else (written, "")


def _text(value: Any) -> str:
    """YAML makes a number of a name like 101."""
    return str(value) if type(value) is int else os.fspath(value)


def _switch(value: Any) -> bool:
    """A sheet has text, and so has Snakemake's `--config`."""
    if isinstance(value, bool):
        return value
    if (word := str.lower(value)) not in ("true", "yes", "1", "false", "no", "0"):
        raise ValueError
    return word in ("true", "yes", "1")


def _positive(value: Any) -> float:
    if not (found := number(0).read(value)):
        raise ValueError
    return found


def _size(value: Any) -> str | None:
    return value if value != "" and parse_bytes(str(value)) else None


def _separated(value: Any) -> list[Any]:
    """A list, or text with semicolons between the items."""
    if isinstance(value, str):
        return [item.strip() for item in value.split(";") if item.strip()]
    if not isinstance(value, list | tuple):
        raise TypeError
    return list(value)


def _constraint(item: str | Mapping[str, str]) -> tuple[str, str]:
    """Its kind and its text, from a pattern, from text like ``regex: A+``, or from a mapping."""
    if isinstance(item, str):
        prefixed = _PREFIXED.fullmatch(item.strip())
        item = {prefixed[1].lower(): prefixed[2]} if prefixed else {"pattern": item}
    ((kind, written),) = dict(item).items()
    if kind not in CONSTRAINT_KINDS:
        raise ValueError
    return kind, str.strip(written)


_LIST = {"type": ["array", "string"], "items": {"type": "string"}}

SWITCH = Kind("true or false", _switch, {"type": "boolean"})
SHARE, COUNT = number(0, 1, metavar="SHARE"), number(1, whole=True)
POSITIVE = Kind("a number above 0", _positive, {"type": "number", "exclusiveMinimum": 0}, "N")
SIZE = Kind("an amount of memory, such as 4G", _size, {"type": "string"}, "SIZE")
FILE = Kind("a path", _text, {"type": "string"}, "FILE")
FILES = Kind("a list of paths", lambda x: [*filter(None, map(_text, _separated(x)))], _LIST, "FILE")
FILE_AND_CHAIN = Kind("a path, or PATH:CHAIN", _text, {"type": "string"}, "FILE[:CHAIN]")
NAME_OR_FILE = Kind("a name or a path", _text, {"type": "string"}, "NAME")
CONSTRAINTS = Kind(
    f"a list of items like 'pattern: \"TEXT\"', whose kinds are {', '.join(CONSTRAINT_KINDS)}",
    lambda value: [_constraint(item) for item in _separated(value)],
    _LIST | {"items": {"type": ["object", "string"]}},
)
