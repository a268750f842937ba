"""A family's sequences as a few lists and arrays, without an object for each."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import count

import numpy as np
from numpy.typing import NDArray

from recsa.core.flat import Ints, Lazy, chunks
from recsa.core.sequences import FEWEST_BASES, Record, are_nucleic, codes_of, spell_bases

SEPARATOR = 31
"""In the kernels' text, it stands before and after each sequence. They have its number too."""


class Sequences(Lazy[Record]):
    """The residues have been checked. Some members may exist as `records` already, and only those
    can have more than a name, residues and a description.
    """

    def __init__(
        self,
        names: list[str],
        residues: list[str],
        descriptions: list[str],
        records: Mapping[int, Record] | None = None,
    ) -> None:
        self.names, self.residues, self.descriptions = names, residues, descriptions
        self.records = records or {}

    @staticmethod
    def of(records: Iterable[Record]) -> "Sequences":
        if isinstance(records, Sequences):
            return records
        listed = list(records)
        names, descriptions = [x.name for x in listed], [x.description for x in listed]
        return Sequences(names, [x.residues for x in listed], descriptions, dict(enumerate(listed)))

    def __len__(self) -> int:
        return len(self.names)

    def _item(self, k: int) -> Record:
        if k in self.records:
            return self.records[k]
        return Record(self.names[k], self.residues[k], self.descriptions[k])

    def among(self, members: Ints | Sequence[int]) -> "Sequences":
        chosen, made = np.asarray(members, np.int64).tolist(), self.records
        names, residues, descriptions = (
            list(map(column.__getitem__, chosen))
            for column in (self.names, self.residues, self.descriptions)
        )
        records = {n: made[k] for n, k in enumerate(chosen) if k in made} if made else {}
        return Sequences(names, residues, descriptions, records)

    @cached_property
    def lengths(self) -> Ints:
        return np.fromiter(map(len, self.residues), np.int64, len(self))

    @cached_property
    def bounds(self) -> Ints:
        """Where each begins in the `text`, and then that text's length."""
        return np.cumsum(np.r_[1, self.lengths + 1])

    @cached_property
    def text(self) -> NDArray[np.uint8]:
        """The kernels' text: each residue's index in the alphabet."""
        text = np.full(self.bounds[-1], SEPARATOR, np.uint8)
        for some in chunks(self.lengths):
            codes = codes_of(chr(SEPARATOR).join(self.residues[some]))
            text[self.bounds[some.start] : self.bounds[some.stop] - 1] = np.frombuffer(codes, "B")
        return text

    @cached_property
    def ranks(self) -> Ints:
        """Each one's place among the distinct sequences: the longest first, and then in the order
        of the alphabet. Case does not count.
        """
        keys = self.residues
        if not all("".join(keys[some]).isupper() for some in chunks(self.lengths)):
            keys = list(map(str.upper, keys))
        if any("*" in "".join(keys[some]) for some in chunks(self.lengths)):
            keys = [key.replace("*", "[") for key in keys]  # As in the alphabet, it follows Z.
        ranks = dict(zip(sorted(sorted(set(keys)), key=len, reverse=True), count()))
        return np.fromiter(map(ranks.__getitem__, keys), np.int64, len(self))

    @cached_property
    def is_nucleic(self) -> bool:
        return spell_bases("".join(self.residues[some]) for some in chunks(self.lengths))

    @cached_property
    def nucleic_members(self) -> list[int]:
        """Those that are DNA or RNA by their own letters."""
        is_other = np.ones(SEPARATOR + 1, np.uint8)
        is_other[[*codes_of("ACGTUN"), SEPARATOR]] = 0
        bounds, others = self.bounds, np.empty(len(self), np.int64)
        for some in chunks(self.lengths):
            flags = is_other[self.text[bounds[some.start] : bounds[some.stop]]]
            others[some] = np.add.reduceat(flags, bounds[some] - bounds[some.start], dtype=np.int32)
        suspects = np.flatnonzero(FEWEST_BASES * others.clip(min=1) <= self.lengths).tolist()
        return [k for k in suspects if self[k].is_nucleic]


@are_nucleic.register
def _are_nucleic(records: Sequences) -> bool:
    return records.is_nucleic
