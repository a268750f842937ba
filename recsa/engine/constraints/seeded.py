"""Puts the columns that the user has given in order, and cuts them into blocks without gaps.

They come from seeds and from labels that several members have. Each block is a constraint.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from recsa.core.distinct import Distinct
from recsa.core.rows import columns_of
from recsa.engine.constraints.constants import LONGEST_STRETCH
from recsa.engine.constraints.draft import Draft
from recsa.engine.constraints.known import Shared
from recsa.engine.constraints.selection import Constraint
from recsa.engine.motifs.motif import Motif

Column = dict[int, int]
"""Each distinct sequence's residue."""
SEED = "seed"

_GIVEN = -1
"""Counts as a sequence whose residues are the columns of the alignment that is added to."""


class SeedBlock(NamedTuple):
    first: Column
    number: int
    """How many of the columns come before it."""
    length: int
    label: Motif | None = None
    """If it is the one column of a label."""

    def column(self, offset: int) -> Column:
        return {k: at + offset for k, at in self.first.items()}

    def halves(self) -> list["SeedBlock"]:
        """None, if it is one column."""
        half = self.length // 2
        second = SeedBlock(self.column(half), self.number + half, self.length - half)
        return [self._replace(length=half), second] if half else []

    def constraint(self) -> Constraint:
        spans = {k: (at, at + self.length) for k, at in sorted(self.first.items())}
        if self.label:
            return Constraint(self.label, tuple(spans), True, "", spans)
        name = f"{SEED}:{self.number + 1}-{self.number + self.length}"
        motif = Motif.from_prosite(f"x({self.length})", name=name)
        return Constraint(motif, tuple(spans), True, "your seed", spans, domain=SEED)


def seed_columns(family: Distinct) -> list[list[Column]]:
    """For each seed, those that bind two distinct sequences or more, from left to right."""
    found: dict[int, dict[int, Column]] = defaultdict(lambda: defaultdict(dict))
    for k, record in family.everyone.records.items():
        for known in (x for x in record.known if x.is_seed):
            found[known.seed][known.column][family.index[k]] = known.position
    seeds = (
        [x for _, x in sorted(columns.items()) if len(x) > 1]
        for _, columns in sorted(found.items())
    )
    return [columns for columns in seeds if columns]


def user_blocks(
    seeds: Sequence[Sequence[Column]], labels: Sequence[Shared], rows: Sequence[str], draft: Draft
) -> Iterator[SeedBlock]:
    """From left to right. `rows` are the given ones. Where the columns contradict each other, some
    are missing, and the check of the result says so.
    """
    labelled = [{k: spans[0][0] for k, spans in x.spans.items()} for x in labels]
    label_at = {
        residue: x.motif
        for x, column in reversed(list(zip(labels, labelled, strict=True)))
        for residue in column.items()
    }
    columns = [*labelled, *(column for seed in seeds for column in seed)]
    given = {k: columns_of(rows[k]) for k in set[int]().union(*columns) if k < len(rows)}
    links = [
        {k: at, _GIVEN: int(given[k][at])} for x in columns for k, at in x.items() if k in given
    ]
    block = None
    for number, column in enumerate(_in_order(_united([*columns, *links]), draft)):
        label = next(filter(None, map(label_at.get, sorted(column.items()))), None)
        is_open = block and not (label or block.label) and block.length < LONGEST_STRETCH
        if block and is_open and column == block.column(block.length):
            block = block._replace(length=block.length + 1)
        else:
            yield from [block] if block else []
            block = SeedBlock(column, number, 1, label)
    yield from [block] if block else []


def _united(columns: Sequence[Column]) -> list[Column]:
    """Those that have a residue in common are one."""
    with_residue, is_done, united = defaultdict(list), [False] * len(columns), []
    for number, column in enumerate(columns):
        for residue in column.items():
            with_residue[residue].append(number)
    for first in range(len(columns)):
        waiting, residues = [first], set[tuple[int, int]]()
        for number in (x for x in waiting if not is_done[x]):
            is_done[number] = True
            residues.update(columns[number].items())
            waiting += [x for y in columns[number].items() for x in with_residue.pop(y, ())]
        united += [dict(sorted(residues))] if residues else []
    return united


def _in_order(columns: Sequence[Column], draft: Draft) -> Iterator[Column]:
    """A column can come next once it is the next of each of its sequences. Of several that can, the
    draft's first does. Blocks cannot overlap, so those that it has in one place become one.
    """
    queues = defaultdict[int, deque[int]](deque)
    for _, k, number in sorted((at, k, n) for n, x in enumerate(columns) for k, at in x.items()):
        queues[k].append(number)
    residues = [{k: at for k, at in column.items() if k != _GIVEN} for column in columns]
    places = [
        int(draft.usual_columns(np.array([*x]), np.array([*x.values()])[:, None])[0])
        for x in residues
    ]
    while ready := [
        number
        for number in {queue[0] for queue in queues.values() if queue}
        if all(queues[k][0] == number for k in columns[number])
    ]:
        first = min(places[number] for number in ready)
        chosen = [number for number in ready if places[number] == first]
        for k in (k for number in chosen for k in columns[number]):
            queues[k].popleft()
        yield {k: at for number in chosen for k, at in residues[number].items()}
