"""Where the constraints lie in a profile, and the band that keeps them when two are merged.

Every profile has all its blocks in the constraints' order and without overlap, even blocks
that no sequence carries together. Any two profiles can therefore be merged.
"""

from typing import NamedTuple

import numpy as np

from recsa.kernels.layout import Ints
from recsa.kernels.profiles import Band
from recsa.motifs.elements import element_boundaries
from recsa.motifs.motif import Motif
from recsa.motifs.positions import Track
from recsa.sequences import Record, Span


class Occurrence(NamedTuple):
    """Where each element of a pattern starts and the last ends; a regex is one element."""

    boundaries: tuple[int, ...]

    @staticmethod
    def of(motif: Motif, record: Record, span: Span) -> "Occurrence":
        if motif.pattern is None:
            return Occurrence(span)
        return Occurrence(tuple(element_boundaries(motif.pattern, Track(record.residues), span)))

    @property
    def span(self) -> Span:
        return self.boundaries[0], self.boundaries[-1]


class Block(NamedTuple):
    """The columns `start` to `end` (half-open) that hold one constraint's occurrences."""

    start: int
    end: int
    pins: dict[tuple[int, int], int]
    """The column of each residue of a fixed-length element, by element and offset."""

    @staticmethod
    def of(motif: Motif, occurrence: Occurrence) -> "Block":
        """The block in a profile of just the occurrence's sequence."""
        pins = {
            (number, offset): column
            for number, element in enumerate(motif.pattern.elements if motif.pattern else ())
            if element.least == element.most
            for offset, column in enumerate(range(*occurrence.boundaries[number : number + 2]))
        }
        return Block(*occurrence.span, pins)

    def moved(self, to: Ints) -> "Block":
        pins = {pin: int(to[column]) for pin, column in self.pins.items()}
        return Block(int(to[self.start]), int(to[self.end - 1]) + 1, pins)


Blocks = dict[int, Block]
"""By the constraint's place in the order."""


def band(rows: Blocks, columns: Blocks, height: int, width: int) -> Band:
    """The part of the table of two profiles in which every path keeps the constraints."""
    allowed = whole_table(height, width)

    def rows_first(i: int, j: int) -> None:
        """The first i columns of one profile all come before column j of the other."""
        for bound in (allowed.high[:i], allowed.match_high[: i + 1]):
            np.minimum(bound, j, out=bound)

    def columns_first(i: int, j: int) -> None:
        """The first j columns of the other profile all come before column i of the one."""
        for bound, least in ((allowed.low[i + 1 :], j), (allowed.match_low[i + 1 :], j + 1)):
            np.maximum(bound, least, out=bound)

    for own, p in rows.items():
        for other, q in columns.items():
            if own < other:
                rows_first(p.end, q.start)
            elif own > other:
                columns_first(p.start, q.end)
            else:
                for i, j in ((p.start, q.start), (p.end, q.end)):
                    rows_first(i, j)
                    columns_first(i, j)
                for pin in p.pins.keys() & q.pins.keys():
                    # Only the diagonal step joins what is left of the two rows.
                    i, j = p.pins[pin], q.pins[pin]
                    allowed.high[: i + 1] = np.minimum(allowed.high[: i + 1], j)
                    allowed.low[i + 1 :] = np.maximum(allowed.low[i + 1 :], j + 1)
    return allowed


def whole_table(height: int, width: int) -> Band:
    return Band(*(np.full(height + 1, edge) for edge in (0, width, 1, width)))


def merged_blocks(left: Blocks, left_to: Ints, right: Blocks, right_to: Ints) -> Blocks:
    """The blocks after each profile's columns have moved to their place in the merged one."""
    merged = {number: block.moved(left_to) for number, block in left.items()}
    for number, block in right.items():
        q = block.moved(right_to)
        p = merged.get(number, q)
        merged[number] = Block(min(p.start, q.start), max(p.end, q.end), p.pins | q.pins)
    return merged
