"""A motif's sequence logo: each column's letters, as high together as its information."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from recsa.core.sequences import GAP
from recsa.engine.alignment.result import Site
from recsa.report.colours import INKS

_MOST_BITS = math.log2(20)
_LEAST_HEIGHT = 0.015
_MOST_COLUMNS = 200


class Glyph(NamedTuple):
    """Heights are fractions of the logo's."""

    letter: str
    column: int
    bottom: float
    height: float
    ink: str


class Logo(NamedTuple):
    columns: int
    glyphs: list[Glyph]


def logo_of(site: Site, rows: Sequence[str]) -> Logo:
    """Over the block's columns that any carrier fills. Gaps lower a column in proportion."""
    pieces = (rows[k][slice(*site.columns)].upper() for k in site.spans)
    counted = (Counter(column) for column in zip(*pieces, strict=True))
    return _logo([counts for counts in counted if counts[GAP] < counts.total()][:_MOST_COLUMNS])


def logo_of_columns(columns: Sequence[int], rows: Sequence[str]) -> Logo:
    return _logo([Counter(row[column].upper() for row in rows) for column in columns])


def _logo(columns: Sequence[Counter[str]]) -> Logo:
    glyphs = []
    for number, counts in enumerate(columns):
        rows = counts.total()
        del counts[GAP]
        frequencies = [count / counts.total() for count in counts.values()]
        information = max(1 + sum(x * math.log2(x) for x in frequencies) / _MOST_BITS, 0)
        bottom = 0.0
        for letter, count in sorted(counts.items(), key=lambda item: (item[1], item[0])):
            height = information * count / rows
            if height >= _LEAST_HEIGHT:
                glyphs.append(Glyph(letter, number, bottom, height, INKS.get(letter, "#55606b")))
                bottom += height
    return Logo(len(columns), glyphs)
