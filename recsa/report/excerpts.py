"""Chooses the rows and the columns of a figure, and what is told of each."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from recsa.core.errors import RecsaError, listing
from recsa.core.names import Directory
from recsa.core.numbers import Stretch, span_of
from recsa.core.rows import as_matrix, columns_of, identities
from recsa.core.sequences import GAP, NO_NUMBER, Number, Record, Span
from recsa.engine.alignment.columns import Columns
from recsa.engine.alignment.conservation import grades_of
from recsa.report.figure import Figure, Row, Ruler, Slot, Track
from recsa.runtime.compiled.arrays import ABSENT

MAX_CELLS = 100_000


class Excerpt(NamedTuple):
    """With neither `columns` nor `positions`, it is the whole alignment."""

    sequences: Sequence[str] | None
    columns: Span | None
    positions: Stretch | None
    """In the reference's numbers."""
    wrap: int
    fold_insertions: bool
    differences: bool

    @property
    def needs_reference(self) -> bool:
        """Then the first row stands in, if none is named."""
        return self.fold_insertions or self.differences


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
    excerpt: Excerpt,
    ruler: Ruler | None,
) -> Figure:
    """Conservation is that of all the `rows`, whichever are shown."""
    if excerpt.wrap < 1:
        raise RecsaError(f"wrap must be a whole number from 1 up, not {excerpt.wrap!r}")
    names = [record.name for record in records]
    reference, chosen = names.index(ruler.name) if ruler else 0, _chosen(records, excerpt.sequences)
    if excerpt.differences:  # The dots need it above them.
        chosen = [reference, *(k for k in chosen if k != reference)]
    span, shown = _span(excerpt, len(rows[0]), ruler), [rows[k] for k in chosen]
    slots = _slots(shown, span, rows[reference] if excerpt.fold_insertions else None)
    _check_size(len(shown), len(slots), span, excerpt.fold_insertions)

    shares: Sequence[float | None] = [None] * len(shown)
    if ruler and len(shown) > 1:
        matrix = as_matrix([row.upper() for row in (rows[reference], *shown)])
        shares = identities(matrix[1:], matrix[0]).tolist()
    track = None
    if len(shown) > 1:
        scores = Columns(rows).conservation
        track = Track(scores.tolist(), grades_of(scores, columns_of(rows[reference])).tolist())
    described = [Row(names[k], rows[k], share) for k, share in zip(chosen, shares, strict=True)]
    ruler = ruler or Ruler("", range(1, len(rows[0]) + 1))
    return Figure(described, slots, blocks, ruler, track, excerpt.wrap, excerpt.differences)


def _chosen(records: Sequence[Record], wanted: Sequence[str] | None) -> Sequence[int]:
    if not wanted:
        return range(len(records))
    directory, names = Directory(records), [wanted] if isinstance(wanted, str) else wanted
    if unknown := [name for name in names if not directory.find(name)]:
        raise RecsaError(f"the alignment has no sequence {listing(unknown)}")
    return [k for name in names for k in directory.find(name)]


def _span(excerpt: Excerpt, width: int, ruler: Ruler | None) -> Span:
    if excerpt.positions:
        if excerpt.columns or not ruler:
            raise RecsaError("positions need a reference, and take the place of columns")
        return span_of(excerpt.positions, ruler.numbers, ruler.name)
    first, stop = excerpt.columns or (0, width)
    if not 0 <= first < stop <= width:
        raise RecsaError(f"there are no columns {first + 1} to {stop}; the last is {width}")
    return first, stop


def _slots(rows: Sequence[str], span: Span, folded_to: str | None) -> list[Slot]:
    """The columns that any row fills; or those of one row, with the insertions between them."""
    is_filled = np.zeros(len(rows[0]), bool)
    for row in rows:
        is_filled[columns_of(row)] = True
    slots: list[Slot] = []
    for at in range(*span):
        if is_filled[at] if folded_to is None else folded_to[at] != GAP:
            slots.append(Slot(at, at + 1))
        elif is_filled[at]:
            first = slots.pop().first if slots and slots[-1].is_folded else at
            slots.append(Slot(first, at + 1, is_folded=True))
    return slots


def _check_size(rows: int, slots: int, span: Span, is_folded: bool) -> None:
    if not slots:
        raise RecsaError(f"these sequences have no residue in columns {span[0] + 1} to {span[1]}")
    if rows * slots > MAX_CELLS:
        raise RecsaError(
            f"{rows:,} sequences by {slots:,} columns are over a figure's {MAX_CELLS:,} cells;"
            f" choose fewer columns or sequences{'' if is_folded else ', or fold the insertions'}"
        )
