"""What a family of a given shape costs. Snakemake's own process uses this too."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from recsa.runtime.memory import START_BYTES

MOST_ACCURATE_SEQUENCES = 500
MOST_MERGE_CELLS = 2**25
"""Of a larger table of two subalignments, only a band of this size is filled."""
DRAFT_PANEL = 24
"""So many sequences are aligned for a draft. With fewer, search-dev gets wrong copies of
domains."""
_MOST_ACCURATE_CELLS = 8e9
MOST_GROUPS, _USUAL_GROUPS, _FEWEST_GROUPS = 40, 20, 4
_CHEAP_CELLS, _AFFORDABLE_CELLS = 3e7, 5e8
"""Of all pairs of groups."""

_COLUMN_BYTES = 600
"""What a join holds for each column beside its table. Fitted on proteins of 100,000 to 300,000
residues."""


class Shape(NamedTuple):
    sequences: int
    residues: int
    longest: int
    second_longest: int

    @staticmethod
    def of(lengths: Sequence[int]) -> "Shape":
        second, longest = sorted([0, 0, *lengths])[-2:]
        return Shape(len(lengths), sum(lengths), longest, second)

    @property
    def mean(self) -> float:
        return self.residues / max(self.sequences, 1)

    @property
    def growth(self) -> float:
        """How many mean lengths the insertions add to the alignment. Diverse families get more."""
        return 0.6 * (self.sequences**0.25 - 1.2)

    @property
    def width(self) -> float:
        return max(self.longest + self.mean * self.growth, 1)

    @property
    def pair_cells(self) -> float:
        """The cells of all pairs' tables."""
        return self.residues * (self.residues - self.mean) / 2


def plan(shape: Shape, asked: str, memory: float = math.inf) -> str:
    """Resolve `auto`: accurate, if aligning all pairs is little work and fits in `memory`."""
    if asked != "auto":
        return asked
    small = shape.sequences <= MOST_ACCURATE_SEQUENCES and shape.pair_cells <= _MOST_ACCURATE_CELLS
    return "accurate" if small and peak_memory(shape, "accurate", 1) <= memory else "fast"


def group_count(shape: Shape) -> int:
    """How many groups the accurate strategy compares with each other: fewer if they are long."""
    cheap, affordable = (
        int(math.sqrt(2 * cells) / max(shape.mean, 1))
        for cells in (_CHEAP_CELLS, _AFFORDABLE_CELLS)
    )
    count = max(min(cheap, MOST_GROUPS), min(affordable, _USUAL_GROUPS), _FEWEST_GROUPS)
    return min(shape.sequences, count)


def peak_memory(shape: Shape, strategy: str, threads: int) -> int:
    """An estimate in bytes, fitted to measured peaks."""
    width, other = shape.width, shape.second_longest + shape.mean * min(shape.growth, 1)
    table = 4 * min(width * other, MOST_MERGE_CELLS)
    if shape.longest > 2.5 * shape.mean:
        # Members with domains of their own make both sides wider, and need the wide numbers.
        table = min(16 * width * other, 7 * MOST_MERGE_CELLS)
    tables = table * min(threads, max(shape.sequences - 1, 1))
    family = 12 * shape.residues + 700 * shape.sequences + _COLUMN_BYTES * width
    family += min(24 * shape.residues, 100e6)  # The draft and the islands, before memory is reused.
    if strategy == "accurate":
        family += shape.sequences**2 / 2 * (300 + shape.mean)
        family += 80 * group_count(shape) ** 2 * shape.mean
    return int(START_BYTES + tables + family)


def report_memory(shape: Shape) -> int:
    """What the page and the table of residues add: they hold every row, and objects for each.
    Fitted on families of 10,000 to 100,000 members.
    """
    return int(16 * shape.residues + shape.sequences * (3000 + shape.width))
