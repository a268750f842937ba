"""Finds the rows of a *seed*, a trusted alignment of parts of some members, in those members."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from string import ascii_lowercase

from recsa.core.errors import RecsaError, listing, located, quote
from recsa.core.messages import warn
from recsa.core.names import Directory, first_number, stated_part
from recsa.core.sequences import Known, Record
from recsa.io.knowledge.seeds import Seed, SeedRow

_GAPS = str.maketrans("", "", "-.~")
_STRUCTURE_FILE = re.compile(
    r"(?:AF-)?(.+?)(?:-F\d+-model_v\d+)?(?:\.?(?:pdb|cif|ent)(?:\.gz)?)?(?:_[A-Z])?"
)
"""FoldMason names a row after its file and chain: ``1abc.pdb_A``, ``AF-P00698-F1-model_v4``."""
_SHORTEST_PIECE = 8
"""Of a row that leaves stretches of its member out. So many residues do not fit by chance."""
_WORD = 5
"""So many residues tell roughly where a row that does not fit belongs."""


_Positions = dict[int, int]
"""By a residue's number in the row, its position in the member. Both count from 0."""


def with_seeds(
    records: Sequence[Record], seeds: Sequence[Seed], *, is_shared: bool = False
) -> tuple[list[Record], list[str]]:
    """Each bound residue is known by its seed and column. Also gives the keys of the rows that
    are this family's: seeds that are `is_shared` by several may have rows of others.
    """
    if not seeds:
        return list(records), []
    directory, added, used = Directory(records), defaultdict[int, list[Known]](list), []
    for number, seed in enumerate(seeds, 1):
        taken = set[int]()
        for row in seed:
            with located(row.where):
                if len(row.text) != len(seed[0].text):
                    raise RecsaError(
                        f"{row.name} has {len(row.text)} columns and {seed[0].name} has"
                        f" {len(seed[0].text)}"
                    )
                members = _members_for(row, directory, records)
                if not members and is_shared:
                    continue
                k, positions = _place_of(row, members, records)
                if k in taken:
                    raise RecsaError(f"an earlier row is of {records[k].name} too")
            taken.add(k)
            used.append(row.key)
            filled = ((column, x) for column, x in enumerate(row.text, 1) if x.translate(_GAPS))
            added[k] += [
                Known(positions[n], f"column {column} of seed {number}", row.where, number, column)
                for n, (column, letter) in enumerate(filled)
                if n in positions and not letter.islower()
            ]
    seeded = [
        replace(x, known=(*x.known, *added[k])) if k in added else x for k, x in enumerate(records)
    ]
    return seeded, used


def _members_for(row: SeedRow, directory: Directory, records: Sequence[Record]) -> list[int]:
    """Those that it may be of."""
    part, file = stated_part(row.name), _STRUCTURE_FILE.fullmatch(row.name)
    for name in (row.name, part and part.whole, file and file[1]):
        if name and (found := directory.find(name)):
            return found
    return [] if row.is_named_freely else _most_alike(row, records)


def _most_alike(row: SeedRow, records: Sequence[Record]) -> list[int]:
    """The members that have the most of its words, if that is over half of them."""
    residues = row.text.translate(_GAPS).upper()
    words = [residues[at : at + _WORD] for at in range(len(residues) - _WORD + 1)]
    counts = [sum(map(x.residues.upper().__contains__, words)) for x in records]
    most = max(counts)
    return [k for k, count in enumerate(counts) if count == most and 2 * count > len(words)]


def _place_of(
    row: SeedRow, members: Sequence[int], records: Sequence[Record]
) -> tuple[int, _Positions]:
    """The member, and where the row's residues are in it. A range in its name decides a repeat."""
    if not members:
        alike = listing([records[k].name for k in _most_alike(row, records)])
        hint = f"; the row's residues are those of {alike}, so give it that name" if alike else ""
        raise RecsaError(f"the family has no sequence {quote(row.name)}{hint}")
    residues = row.text.translate(_GAPS)
    places = [(k, x) for k in members for x in _fits(residues, records[k].residues.upper())]
    if not places:
        raise RecsaError(_misfit(row.name, residues.upper(), records[members[0]]))
    part = stated_part(row.name)
    named = [
        (k, x) for k, x in places if part and x.get(0) == part.first - first_number(records[k])
    ]
    if len(named or places) > 1:
        raise RecsaError(f"{row.name} fits {len(places)} places; name the row NAME/START-END")
    k, positions = (named or places)[0]
    first = first_number(records[k])
    skipped = [
        f"{a + first + 1}-{b + first - 1}" for a, b in pairwise(positions.values()) if b > a + 1
    ]
    if skipped:
        warn(
            f"{row.where}: the row leaves out {listing(skipped)} of {records[k].name}, as a"
            " structure does; these align freely"
        )
    return k, positions


def _fits(residues: str, member: str) -> list[_Positions]:
    """Every place of a row. Its ends in lower case need not fit, since structures have tags."""
    if not residues.strip(ascii_lowercase):
        return [{}]
    lower_start = len(residues) - len(residues.lstrip(ascii_lowercase))
    for offset, text in ((0, residues), (lower_start, residues.strip(ascii_lowercase))):
        hits = re.finditer(f"(?={re.escape(text.upper())})", member)
        places = [dict(enumerate(range(x.start(), x.start() + len(text)))) for x in hits]
        if places := places or _in_pieces(text.upper(), member):
            return [{offset + n: at for n, at in place.items()} for place in places]
    return []


def _in_pieces(residues: str, member: str) -> list[_Positions]:
    """The place of a row that lacks stretches, such as the loops that a crystal does not show.

    A residue that could be on either side of such a stretch gets no position.
    """
    positions: _Positions = {}
    done = after = 0
    while rest := residues[done:]:
        length = _longest_start(rest, member[after:])
        start = member.find(rest[:length], after)
        if length < _SHORTEST_PIECE or member.find(rest[:length], start + 1) >= 0:
            return []
        for back in range(1, done + 1):
            if residues[done - back] != member[start - back]:
                break
            positions.pop(done - back, None)
        positions |= {done + n: start + n for n in range(length)}
        done, after = done + length, start + length
    return [positions]


def _longest_start(text: str, within: str) -> int:
    """How many of the first letters of the `text` stand together somewhere `within`."""
    return bisect_left(range(len(text)), True, key=lambda n: text[: n + 1] not in within)


def _misfit(name: str, residues: str, record: Record) -> str:
    """Where the two first differ, from the row's start on."""
    whole, word = record.residues.upper(), min(_WORD, len(residues))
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
