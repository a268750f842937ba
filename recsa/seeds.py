"""Finds the rows of a *seed*, a trusted alignment of parts of some members, in those members."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from recsa.errors import RecsaError, located, quote
from recsa.naming import Directory, origin_of
from recsa.sequences import Known, Record

_GAPS = str.maketrans("", "", "-.~")
_RANGE = re.compile(r"(.+)/(\d{1,9})-\d{1,9}")


class SeedRow(NamedTuple):
    where: str
    name: str
    text: str
    """With its gaps. Lower case is not bound."""


Seed = Sequence[SeedRow]


def with_seeds(
    records: Sequence[Record], seeds: Sequence[Seed], *, is_shared: bool = False
) -> list[Record]:
    """Each bound residue is known by its seed and column. Seeds that are `is_shared` by several
    families may have rows of others.
    """
    directory, added = Directory(records), defaultdict[int, list[Known]](list)
    for number, seed in enumerate(seeds, 1):
        taken = set[int]()
        for row in seed:
            with located(row.where):
                if len(row.text) != len(seed[0].text):
                    raise RecsaError(
                        f"{row.name} has {len(row.text)} columns and {seed[0].name} has"
                        f" {len(seed[0].text)}"
                    )
                part = _RANGE.fullmatch(row.name)
                found = directory.find(row.name) or (directory.find(part[1]) if part else [])
                if not found and is_shared:
                    continue
                k, start = _place_of(row, found, records, int(part[2]) if part else None)
                if k in taken:
                    raise RecsaError(f"an earlier row is of {records[k].name} too")
            taken.add(k)
            filled = ((column, x) for column, x in enumerate(row.text, 1) if x.translate(_GAPS))
            added[k] += [
                Known(position, seed_label(number, column), row.where, True)
                for position, (column, letter) in enumerate(filled, start)
                if not letter.islower()
            ]
    return [
        replace(x, known=(*x.known, *added[k])) if k in added else x for k, x in enumerate(records)
    ]


def seed_label(seed: int, column: int) -> str:
    return f"column {column} of seed {seed}"


def seed_and_column(label: str) -> tuple[int, int]:
    column, seed = map(int, re.findall(r"\d+", label))
    return seed, column


def _place_of(
    row: SeedRow, found: Sequence[int], records: Sequence[Record], first: int | None
) -> tuple[int, int]:
    """The member, and where the row starts in it. The `first` number of its name decides a
    repeat.
    """
    if not found:
        raise RecsaError(f"the family has no sequence {quote(row.name)}")
    residues = row.text.translate(_GAPS).upper()
    if not residues:
        return found[0], 0
    places = [
        (k, hit.start())
        for k in found
        for hit in re.finditer(f"(?={re.escape(residues)})", records[k].residues.upper())
    ]
    if not places:
        raise RecsaError(_misfit(row.name, residues, records[found[0]]))
    named = [
        (k, at) for k, at in places if at + origin_of(records[k].name, len(records[k]))[1] == first
    ]
    if len(named or places) > 1:
        raise RecsaError(f"{row.name} fits {len(places)} places; name the row NAME/START-END")
    return (named or places)[0]


def _misfit(name: str, residues: str, record: Record) -> str:
    """Where the two first differ, from the row's start on."""
    whole, word = record.residues.upper(), min(5, len(residues))
    starts = [
        whole.find(residues[at : at + word]) - at
        for at in range(len(residues) - word + 1)
        if residues[at : at + word] in whole
    ]
    if not starts:
        return f"{name} has no stretch in common with the member {record.name}"
    # The first words tell where the row starts; a missing loop shifts the later ones.
    start = max(starts[:10], key=starts[:10].count)
    at = next(
        k for k, x in enumerate(residues) if start + k < 0 or whole[start + k : start + k + 1] != x
    )
    if not 0 <= start + at < len(whole):
        return f"{name} reaches beyond the member with its residue {at + 1}"
    theirs = f"{whole[start + at]} at {start + at + 1}"
    return f"{name} has {residues[at]} as its residue {at + 1}, where the member has {theirs}"
