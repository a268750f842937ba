"""Cuts the user's seeds into blocks without gaps, each of which is a constraint."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from recsa.constraints.constants import LONGEST_STRETCH
from recsa.constraints.draft import Draft
from recsa.constraints.selection import Constraint
from recsa.distinct import Distinct
from recsa.motifs.motif import Motif

Column = dict[int, int]
"""Each distinct sequence's residue."""
SEED = "seed"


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


def seed_blocks(seeds: Sequence[Sequence[Column]], draft: Draft) -> Iterator[Constraint]:
    """From left to right."""
    columns = list(seeds[0])
    for seed in seeds[1:]:
        columns = _interleaved(columns, seed, draft)
    start = 0
    for stop in range(1, len(columns) + 1):
        length, first = stop - start, columns[start]
        goes_on = stop < len(columns) and columns[stop] == {
            k: at + length for k, at in first.items()
        }
        if not goes_on or length == LONGEST_STRETCH:
            yield _block(first, start, length)
            start = stop


def halves(block: Constraint) -> list[Constraint]:
    """None, if it is one column."""
    first, last = map(int, block.motif.name.removeprefix(f"{SEED}:").split("-"))
    column, length = {k: start for k, (start, _) in block.spans.items()}, last - first + 1
    if not (half := length // 2):
        return []
    middle = {k: at + half for k, at in column.items()}
    return [_block(column, first - 1, half), _block(middle, first - 1 + half, length - half)]


def _block(first: Column, number: int, length: int) -> Constraint:
    """`number` counts the seeds' columns before it."""
    motif = Motif.from_prosite(f"x({length})", name=f"{SEED}:{number + 1}-{number + length}")
    spans = {k: (at, at + length) for k, at in sorted(first.items())}
    return Constraint(motif, tuple(spans), True, "your seed", spans, domain=SEED)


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
