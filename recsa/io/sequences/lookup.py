"""Finds the sequence that a member of a table of ids stands for, and never a merely similar one."""

import re
import sys
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from recsa.core.errors import RecsaError, listing
from recsa.core.messages import warn
from recsa.io.sequences.accessions import mmseqs_id, orthofinder_id, second_field
from recsa.io.sequences.members import Member

_CD_HIT_WIDTH = 19
"""What it keeps of a name by default."""


class Listed(NamedTuple):
    """A sequence of the index."""

    header: str
    """Its name in its file."""
    name: str
    """With its species in front, if several files have that header."""
    species: str


class Lookup:
    def __init__(
        self, listed: Sequence[Listed], length_of: Callable[[str], int], source: str
    ) -> None:
        self._listed, self._length_of, self._source = listed, length_of, source
        self._species = {x: _plain(x) for x in {entry.species for entry in listed}}

    def names(self, members: Sequence[Member]) -> list[str]:
        """One for each member of a family."""
        found = {member: self.candidates(member) for member in members}
        if missing := [member.id for member, names in found.items() if not names]:
            raise RecsaError(f"{self._source} has no sequence for {listing(missing)}")
        for member, uses in Counter(members).items():
            names = self._of_its_length(member, found[member]) if member.length else found[member]
            if len(names) not in (1, uses):  # If the family has them all, no choice is left.
                raise RecsaError(
                    f"{self._source}: the id {member.id} is ambiguous: it fits {listing(names)}"
                )
            found[member] = names * (uses // len(names))
        return [found[member].pop(0) for member in members]

    def candidates(self, member: Member) -> list[str]:
        """An id is a header's first word, or what a clustering tool makes of that."""
        species = _plain(member.species)
        is_known = bool(species) and species in self._species.values()
        for some in self._readings(member):
            if names := [
                x.name for x in some if not is_known or self._species[x.species] == species
            ]:
                return names
        return []

    def _readings(self, member: Member) -> Iterator[list[Listed]]:
        """The sequences that it may stand for, by each way to read it; the likeliest first."""
        if member.may_be_cut:
            yield self._starting_with(member.id)
        exact = self._starting_with(member.id, whole=True)
        if member.is_repeated and not member.length:
            exact += self._rewritten[0].get(member.id, [])
        yield exact
        yield from (table.get(member.id, []) for table in self._rewritten)
        if len(member.id) == _CD_HIT_WIDTH:
            yield self._starting_with(member.id)

    def _of_its_length(self, member: Member, names: list[str]) -> list[str]:
        """The genes of the proteins that were clustered fit too, with or without their stops."""
        lengths = {name: self._length_of(name) for name in names}
        for fitting in ({member.length}, {3 * member.length, 3 * member.length + 3}):
            if fit := [name for name in names if lengths[name] in fitting]:
                return fit
        found = listing([f"{name} has {length}" for name, length in lengths.items()])
        cause = f"{self._source}: CD-HIT gives {member.id} {member.length} residues, but {found}"
        if names != [member.id] or len(member.id) == _CD_HIT_WIDTH:
            raise RecsaError(cause)
        warn(cause)
        return names

    def _starting_with(self, start: str, *, whole: bool = False) -> list[Listed]:
        last = start + ("\0" if whole else chr(sys.maxunicode))
        return self._ordered[
            bisect_left(self._ordered, (start,)) : bisect_left(self._ordered, (last,))
        ]

    @cached_property
    def _ordered(self) -> list[Listed]:
        return sorted(self._listed)

    @cached_property
    def _rewritten(self) -> list[dict[str, list[Listed]]]:
        """The sequences that give each id: by the tools' rules, and then by a database's."""
        tables: list[dict[str, list[Listed]]] = [defaultdict(list), defaultdict(list)]
        for entry in self._listed:
            ids = {mmseqs_id(entry.header), orthofinder_id(entry.header), entry.name}
            for short in ids - {entry.header}:
                tables[0][short].append(entry)
            if "|" in entry.header:
                tables[1][second_field(entry.header)].append(entry)
        return tables


def _plain(species: str) -> str:
    """OrthoFinder and spreadsheets change the punctuation of a file's name."""
    return re.sub(r"\W", "_", species)
