"""Tab-separated tables with a header. Values are written as they are, without quoting."""

import re
from collections.abc import Iterable, Iterator, Sequence

from recsa.errors import RecsaError
from recsa.textfiles import Source, read_lines

_BREAKS = re.compile(r"[\t\r\n]")


def format_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    yield "\t".join(header) + "\n"
    for row in rows:
        yield "\t".join(_BREAKS.sub(" ", str(value)) for value in row) + "\n"


def read_table(path: Source) -> Iterator[dict[str, str]]:
    header, *lines = read_lines(path)
    names = header.split("\t")
    for number, line in enumerate(lines, 2):
        values = line.split("\t")
        if line and len(values) != len(names):
            raise RecsaError(
                f"{path}, line {number}: {len(values)} values for {len(names)} columns"
            )
        if line:
            yield dict(zip(names, values, strict=True))


def format_number(value: float) -> str:
    """A score without exponent or trailing zeros."""
    return f"{value:.6f}".rstrip("0").rstrip(".")
