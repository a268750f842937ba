"""Chooses the rows and the columns of a figure."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from recsa.core.errors import RecsaError, listing
from recsa.core.names import Directory
from recsa.core.sequences import Record, Span
from recsa.report.figure import Figure


class Stretch(NamedTuple):
    """At most one is given. With neither, it is the whole alignment."""

    columns: Span | None
    positions: Span | None
    """In the reference's residues."""


def figure_of(
    records: Sequence[Record],
    rows: Sequence[str],
    blocks: Mapping[str, Span],
    sequences: Sequence[str] | None,
    stretch: Stretch,
    wrap: int,
    ruler: tuple[str, list[int]] | None,
) -> Figure:
    """Of the `sequences` with these names. The `ruler` has the reference's name and numbers."""
    if stretch.positions and (stretch.columns or not ruler):
        raise RecsaError("positions need a reference, and take the place of columns")
    columns = stretch.columns or (0, len(rows[0]))
    if stretch.positions and ruler:
        columns = _columns_at(stretch.positions, *ruler)
    wanted = [sequences] if isinstance(sequences, str) else sequences
    chosen = _chosen(records, wanted) if wanted else range(len(records))
    names = [records[k].name for k in chosen]
    return Figure(names, [rows[k] for k in chosen], blocks, columns, wrap, ruler)


def _chosen(records: Sequence[Record], names: Sequence[str]) -> Sequence[int]:
    directory = Directory(records)
    if unknown := [name for name in names if not directory.find(name)]:
        raise RecsaError(f"the alignment has no sequence {listing(unknown)}")
    return [k for name in names for k in directory.find(name)]


def _columns_at(positions: Span, name: str, numbers: list[int]) -> Span:
    first, last = positions[0] + 1, positions[1]
    if not 0 < first <= last or first not in numbers or last not in numbers:
        lowest = min(filter(None, numbers))
        raise RecsaError(
            f"{name} has no residues {first} to {last}; it has {lowest} to {max(numbers)}"
        )
    return numbers.index(first), numbers.index(last) + 1
