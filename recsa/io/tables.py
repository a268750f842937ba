"""Writes tab-separated tables with a header, and JSON.

A spreadsheet runs a cell that starts with ``=``, ``+``, ``-`` or ``@``, and strips a leading
quote. Such text gets an apostrophe in front, which `parse_cell` takes off again.
"""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

_BREAKS = re.compile(r"[\t\r\n]")
_ACTIVE = re.compile(r"""(?!-\d+(\.\d+)?$)'*[=+\-@"]""")
_SUSPECT = re.compile(r"""\t['=+\-@"]|\r""")
_ROWS_AT_ONCE = 1000


def format_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    yield "\t".join(map(format_cell, header)) + "\n"
    template, waiting = "\t".join(["%s"] * len(header)) + "\n", iter(rows)
    while some := list(map(tuple, islice(waiting, _ROWS_AT_ONCE))):
        text = "".join(map(template.__mod__, some))
        cells = text.replace("\n", "\t")
        if cells.count("\t") != len(some) * len(header) or _SUSPECT.search(f"\t{cells}"):
            text = "".join("\t".join(map(format_cell, row)) + "\n" for row in some)
        yield text


def format_cell(value: object) -> str:
    if not isinstance(value, str):
        return str(value)
    text = _BREAKS.sub(" ", value)
    return "'" + text if _ACTIVE.match(text) else text


def parse_cell(text: str) -> str:
    return text[1:] if text[:1] == "'" and _ACTIVE.match(text) else text


def format_number(value: float) -> str:
    """A score without exponent or trailing zeros."""
    return str(value) if isinstance(value, int) else f"{value:.6f}".rstrip("0").rstrip(".")


def format_json(value: object) -> str:
    return json.dumps(value, indent=1, ensure_ascii=False) + "\n"
