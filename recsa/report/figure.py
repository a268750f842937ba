"""A figure of an alignment for print, as SVG or PNG. Both are drawn from one list of shapes."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from html import escape
from io import BytesIO
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from recsa.core.errors import RecsaError
from recsa.core.names import origin_of
from recsa.core.numbers import is_round
from recsa.core.sequences import GAP, Number, Span, overlap
from recsa.core.textfiles import Source
from recsa.io.atomic import write_files
from recsa.io.results.features import colours_of
from recsa.report.colours import BACKGROUNDS, ELEMENTS

MAX_CELLS = 100_000

_CELL, _ROW, _FONT, _MARGIN = 11, 15, 11, 8
_BAR = 4
_PNG_SCALE = 3
_MAX_PIXELS = 10**8
_INK, _QUIET = "#1d2329", "#77818b"
_TRACK_NAME = "structure"
_ANCHORS = {"start": "ls", "middle": "ms", "end": "rs"}


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    colour: str
    hollow: bool = False


class Text(NamedTuple):
    x: float
    y: float
    text: str
    colour: str = _INK
    anchor: str = "middle"


class Ruler(NamedTuple):
    """What the reference has in each column."""

    name: str
    numbers: Sequence[Number]
    secondary: str = ""
    """H in a helix and E in a strand, if a structure tells."""


class _Label(NamedTuple):
    name: str
    colour: str
    block_edges: Span
    text_edges: Span
    lane: int


class Figure:
    """The `columns` of an alignment that any of the `rows` fills, wrapped after every `wrap`.

    `blocks` has the columns of its motifs and sites. The ruler counts the alignment's columns, or
    is the `reference`'s.
    """

    def __init__(
        self,
        names: Sequence[str],
        rows: Sequence[str],
        blocks: Mapping[str, Span],
        columns: Span,
        wrap: int,
        reference: Ruler | None = None,
    ) -> None:
        first, stop = columns
        if wrap < 1:
            raise RecsaError(f"wrap must be a whole number from 1 up, not {wrap!r}")
        if not 0 <= first < stop <= len(rows[0]):
            raise RecsaError(
                f"there are no columns {first + 1} to {stop}; the last is {len(rows[0])}"
            )
        shown = [at for at in range(first, stop) if any(row[at] != GAP for row in rows)]
        if not shown:
            raise RecsaError(f"these sequences have no residue in columns {first + 1} to {stop}")
        if len(rows) * len(shown) > MAX_CELLS:
            raise RecsaError(
                f"{len(rows):,} sequences by {len(shown):,} columns are over a figure's"
                f" {MAX_CELLS:,} cells; choose fewer columns or sequences"
            )
        self._names, self._rows, self._blocks = names, rows, blocks
        self._ruler = reference or Ruler("", range(1, len(rows[0]) + 1))
        self._track = _ROW if self._ruler.secondary else 0
        self._left = 2 * _MARGIN + _text_width(
            max(*names, self._ruler.name, _TRACK_NAME * bool(self._track), key=len)
        )
        longest = max(map(_text_width, blocks), default=0)
        self.width = max(self._left + (min(wrap, len(shown)) + 5) * _CELL, longest + 2 * _MARGIN)
        self._shapes: list[Box | Text] = []
        self.height = _MARGIN
        for start in range(0, len(shown), wrap):
            labels = self._labels(shown[start : start + wrap])
            lanes = max((label.lane + 1 for label in labels), default=0)
            top = self.height + (lanes + 1) * _ROW + _BAR
            self._shapes += self._strip(shown[start : start + wrap], top)
            self._shapes += self._marks(labels, top)
            self._shapes += self._elements(shown[start : start + wrap], top + len(rows) * _ROW)
            self.height = top + (len(rows) + 1) * _ROW + self._track

    def add_caption(self, text: str) -> None:
        self._shapes.append(Text(_MARGIN, self.height, text, _QUIET, "start"))
        self.width, self.height = max(self.width, _text_width(text)), self.height + _MARGIN

    def write(self, path: Source) -> None:
        """As SVG or PNG, by the name's ending."""
        path = Path(path)
        if path.suffix.lower() not in (".svg", ".png"):
            raise RecsaError(f"{path}: a figure's name ends in .svg or .png")
        write_files({path: self.svg() if path.suffix.lower() == ".svg" else self.png()})

    def svg(self) -> str:
        return "".join(self._svg_lines())

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        return f"<Figure of {len(self._rows):,} sequences, {self.width} by {self.height} pixels>"

    def _svg_lines(self) -> Iterator[str]:
        size = f'width="{self.width}" height="{self.height}"'
        yield (
            f'<svg xmlns="http://www.w3.org/2000/svg" {size}'
            f' viewBox="0 0 {self.width} {self.height}"'
            f' font-family="Helvetica, Arial, sans-serif" font-size="{_FONT}">\n'
            f'<rect {size} fill="white"/>\n'
        )
        for s in self._shapes:
            place = f'x="{s.x:g}" y="{s.y:g}"'
            if isinstance(s, Text):
                text = escape("".join(x if x.isprintable() else "?" for x in s.text))
                yield f'<text {place} fill="{s.colour}" text-anchor="{s.anchor}">{text}</text>\n'
            else:
                paint = f'fill="none" stroke="{s.colour}"' if s.hollow else f'fill="{s.colour}"'
                yield f'<rect {place} width="{s.width:g}" height="{s.height:g}" {paint}/>\n'
        yield "</svg>\n"

    def png(self) -> bytes:
        from PIL import Image, ImageDraw

        scale = _PNG_SCALE
        if self.width * self.height * scale**2 > _MAX_PIXELS:
            raise RecsaError(
                "the figure is too large for PNG; use SVG, or fewer columns or sequences"
            )
        image = Image.new("RGB", (self.width * scale, self.height * scale), "white")
        pen = ImageDraw.Draw(image)
        for s in self._shapes:
            x, y = s.x * scale, s.y * scale
            if isinstance(s, Text):
                pen.text((x, y), s.text, s.colour, _font(), _ANCHORS[s.anchor])
            else:
                corners = x, y, x + s.width * scale - 1, y + s.height * scale - 1
                pen.rectangle(corners, None if s.hollow else s.colour, s.colour, scale)
        stored = BytesIO()
        image.save(stored, "PNG", dpi=(300, 300))
        return stored.getvalue()

    def _strip(self, columns: Sequence[int], top: int) -> Iterator[Box | Text]:
        edges = [self._left + place * _CELL for place in range(len(columns))]
        if self._ruler.name:
            yield Text(self._left - _MARGIN, top - 4, self._ruler.name, _QUIET, "end")
        free_from = 0.0
        for x, column in zip(edges, columns, strict=True):
            number, middle = self._ruler.numbers[column], x + _CELL / 2
            if is_round(number) and middle >= free_from:
                yield Text(middle, top - 4, str(number), _QUIET)
                free_from = middle + _text_width(f"{number} ")
        for k, (name, row) in enumerate(zip(self._names, self._rows, strict=True)):
            y, stop = top + k * _ROW, columns[-1] + 1
            yield Text(self._left - _MARGIN, y + _FONT, name, anchor="end")
            for x, letter in zip(edges, map(row.__getitem__, columns), strict=True):
                if background := BACKGROUNDS.get(letter.upper()):
                    yield Box(x, y, _CELL, _ROW, background)
                yield Text(x + _CELL / 2, y + _FONT, letter, _QUIET if letter == GAP else _INK)
            last = str(self._last_number(name, row, stop))
            yield Text(edges[-1] + 1.5 * _CELL, y + _FONT, last, _QUIET, "start")

    def _last_number(self, name: str, row: str, stop: int) -> Number:
        """Of a row's last residue before the column `stop`."""
        if name == self._ruler.name:
            return self._ruler.numbers[max(len(row[:stop].rstrip(GAP)) - 1, 0)]
        first = origin_of(name, len(row) - row.count(GAP))[1]
        return first - 1 + stop - row.count(GAP, 0, stop)

    def _elements(self, columns: Sequence[int], top: int) -> Iterator[Box | Text]:
        """The reference's helices and strands, under the rows."""
        if not self._ruler.secondary:
            return
        yield Text(self._left - _MARGIN, top + _FONT + 2, _TRACK_NAME, _QUIET, "end")
        states = "".join(self._ruler.secondary[at] for at in columns)
        yield Box(self._left, top + 9, len(states) * _CELL, 1, _QUIET)
        for run in re.finditer("H+|E+", states):
            colour, height = ELEMENTS[run[0][0]]
            x, width = self._left + run.start() * _CELL, len(run[0]) * _CELL
            yield Box(x, top + 9.5 - height / 2, width, height, colour)

    def _labels(self, columns: Sequence[int]) -> list[_Label]:
        """Each goes into the lowest lane that has room for all of its text."""
        colours, labels = colours_of(self._blocks), list[_Label]()
        for name, block in self._blocks.items():
            low, high = (self._left + bisect_left(columns, at) * _CELL for at in block)
            if low < high:
                size = _text_width(name)
                start = max(min((low + high - size) // 2, self.width - size - _MARGIN), _MARGIN)
                taken = {
                    x.lane for x in labels if overlap(x.text_edges, (start - 4, start + size + 4))
                }
                lane = next(lane for lane in count() if lane not in taken)
                labels.append(
                    _Label(name, f"#{colours[name]}", (low, high), (start, start + size), lane)
                )
        return labels

    def _marks(self, labels: Sequence[_Label], top: int) -> Iterator[Box | Text]:
        bars = top - _ROW - _BAR
        for name, colour, (low, high), text_edges, lane in labels:
            yield Box(low, bars, high - low, _BAR, colour)
            yield Text(sum(text_edges) / 2, bars - lane * _ROW - 4, name, colour)
            yield Box(low, top, high - low, len(self._rows) * _ROW, colour, hollow=True)


def _text_width(text: str) -> int:
    """Enough for capitals and digits."""
    return round(0.68 * _FONT * len(text))


@cache
def _font() -> Any:
    from PIL import ImageFont

    return ImageFont.load_default(_FONT * _PNG_SCALE)
