"""Cuts the user's seeds into blocks without gaps, each of which is a constraint."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from recsa.core.distinct import Distinct
from recsa.engine.constraints.constants import LONGEST_STRETCH
from recsa.engine.constraints.draft import Draft
from recsa.engine.constraints.selection import Constraint
from recsa.engine.motifs.motif import Motif

Column = dict[int, int]
"""Each distinct sequence's residue."""
SEED = "seed"


class SeedBlock(NamedTuple):
    first: Column
    number: int
    """How many of the seeds' columns come before it."""
    length: int

    def column(self, offset: int) -> Column:
        return {k: at + offset for k, at in self.first.items()}

    def halves(self) -> list["SeedBlock"]:
        """None, if it is one column."""
        half = self.length // 2
        second = SeedBlock(self.column(half), self.number + half, self.length - half)
        return [self._replace(length=half), second] if half else []

    def constraint(self) -> Constraint:
        name = f"{SEED}:{self.number + 1}-{self.number + self.length}"
        motif = Motif.from_prosite(f"x({self.length})", name=name)
        spans = {k: (at, at + self.length) for k, at in sorted(self.first.items())}
        return Constraint(motif, tuple(spans), True, "your seed", spans, domain=SEED)


def seed_columns(family: Distinct) -> list[list[Column]]:
    """For each seed, those that bind two distinct sequences or more, from left to right."""
    found: dict[int, dict[int, Column]] = defaultdict(lambda: defaultdict(dict))
    for k, record in enumerate(family.everyone):
        for known in (x for x in record.known if x.is_seed):
            found[known.seed][known.column][family.index[k]] = known.position
    seeds = (
        [x for _, x in sorted(columns.items()) if len(x) > 1]
        for _, columns in sorted(found.items())
    )
    return [columns for columns in seeds if columns]


def seed_blocks(seeds: Sequence[Sequence[Column]], draft: Draft) -> Iterator[SeedBlock]:
    """From left to right."""
    columns = list(seeds[0])
    for seed in seeds[1:]:
        columns = _interleaved(columns, seed, draft)
    block = SeedBlock(columns[0], 0, 1)
    for number, column in enumerate(columns[1:], 1):
        if column == block.column(block.length) and block.length < LONGEST_STRETCH:
            block = block._replace(length=block.length + 1)
        else:
            yield block
            block = SeedBlock(column, number, 1)
    yield block


def _interleaved(these: Sequence[Column], those: Sequence[Column], draft: Draft) -> list[Column]:
    """Blocks cannot overlap, so the columns of two seeds are joined or put in order.

    A sequence that both have decides that, and otherwise the draft does. Where the seeds contradict
    each other, the check of the result says so.
    """

    def place(column: Column) -> int:
        sequences, residues = np.array([*column.items()]).T
        return int(draft.usual_columns(sequences, residues[:, None])[0])

    def must_wait(column: Column, others: Sequence[Column]) -> bool:
        return any(other[k] <= column[k] for other in others for k in other.keys() & column.keys())

    joined, i, j = [], 0, 0
    while i < len(these) and j < len(those):
        a, b = these[i], those[j]
        if common := sorted(a.keys() & b.keys()):
            ahead = a[common[0]] - b[common[0]]
        else:
            ahead = must_wait(a, those[j:]) - must_wait(b, these[i:]) or place(a) - place(b)
        joined.append(b | a if not ahead else a if ahead < 0 else b)
        i, j = i + (ahead <= 0), j + (ahead >= 0)
    return [*joined, *these[i:], *those[j:]]
