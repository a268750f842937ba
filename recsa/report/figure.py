"""A figure of an alignment for print, as SVG or PNG. Both are drawn from one list of shapes."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from html import escape
from io import BytesIO
from typing import Any, NamedTuple

from recsa.errors import RecsaError
from recsa.formats.features import colours_of
from recsa.report.colours import BACKGROUNDS
from recsa.sequences import GAP, Span, overlap

MAX_CELLS = 100_000

_CELL, _ROW, _FONT, _MARGIN = 11, 15, 11, 8
_HEAD = 2 * _ROW
_PNG_SCALE = 3
_MAX_PIXELS = 10**8
_INK, _QUIET = "#1d2329", "#77818b"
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


class Figure:
    """The `columns` of an alignment, wrapped after every `wrap`, with its motifs' `blocks`."""

    def __init__(
        self,
        names: Sequence[str],
        rows: Sequence[str],
        blocks: Mapping[str, Span],
        columns: Span,
        wrap: int,
    ) -> None:
        first, stop = columns
        if not 0 <= first < stop <= len(rows[0]):
            raise RecsaError(
                f"there are no columns {first + 1} to {stop}; the last is {len(rows[0])}"
            )
        if len(rows) * (stop - first) > MAX_CELLS:
            raise RecsaError(
                f"{len(rows):,} sequences by {stop - first:,} columns are over a figure's"
                f" {MAX_CELLS:,} cells; choose fewer columns or sequences"
            )
        self._names, self._rows, self._blocks = names, rows, blocks
        self._left = 2 * _MARGIN + round(0.68 * _FONT * max(map(len, names)))
        pitch = _HEAD + (len(rows) + 1) * _ROW
        starts = range(first, stop, wrap)
        self.width = self._left + min(wrap, stop - first) * _CELL + 5 * _CELL
        self.height = len(starts) * pitch + _MARGIN
        self._shapes = [
            shape
            for k, start in enumerate(starts)
            for shape in self._strip(start, min(start + wrap, stop), _MARGIN + k * pitch + _HEAD)
        ]

    def svg(self) -> Iterator[str]:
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

    def _strip(self, first: int, stop: int, top: int) -> Iterator[Box | Text]:
        def x_of(column: float) -> float:
            return self._left + (column - first) * _CELL

        for column in range(first + 9 - first % 10, stop, 10):
            yield Text(x_of(column + 0.5), top - 4, str(column + 1), _QUIET)
        for k, (name, row) in enumerate(zip(self._names, self._rows, strict=True)):
            y = top + k * _ROW
            yield Text(self._left - _MARGIN, y + _FONT, name, anchor="end")
            for column, letter in enumerate(row[first:stop], first):
                if letter in BACKGROUNDS:
                    yield Box(x_of(column), y, _CELL, _ROW, BACKGROUNDS[letter])
                yield Text(x_of(column + 0.5), y + _FONT, letter, _QUIET if letter == GAP else _INK)
            yield Text(
                x_of(stop + 0.5), y + _FONT, str(stop - row.count(GAP, 0, stop)), _QUIET, "start"
            )
        colours = colours_of(self._blocks)
        for number, (name, block) in enumerate(self._blocks.items()):
            low, high = max(block[0], first), min(block[1], stop)
            colour = f"#{colours[name]}"
            if low < high:
                width = (high - low) * _CELL
                names = " ".join(x for x, other in self._blocks.items() if overlap(block, other))
                label = names if 0.62 * _FONT * len(names) < width else str(number + 1)
                yield Box(x_of(low), top - _HEAD, width, _ROW - 1, colour)
                yield Text(x_of((low + high) / 2), top - _HEAD + _FONT, label, "white")
                yield Box(x_of(low), top, width, len(self._rows) * _ROW, colour, hollow=True)


@cache
def _font() -> Any:
    from PIL import ImageFont

    return ImageFont.load_default(_FONT * _PNG_SCALE)
