"""A family's distinct sequences, in an order that depends on their residues alone.

Only these are aligned. So identical sequences get identical rows and cost no time, and the order
of the input changes nothing.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from recsa.sequences import Record, Span


@dataclass(frozen=True)
class Distinct:
    everyone: Sequence[Record]
    copies: Sequence[Sequence[int]]
    """For each distinct sequence, those of `everyone` that it stands for."""
    pinned: frozenset[int] = frozenset()
    """Those of `everyone` that have a pin."""
    rows: Sequence[str] = ()
    """Those that the first of `everyone` must keep."""

    @staticmethod
    def of(
        everyone: Sequence[Record],
        given: Sequence[str] = (),
        pins: Sequence[Mapping[int, Span]] = (),
    ) -> "Distinct":
        """Sequences with a `given` row come first, and otherwise the longest.

        Given rows and pins can tell identical sequences apart. A sequence with neither goes with
        any of its copies.
        """
        places: dict[int, list[tuple[int, Span]]] = defaultdict(list)
        for number, pin in enumerate(pins):
            for k, span in pin.items():
                places[k].append((number, span))
        fixed = places.keys() | range(len(given))

        def traits(k: int) -> tuple[bool, int, bytes, str, tuple[tuple[int, Span], ...]]:
            row = given[k].upper() if k < len(given) else ""
            record = everyone[k]
            return k >= len(given), -len(record), record.codes, row, tuple(places.get(k, ()))

        keys = [traits(k) for k in range(len(everyone))]
        first_fixed = {key[2]: key for key in sorted((keys[k] for k in fixed), reverse=True)}
        copies = defaultdict(list)
        for k, key in enumerate(keys):
            copies[key if k in fixed else first_fixed.get(key[2], key)].append(k)
        return Distinct(everyone, [copies[key] for key in sorted(copies)], frozenset(places), given)

    @cached_property
    def records(self) -> list[Record]:
        """One of each set of copies."""
        return [self.everyone[own[0]] for own in self.copies]

    @cached_property
    def given(self) -> list[str]:
        """The rows that the first of `records` must keep."""
        return [self.rows[own[0]] for own in self.copies if own[0] < len(self.rows)]

    @cached_property
    def index(self) -> list[int]:
        """For each of `everyone`, which of `records` stands for it."""
        index = [0] * len(self.everyone)
        for number, own in enumerate(self.copies):
            for k in own:
                index[k] = number
        return index

    @property
    def fixed(self) -> frozenset[int]:
        """Those of `everyone` that have a pin or a given row."""
        return self.pinned | frozenset(range(len(self.rows)))

    def count(self, sequences: Iterable[int]) -> int:
        """How many sequences these of `records` stand for."""
        return sum(len(self.copies[k]) for k in sequences)

    def names(self, sequences: Iterable[int]) -> list[str]:
        """The names of all that these of `records` stand for, in the input's order."""
        members = sorted(k for number in sequences for k in self.copies[number])
        return [self.everyone[k].name for k in members]
