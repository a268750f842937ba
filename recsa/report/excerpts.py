"""Chooses the rows and the columns of a figure."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from recsa.core.errors import RecsaError, listing
from recsa.core.names import Directory
from recsa.core.numbers import Stretch, span_of
from recsa.core.sequences import NO_NUMBER, Number, Record, Span
from recsa.report.figure import Figure, Ruler
from recsa.runtime.compiled.arrays import ABSENT


class Excerpt(NamedTuple):
    """At most one is given. With neither, it is the whole alignment."""

    columns: Span | None
    positions: Stretch | None
    """In the reference's numbers."""


def ruler_of(name: str, positions: Sequence[int], numbers: Sequence[Number], states: str) -> Ruler:
    """From the reference's position in each column. A helix goes on across a gap in its row."""
    by_column = [NO_NUMBER if at == ABSENT else numbers[at] for at in positions]
    track = "".join(" " if at == ABSENT else states[at] for at in positions) if states else ""
    return Ruler(name, by_column, re.sub(r"([HE]) +(?=\1)", _filled, track))


def _filled(run: re.Match[str]) -> str:
    return run[1] * len(run[0])


def figure_of(
    records: Sequence[Record],
    rows: Sequence[str],
    blocks: Mapping[str, Span],
    sequences: Sequence[str] | None,
    excerpt: Excerpt,
    wrap: int,
    ruler: Ruler | None,
) -> Figure:
    """Of the `sequences` with these names."""
    if excerpt.positions and (excerpt.columns or not ruler):
        raise RecsaError("positions need a reference, and take the place of columns")
    columns = excerpt.columns or (0, len(rows[0]))
    if excerpt.positions and ruler:
        columns = span_of(excerpt.positions, ruler.numbers, ruler.name)
    wanted = [sequences] if isinstance(sequences, str) else sequences
    chosen = _chosen(records, wanted) if wanted else range(len(records))
    names = [records[k].name for k in chosen]
    return Figure(names, [rows[k] for k in chosen], blocks, columns, wrap, ruler)


def _chosen(records: Sequence[Record], names: Sequence[str]) -> Sequence[int]:
    directory = Directory(records)
    if unknown := [name for name in names if not directory.find(name)]:
        raise RecsaError(f"the alignment has no sequence {listing(unknown)}")
    return [k for name in names for k in directory.find(name)]
