"""A family's distinct sequences, in an order that depends on their residues alone.

Only these are aligned. So identical sequences get identical rows and cost no time, and the order
of the input changes nothing.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from recsa.core.sequences import Record, Span, codes_of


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
        codes = codes_of(" ".join([record.residues for record in everyone])).split(b" ")

        def traits(k: int) -> tuple[bool, int, bytes, str, tuple[tuple[int, Span], ...]]:
            row = given[k].upper() if k < len(given) else ""
            return k >= len(given), -len(codes[k]), codes[k], row, tuple(places.get(k, ()))

        # Each sequence goes with its leader: the first that has the traits which it takes on.
        by_traits: dict[object, int] = {}
        leaders = {k: by_traits.setdefault(traits(k), k) for k in sorted(fixed)}
        by_codes = {codes[k]: k for k in sorted(by_traits.values(), key=traits, reverse=True)}
        copies = defaultdict(list)
        for k in range(len(everyone)):
            copies[leaders[k] if k in leaders else by_codes.setdefault(codes[k], k)].append(k)
        if fixed:
            order = sorted(copies, key=traits)
        else:  # The same order, several times sooner.
            order = [by_codes[x] for x in sorted(sorted(by_codes), key=len, reverse=True)]
        return Distinct(everyone, [copies[k] for k in order], frozenset(places), given)

    @cached_property
    def records(self) -> list[Record]:
        """One of each set of copies."""
        return [self.everyone[alike[0]] for alike in self.copies]

    @cached_property
    def given(self) -> list[str]:
        """The rows that the first of `records` must keep."""
        return [self.rows[alike[0]] for alike in self.copies if alike[0] < len(self.rows)]

    @cached_property
    def index(self) -> list[int]:
        """For each of `everyone`, which of `records` stands for it."""
        index = [0] * len(self.everyone)
        for number, alike in enumerate(self.copies):
            for k in alike:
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
