"""Tab-separated tables with a header, and JSON.

A spreadsheet runs a cell that starts with ``=``, ``+``, ``-`` or ``@``, and strips a leading
quote. Such text gets an apostrophe in front, which `read_table` takes off again.
"""

import json
import re
from collections.abc import Iterable, Iterator, Sequence

from recsa.errors import RecsaError
from recsa.textfiles import Source, read_lines

_BREAKS = re.compile(r"[\t\r\n]")
_ACTIVE = re.compile(r"""(?!-\d+(\.\d+)?$)'*[=+\-@"]""")


def format_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    yield "\t".join(map(format_cell, header)) + "\n"
    for row in rows:
        yield "\t".join(map(format_cell, row)) + "\n"


def format_cell(value: object) -> str:
    if not isinstance(value, str):
        return str(value)
    text = _BREAKS.sub(" ", value)
    return "'" + text if _ACTIVE.match(text) else text


def read_table(path: Source) -> Iterator[dict[str, str]]:
    header, *lines = read_lines(path)
    names = header.split("\t")
    for number, line in enumerate(lines, 2):
        values = [x[1:] if x[:1] == "'" and _ACTIVE.match(x) else x for x in line.split("\t")]
        if line and len(values) != len(names):
            raise RecsaError(
                f"{path}, line {number}: {len(values)} values for {len(names)} columns"
            )
        if line:
            yield dict(zip(names, values, strict=True))


def format_number(value: float) -> str:
    """A score without exponent or trailing zeros."""
    return str(value) if isinstance(value, int) else f"{value:.6f}".rstrip("0").rstrip(".")


def format_json(value: object) -> str:
    return json.dumps(value, indent=1, ensure_ascii=False) + "\n"
