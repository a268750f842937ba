"""Lays out a figure of an alignment for print."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, count, groupby
from typing import NamedTuple

from recsa.core.names import origin_of
from recsa.core.numbers import is_round
from recsa.core.sequences import GAP, HELIX, STRAND, Number, Span, overlap
from recsa.io.results.features import colours_of
from recsa.report.colours import BACKGROUNDS, ELEMENTS, GRADE_COLOURS, INKS
from recsa.report.drawing import (
    FONT,
    INK,
    MARGIN,
    QUIET,
    Box,
    Drawing,
    Polygon,
    Shape,
    Text,
    text_width,
)

_CELL, _ROW, _BAR, _TRACK, _SMALL = 11, 15, 4, 26, 7
_FAINT, _FOLD = "#b9c2cb", "#eef0f3"
_STRUCTURE, _CONSERVATION, _IDENTITY = "structure", "conservation", "identity"
_NUMBERS = 4 * _CELL
"""The room for a row's last number."""


class Ruler(NamedTuple):
    """What the reference has in each column."""

    name: str
    numbers: Sequence[Number]
    secondary: str = ""
    """H in a helix and E in a strand, if a structure tells."""


class Row(NamedTuple):
    name: str
    letters: str
    identity: float | None
    """With the reference."""


class Track(NamedTuple):
    """Each column's conservation."""

    scores: Sequence[float]
    grades: Sequence[int]


class Slot(NamedTuple):
    """One column, or the columns of an insertion that is folded to a count."""

    first: int
    stop: int
    is_folded: bool = False

    def residues_of(self, row: Row) -> int:
        return self.stop - self.first - row.letters.count(GAP, self.first, self.stop)


class _Placed(NamedTuple):
    slot: Slot
    left: int
    right: int

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2


class _Label(NamedTuple):
    name: str
    colour: str
    block_edges: Span
    text_edges: Span
    lane: int


Strip = Sequence[_Placed]


class Figure(Drawing):
    """The `slots` of the `rows`, in strips of `wrap` columns. `blocks` has the columns of the
    motifs and sites. With `differences`, a residue that equals the first row's is a dot.
    """

    def __init__(
        self,
        rows: Sequence[Row],
        slots: Sequence[Slot],
        blocks: Mapping[str, Span],
        ruler: Ruler,
        track: Track | None,
        wrap: int,
        differences: bool,
    ) -> None:
        super().__init__()
        self._rows, self._blocks, self._ruler, self._differences = rows, blocks, ruler, differences
        titles = ruler.name, _STRUCTURE * bool(ruler.secondary), _CONSERVATION * bool(track)
        self._left = 2 * MARGIN + max(map(text_width, [*titles, *(row.name for row in rows)]))
        strips = [self._placed(some) for some in _wrapped(slots, wrap)]
        after = _NUMBERS + (_CELL if rows[0].identity is None else _NUMBERS)
        longest = max(map(text_width, blocks), default=0)
        self.width = max(max(strip[-1].right for strip in strips) + after, longest + 2 * MARGIN)
        for strip in strips:
            labels = self._labels(strip)
            lanes = max((label.lane + 1 for label in labels), default=0)
            top = self.height + (lanes + 1) * _ROW + _BAR
            self._shapes += [*self._numbers(strip, top), *self._cells(strip, top)]
            self._shapes += self._marks(labels, top)
            self.height = top + len(rows) * _ROW
            if ruler.secondary:
                self._shapes += self._elements(strip, self.height)
                self.height += _ROW + 2
            if track:
                self._shapes += self._bars(strip, self.height, track)
                self.height += _TRACK
            self.height += _ROW

    def __repr__(self) -> str:
        return f"<Figure of {len(self._rows):,} sequences, {self.width} by {self.height} pixels>"

    def _placed(self, slots: Sequence[Slot]) -> Strip:
        def width(slot: Slot) -> int:
            if not slot.is_folded:
                return _CELL
            return text_width(str(max(map(slot.residues_of, self._rows))), _SMALL) + 2

        edges = list(accumulate(map(width, slots), initial=self._left))
        return list(map(_Placed, slots, edges, edges[1:]))

    def _title(self, text: str, y: float) -> Text:
        return Text(self._left - MARGIN, y, text, QUIET, "end")

    def _numbers(self, strip: Strip, top: int) -> Iterator[Shape]:
        """The ruler, and the heading of the identities."""
        if self._ruler.name:
            yield self._title(self._ruler.name, top - 4)
        free_from = 0.0
        for placed in strip:
            number = self._ruler.numbers[placed.slot.first]
            if is_round(number) and placed.middle >= free_from:
                yield Text(placed.middle, top - 4, str(number), QUIET)
                free_from = placed.middle + text_width(f"{number} ")
        if self._rows[0].identity is not None:
            yield Text(strip[-1].right + 2 * _NUMBERS - MARGIN, top - 4, _IDENTITY, QUIET, "end")

    def _cells(self, strip: Strip, top: int) -> Iterator[Shape]:
        columns = [[row.letters[x.slot.first].upper() for row in self._rows] for x in strip]
        paints = list(map(_paints, columns))
        for placed in (x for x in strip if x.slot.is_folded):
            yield Box(placed.left, top, placed.right - placed.left, len(self._rows) * _ROW, _FOLD)
        for k, row in enumerate(self._rows):
            y, end = top + k * _ROW, strip[-1].right
            yield Text(self._left - MARGIN, y + FONT, row.name, anchor="end")
            for placed, column, paint in zip(strip, columns, paints, strict=True):
                if placed.slot.is_folded:
                    if residues := placed.slot.residues_of(row):
                        yield Text(placed.middle, y + FONT - 1, str(residues), QUIET, size=_SMALL)
                    continue
                letter = row.letters[placed.slot.first]
                background, ink = paint.get(column[k], ("", _FAINT if letter == GAP else INK))
                if self._differences and k and letter != GAP:
                    is_equal = column[k] == column[0]
                    letter, ink = (".", QUIET) if is_equal else (letter, INK)
                    background = "" if is_equal else BACKGROUNDS.get(column[k], "")
                if background:
                    yield Box(placed.left, y, _CELL, _ROW, background)
                yield Text(placed.middle, y + FONT, letter, ink)
            last = str(self._last_number(row, strip[-1].slot.stop))
            yield Text(end + _CELL / 2, y + FONT, last, QUIET, "start")
            if row.identity is not None:
                yield Text(end + 2 * _NUMBERS - MARGIN, y + FONT, f"{row.identity:.0%}", INK, "end")

    def _last_number(self, row: Row, stop: int) -> Number:
        """Of a row's last residue before the column `stop`."""
        name, letters, _ = row
        if name == self._ruler.name:
            return self._ruler.numbers[max(len(letters[:stop].rstrip(GAP)) - 1, 0)]
        first = origin_of(name, len(letters) - letters.count(GAP))[1]
        return first - 1 + stop - letters.count(GAP, 0, stop)

    def _elements(self, strip: Strip, top: int) -> Iterator[Shape]:
        """The reference's helices as bars, and its strands as arrows."""
        states, y = self._ruler.secondary, top + 9.5
        yield self._title(_STRUCTURE, top + FONT + 2)
        yield Box(self._left, top + 9, strip[-1].right - self._left, 1, QUIET)
        for state, group in groupby(strip, lambda placed: states[placed.slot.first]):
            if state not in (HELIX, STRAND):
                continue
            run, (colour, height) = list(group), ELEMENTS[state]
            left, right, stop = run[0].left, run[-1].right, run[-1].slot.stop
            if state == STRAND and states[stop : stop + 1] != STRAND:
                right -= _CELL - 3
                corners = (right, y - height), (run[-1].right, y), (right, y + height)
                yield Polygon(corners, colour)
            yield Box(left, y - height / 2, max(right - left, 1), height, colour)

    def _bars(self, strip: Strip, top: int, track: Track) -> Iterator[Shape]:
        bottom = top + _TRACK
        yield self._title(_CONSERVATION, bottom - 2)
        for (at, *_), left, _ in (x for x in strip if not x.slot.is_folded):
            height = 1 + round((_TRACK - 5) * track.scores[at])
            yield Box(
                left + 1, bottom - height, _CELL - 2, height, GRADE_COLOURS[track.grades[at] - 1]
            )

    def _labels(self, strip: Strip) -> list[_Label]:
        """Each goes into the lowest lane that has room for all of its text."""
        colours, labels = colours_of(self._blocks), list[_Label]()
        for name, block in self._blocks.items():
            if inside := [x for x in strip if overlap(block, (x.slot.first, x.slot.stop))]:
                low, high, size = inside[0].left, inside[-1].right, text_width(name)
                start = max(min((low + high - size) // 2, self.width - size - MARGIN), MARGIN)
                taken = {
                    x.lane for x in labels if overlap(x.text_edges, (start - 4, start + size + 4))
                }
                lane = next(lane for lane in count() if lane not in taken)
                labels.append(
                    _Label(name, f"#{colours[name]}", (low, high), (start, start + size), lane)
                )
        return labels

    def _marks(self, labels: Sequence[_Label], top: int) -> Iterator[Shape]:
        bars = top - _ROW - _BAR
        for name, colour, (low, high), text_edges, lane in labels:
            yield Box(low, bars, high - low, _BAR, colour)
            yield Text(sum(text_edges) / 2, bars - lane * _ROW - 4, name, colour)
            yield Box(low, top, high - low, len(self._rows) * _ROW, colour, hollow=True)


def _wrapped(slots: Sequence[Slot], wrap: int) -> list[list[Slot]]:
    """An insertion does not count, and stays with the column before it."""
    strips: list[list[Slot]] = [[]]
    columns = 0
    for slot in slots:
        if not slot.is_folded and (columns := columns + 1) > wrap:
            strips.append([])
            columns = 1
        strips[-1].append(slot)
    return strips


def _paints(column: Sequence[str]) -> dict[str, tuple[str, str]]:
    """The background and the ink of the letters that have a colour: white on dark where all rows
    agree, and a light shade where more than half have one kind of residue.
    """
    if len(column) > 1 and len(set(column)) == 1 and column[0] in INKS:
        return {column[0]: (INKS[column[0]], "#ffffff")}
    shades = Counter(BACKGROUNDS.get(letter) for letter in column)
    usual = {shade for shade, rows in shades.items() if shade and 2 * rows > len(column)}
    return {x: (BACKGROUNDS[x], INK) for x in set(column) if BACKGROUNDS.get(x) in usual}
