"""A list of shapes, drawn as SVG or as PNG."""

from collections.abc import Iterator, Sequence
from functools import cache
from html import escape
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

from recsa.core.errors import RecsaError
from recsa.core.textfiles import Source
from recsa.io.atomic import write_files

FONT, MARGIN = 11, 8
INK, QUIET = "#1d2329", "#66707a"

_PNG_SCALE = 3
_MAX_PIXELS = 10**8
_ANCHORS = {"start": "ls", "middle": "ms", "end": "rs"}


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    colour: str
    hollow: bool = False


class Polygon(NamedTuple):
    corners: Sequence[tuple[float, float]]
    colour: str


class Text(NamedTuple):
    x: float
    y: float
    text: str
    colour: str = INK
    anchor: str = "middle"
    size: int = FONT


Shape = Box | Polygon | Text


class Drawing:
    def __init__(self) -> None:
        self.width, self.height = 0, MARGIN
        self._shapes: list[Shape] = []

    def add_caption(self, text: str) -> None:
        self._shapes.append(Text(MARGIN, self.height, text, QUIET, "start"))
        self.width, self.height = max(self.width, text_width(text)), self.height + MARGIN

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

    def _svg_lines(self) -> Iterator[str]:
        size = f'width="{self.width}" height="{self.height}"'
        yield (
            f'<svg xmlns="http://www.w3.org/2000/svg" {size}'
            f' viewBox="0 0 {self.width} {self.height}"'
            f' font-family="Helvetica, Arial, sans-serif" font-size="{FONT}">\n'
            f'<rect {size} fill="white"/>\n'
        )
        yield from map(_as_svg, self._shapes)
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
            if isinstance(s, Polygon):
                pen.polygon([(x * scale, y * scale) for x, y in s.corners], s.colour)
                continue
            x, y = s.x * scale, s.y * scale
            if isinstance(s, Text):
                pen.text((x, y), s.text, s.colour, _font(s.size), _ANCHORS[s.anchor])
            else:
                corners = x, y, x + s.width * scale - 1, y + s.height * scale - 1
                pen.rectangle(corners, None if s.hollow else s.colour, s.colour, scale)
        stored = BytesIO()
        image.save(stored, "PNG", dpi=(300, 300))
        return stored.getvalue()


def text_width(text: str, size: int = FONT) -> int:
    """Enough for capitals and digits."""
    return round(0.68 * size * len(text))


def _as_svg(s: Shape) -> str:
    if isinstance(s, Polygon):
        corners = " ".join(f"{x:g},{y:g}" for x, y in s.corners)
        return f'<polygon points="{corners}" fill="{s.colour}"/>\n'
    place = f'x="{s.x:g}" y="{s.y:g}"'
    if isinstance(s, Text):
        text = escape("".join(x if x.isprintable() else "?" for x in s.text))
        size = f' font-size="{s.size}"' * (s.size != FONT)
        return f'<text {place} fill="{s.colour}" text-anchor="{s.anchor}"{size}>{text}</text>\n'
    paint = f'fill="none" stroke="{s.colour}"' if s.hollow else f'fill="{s.colour}"'
    return f'<rect {place} width="{s.width:g}" height="{s.height:g}" {paint}/>\n'


@cache
def _font(size: int) -> Any:
    from PIL import ImageFont

    return ImageFont.load_default(size * _PNG_SCALE)
