"""Writes tab-separated tables with a header, and JSON.

A spreadsheet runs a cell that starts with ``=``, ``+``, ``-`` or ``@``, and strips a leading
quote. Such text gets an apostrophe in front, which `parse_cell` takes off again.
"""

import json
import re
from collections.abc import Iterable, Iterator, Sequence

_BREAKS = re.compile(r"[\t\r\n]")
_ACTIVE = re.compile(r"""(?!-\d+(\.\d+)?$)'*[=+\-@"]""")
_SUSPECT = re.compile(r"""\t['=+\-@"]|[\r\n]""")


def format_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    yield "\t".join(map(format_cell, header)) + "\n"
    for row in rows:
        line = "\t".join(map(str, row))
        is_plain = line.count("\t") == len(row) - 1 and not _SUSPECT.search(f"\t{line}")
        yield (line if is_plain else "\t".join(map(format_cell, row))) + "\n"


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
