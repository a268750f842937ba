"""Finds the rows of a *seed*, a trusted alignment of parts of some members, in those members."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from recsa.core.errors import RecsaError, listing, located, quote
from recsa.core.messages import warn
from recsa.core.names import Directory, first_number, stated_part
from recsa.core.sequences import CODON, Known, Record, are_nucleic
from recsa.io.knowledge.seeds import Seed, SeedRow
from recsa.prepare.placing import Fit, fits_of

_GAPS = str.maketrans("", "", "-.~")
_ADDED_TO_NAMES = (
    r"(?s)^.*/|:[\w,]*$",  # US-align's folder and chain: pdb/1abc.pdb:A.
    r"_[A-Za-z0-9]{1,2}$",  # FoldMason's chain,
    r"_MODEL_\d+$",  # and its model of an NMR structure.
    r"\.?(pdb|cif|ent)(\.gz)?$",
    r"^AF-|-F\d+-model_v\d+$",
)
"""What programs put around a member's name, from the outside in."""
_WORD, _NUCLEIC_WORD = 5, 12
"""Words of this length tell whose a row is."""
_MOST_NOTES = 12


class _Placed(NamedTuple):
    member: int
    positions: dict[int, int]
    """By the seed's column, from 1, the residue that is bound there."""
    notes: list[str]
    """On what is left out."""


def with_seeds(
    records: Sequence[Record], seeds: Sequence[Seed], *, is_shared: bool = False
) -> tuple[Sequence[Record], list[str]]:
    """Each bound residue is known by its seed and column. Also gives the keys of the rows that
    are this family's: seeds that are `is_shared` by several may have rows of others.
    """
    if not seeds:
        return records, []
    finder, added, used = _Finder(records, is_shared), defaultdict[int, list[Known]](list), []
    for source, numbered in groupby(enumerate(seeds, 1), lambda item: item[1].source):
        notes, seen, binds, has_rows = (
            list[str](),
            defaultdict[frozenset[int], set[tuple[int, int]]](set),
            False,
            False,
        )
        for number, seed in numbered:
            placed: dict[int, tuple[SeedRow, _Placed]] = {}
            for row, found in finder.rows_of(seed):
                used.append(row.key)
                if found.member not in placed:
                    placed[found.member] = row, found
                    notes += [f"{row.name} {note}" for note in found.notes]
                elif row.is_named_freely:  # Otherwise it is DALI's hit of the query itself.
                    notes.append(f"{row.name} is a further row of {records[found.member].name}")
            has_rows |= bool(placed)
            # Another chain of the same protein would only contradict the first here and there.
            residues = {(k, at) for k, (_, x) in placed.items() for at in x.positions.values()}
            repeated = {k for k, _ in residues & seen[frozenset(placed)]}
            if seed.is_one_of_many and len(repeated) > 1:
                notes.append(f"{' with '.join(x.name for x in seed.rows)} repeats a pair")
                continue
            seen[frozenset(placed)] |= residues
            depths = Counter(column for _, found in placed.values() for column in found.positions)
            binds |= max(depths.values(), default=0) > 1
            for k, (row, found) in placed.items():
                added[k] += [
                    Known(position, f"column {column} of seed {number}", row.where, number, column)
                    for column, position in found.positions.items()
                ]
        if notes:
            listed = listing(list(dict.fromkeys(notes)), _MOST_NOTES, "; ")
            warn(f"{source}: all is bound that matches the members, but {listed}")
        if has_rows and not binds:
            warn(f"{source}: it binds nothing, since no column has two members in upper case")
    seeded = [
        replace(x, known=(*x.known, *added[k])) if k in added else x for k, x in enumerate(records)
    ]
    return seeded, used


class _Finder:
    """Places rows among a family's members."""

    def __init__(self, records: Sequence[Record], is_shared: bool) -> None:
        self._records, self._directory, self._is_shared = records, Directory(records), is_shared
        self._is_nucleic = are_nucleic(records)

    def rows_of(self, seed: Seed) -> Iterator[tuple[SeedRow, _Placed]]:
        letters = (re.sub("[^A-Za-z]", "", row.text) for row in seed.rows)
        # A gene's bases are its protein's spelling.
        is_translated = any(len(x.spelling) > len(x) for x in self._records)
        in_codons = is_translated and are_nucleic(Record("", x) for x in letters)
        first = seed.rows[0]
        for row in seed.rows:
            with located(row.where):
                if len(row.text) != len(first.text):
                    raise RecsaError(
                        f"{row.name} has {len(row.text)} columns and {first.name} has"
                        f" {len(first.text)}"
                    )
                found = self._place(row, in_codons)
            if found:
                yield row, found

    def _place(self, row: SeedRow, in_codons: bool) -> _Placed | None:
        is_nucleic = self._is_nucleic or in_codons

        def plain(text: str) -> str:
            return text.upper().replace("U", "T") if is_nucleic else text.upper()

        def text_of(k: int) -> str:
            return plain(self._records[k].spelling if in_codons else self._records[k].residues)

        residues, named = plain(row.text.translate(_GAPS)), self._named(row)
        if not named and self._is_shared and row.is_named_freely:
            return None
        everyone = map(text_of, range(len(self._records)))
        members = named or _most_alike(residues, list(everyone), is_nucleic)
        if not residues and members:
            return _Placed(members[0], {}, [])
        fits = [
            (k, x) for k in members for x in fits_of(residues, text_of(k), is_nucleic=is_nucleic)
        ]
        if not fits and named:
            raise RecsaError(f"{row.name} is another sequence than {self._records[named[0]].name}")
        if not fits and not self._is_shared:
            raise RecsaError(
                f"the family has no sequence {quote(row.name)}, and none with its residues"
            )
        if not fits:
            return None

        k, fit = self._best_of(fits, row.name, in_codons)
        notes = _left_out(
            row.text.translate(_GAPS), fit, 1 if in_codons else first_number(self._records[k])
        )
        if row.is_named_freely and not named:
            notes.insert(0, f"is no member's name, and has the residues of {self._records[k].name}")
        filled = [(column, x) for column, x in enumerate(row.text, 1) if x.translate(_GAPS)]
        positions = {
            filled[n][0]: at for n, at in fit.positions.items() if not filled[n][1].islower()
        }
        return _Placed(
            k, _as_codons(positions, len(self._records[k])) if in_codons else positions, notes
        )

    def _named(self, row: SeedRow) -> list[int]:
        part = stated_part(row.name)
        names = [row.name, part.whole if part else row.name]
        for added in _ADDED_TO_NAMES:
            names.append(re.sub(added, "", names[-1]))
        found = (self._directory.find(name) for name in names if row.is_named_freely)
        return next(filter(None, found), [])

    def _best_of(self, fits: list[tuple[int, Fit]], name: str, in_codons: bool) -> tuple[int, Fit]:
        """A range in the row's name decides between repeats."""
        most, part = max(fit.equal for _, fit in fits), stated_part(name)
        fits = [(k, fit) for k, fit in fits if fit.equal == most]
        distances = [
            abs(part.first - fit.span[0] - (1 if in_codons else first_number(self._records[k])))
            if part
            else 0
            for k, fit in fits
        ]
        if distances.count(min(distances)) > 1:
            names = listing(list(dict.fromkeys(self._records[k].name for k, _ in fits)))
            raise RecsaError(
                f"{name} fits {len(fits)} places in {names}; name the row NAME/START-END"
            )
        return fits[distances.index(min(distances))]


def _most_alike(row: str, members: Sequence[str], is_nucleic: bool) -> list[int]:
    """Those that have the most of its words. Of identical ones, the first."""
    size = _NUCLEIC_WORD if is_nucleic else _WORD
    words = [row[at : at + size] for at in range(len(row) - size + 1)]
    counts = {members.index(x): sum(map(x.__contains__, words)) for x in dict.fromkeys(members)}
    most = max(counts.values())
    return [k for k, count in counts.items() if count == most > 0]


def _left_out(row: str, fit: Fit, first: int) -> list[str]:
    """`first` is the number of the member's first residue."""
    notes, own = [], []
    for is_out, run in groupby(
        range(len(row)), lambda n: n not in fit.positions and row[n].isupper()
    ):
        if is_out:
            start, *_ = numbers = list(run)
            own.append(
                f"{row[start]}{start + 1}"
                if len(numbers) == 1
                else f"{start + 1}-{numbers[-1] + 1}"
            )
    if own:
        notes.append(f"has no match for its residues {listing(own)}")
    steps = pairwise(fit.positions.items())
    if lacking := [f"{a + first + 1}-{b + first - 1}" for (m, a), (n, b) in steps if b - a > n - m]:
        notes.append(f"lacks the member's {listing(lacking)}")
    return notes


def _as_codons(bases: dict[int, int], length: int) -> dict[int, int]:
    """Each whole codon counts in the column of its first base. `length` leaves a stop out."""
    return {
        column: at // CODON
        for column, at in bases.items()
        if at % CODON == 0 and at < CODON * length and bases.get(column + 2) == at + 2
    }
