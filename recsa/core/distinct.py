"""A family's distinct sequences, in an order that depends on their residues alone.

Only these are aligned. So identical sequences get identical rows and cost no time, and the order
of the input changes nothing.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from recsa.core.flat import Ints
from recsa.core.members import Sequences
from recsa.core.sequences import Record, Span


@dataclass(frozen=True, eq=False)
class Distinct:
    everyone: Sequences
    numbers: Ints
    """For each of `everyone`, which of the distinct `records` stands for it."""
    pinned: frozenset[int] = frozenset()
    """Those of `everyone` that have a pin."""
    rows: Sequence[str] = ()
    """Those that the first of `everyone` must keep."""

    @staticmethod
    def of(
        records: Sequence[Record],
        given: Sequence[str] = (),
        pins: Sequence[Mapping[int, Span]] = (),
    ) -> "Distinct":
        """Sequences with a `given` row come first, and otherwise the longest.

        Given rows and pins can tell identical sequences apart. A sequence with neither goes with
        any of its copies.
        """
        everyone = Sequences.of(records)
        places: dict[int, list[tuple[int, Span]]] = defaultdict(list)
        for number, pin in enumerate(pins):
            for k, span in pin.items():
                places[k].append((number, span))
        if not (fixed := sorted(places.keys() | range(len(given)))):
            return Distinct(everyone, everyone.ranks)
        ranks = everyone.ranks

        def traits(k: int) -> tuple[bool, int, str, tuple[tuple[int, Span], ...]]:
            row = given[k].upper() if k < len(given) else ""
            return k >= len(given), int(ranks[k]), row, tuple(places.get(k, ()))

        # Each sequence goes with its leader: the first that has the traits which it takes on.
        by_traits: dict[object, int] = {}
        of_fixed = [by_traits.setdefault(traits(k), k) for k in fixed]
        by_rank = _firsts(ranks)
        for k in sorted(by_traits.values(), key=traits, reverse=True):
            by_rank[ranks[k]] = k
        leaders = by_rank[ranks]
        leaders[fixed] = of_fixed
        order, numbers = sorted(set(leaders.tolist()), key=traits), np.empty_like(leaders)
        numbers[order] = np.arange(len(order))
        return Distinct(everyone, numbers[leaders], frozenset(places), given)

    @cached_property
    def leaders(self) -> Ints:
        """For each distinct sequence, the first of `everyone` that it stands for."""
        return _firsts(self.numbers)

    @cached_property
    def sizes(self) -> Ints:
        """For each distinct sequence, how many it stands for."""
        return np.bincount(self.numbers)

    @cached_property
    def copies(self) -> list[list[int]]:
        """For each distinct sequence, those of `everyone` that it stands for."""
        copies: list[list[int]] = [[] for _ in self.sizes]
        for k, number in enumerate(self.index):
            copies[number].append(k)
        return copies

    @cached_property
    def records(self) -> Sequences:
        """One of each set of copies."""
        return self.everyone.among(self.leaders)

    @cached_property
    def given(self) -> list[str]:
        """The rows that the first of `records` must keep."""
        return [self.rows[k] for k in self.leaders[self.leaders < len(self.rows)].tolist()]

    @cached_property
    def index(self) -> list[int]:
        """The `numbers` as a list."""
        return list(self.numbers.tolist())

    @property
    def fixed(self) -> frozenset[int]:
        """Those of `everyone` that have a pin or a given row."""
        return self.pinned | frozenset(range(len(self.rows)))

    def count(self, sequences: Iterable[int]) -> int:
        """How many sequences these of `records` stand for."""
        return int(self.sizes[np.fromiter(sequences, np.int64)].sum())

    def members(self, sequences: Iterable[int]) -> Ints:
        """All that these of `records` stand for, in the input's order."""
        is_chosen = np.zeros(len(self.sizes), bool)
        is_chosen[np.fromiter(sequences, np.int64)] = True
        return np.flatnonzero(is_chosen[self.numbers])

    def names(self, sequences: Iterable[int]) -> list[str]:
        """Those of their `members`."""
        return [self.everyone.names[k] for k in self.members(sequences).tolist()]


def _firsts(numbers: Ints) -> Ints:
    """Where each number from 0 up first stands."""
    firsts = np.full(numbers.max(initial=-1) + 1, len(numbers))
    np.minimum.at(firsts, numbers, np.arange(len(numbers)))
    return firsts
