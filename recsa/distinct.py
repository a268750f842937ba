"""A family's distinct sequences, in an order that depends on their residues alone.

Only these are aligned. So identical sequences get identical rows and cost no time, and the order
of the input changes nothing.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from copy import copy

from recsa.sequences import Record, Span


class Distinct:
    """`records` has one of each set of copies: those with a given row first, and longest first.

    `given` are the rows that the first of `everyone` must keep. `pins` has each pin's places.
    Both can tell identical sequences apart. A sequence with neither goes with any of its copies.
    """

    def __init__(
        self,
        everyone: Sequence[Record],
        given: Sequence[str] = (),
        pins: Sequence[Mapping[int, Span]] = (),
    ) -> None:
        self.everyone = everyone
        places: dict[int, list[tuple[int, Span]]] = defaultdict(list)
        for number, pin in enumerate(pins):
            for k, span in pin.items():
                places[k].append((number, span))
        self.pinned = frozenset(places)
        self.fixed = self.pinned | frozenset(range(len(given)))
        """Those of `everyone` that have a pin or a given row."""

        def traits(k: int) -> tuple[bool, int, bytes, str, tuple[tuple[int, Span], ...]]:
            row = given[k].upper() if k < len(given) else ""
            record = everyone[k]
            return k >= len(given), -len(record), record.codes, row, tuple(places.get(k, ()))

        keys = [traits(k) for k in range(len(everyone))]
        first_fixed = {key[2]: key for key in sorted((keys[k] for k in self.fixed), reverse=True)}
        copies = defaultdict(list)
        for k, key in enumerate(keys):
            copies[key if k in self.fixed else first_fixed.get(key[2], key)].append(k)
        self.copies: list[list[int]] = [copies[key] for key in sorted(copies)]
        """For each of `records`, those of `everyone` that it stands for."""
        self.records = [everyone[own[0]] for own in self.copies]
        self.given = [given[own[0]] for own in self.copies if own[0] < len(given)]
        self.index = [0] * len(everyone)
        """For each of `everyone`, which of `records` stands for it."""
        for number, own in enumerate(self.copies):
            for k in own:
                self.index[k] = number

    def with_twins(self, most: int) -> "Distinct":
        """Up to `most` copies of each stand for themselves. They follow the present `records`."""
        split = copy(self)
        extra = [k for own in self.copies for k in own[1:most]]
        split.copies = [[own[0], *own[most:]] for own in self.copies] + [[k] for k in extra]
        split.records = [self.everyone[own[0]] for own in split.copies]
        split.index = list(self.index)
        for number, k in enumerate(extra, len(self.records)):
            split.index[k] = number
        return split

    def count(self, sequences: Iterable[int]) -> int:
        """How many sequences these of `records` stand for."""
        return sum(len(self.copies[k]) for k in sequences)

    def names(self, sequences: Iterable[int]) -> list[str]:
        """The names of all that these of `records` stand for, in the input's order."""
        members = sorted(k for number in sequences for k in self.copies[number])
        return [self.everyone[k].name for k in members]
