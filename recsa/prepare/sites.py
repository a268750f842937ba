"""Gives a family's records the residues that a user knows, from a table or from UniProt."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from recsa.core.errors import RecsaError, listing, located, quote
from recsa.core.messages import warn
from recsa.core.names import Directory, first_number
from recsa.core.numbers import extent_of, numbers_of
from recsa.core.sequences import NO_NUMBER, Known, Number, Record
from recsa.io.knowledge.sites import KnownSites, Stated
from recsa.prepare.features import MisfitError, sites_on

_Found = dict[int, list[Known]]
"""By member."""


def with_known(
    records: Sequence[Record], sites: KnownSites, *, is_shared: bool = False
) -> tuple[list[Record], list[str]]:
    """Also those of the file's names that the family has. A file that `is_shared` by several
    families may name sequences that this one lacks.
    """
    added, used = (_of_rows if sites.rows else _of_entries)(records, sites, is_shared)
    if not used and not is_shared:
        raise RecsaError(f"{sites.source}: it has no site of any sequence of the family")
    if not is_shared and (unused := [x for x in names_in(sites) if x not in used]):
        warn(f"{sites.source}: the family has no sequence {listing(unused)}")
    with_sites = [
        replace(x, known=tuple(dict.fromkeys([*x.known, *added[k]]))) if k in added else x
        for k, x in enumerate(records)
    ]
    return with_sites, used


def names_in(sites: KnownSites) -> list[str]:
    names = [*(x.sequence for x in sites.rows), *(x.accession for x in sites.entries)]
    return list(dict.fromkeys(names))


def _of_rows(
    records: Sequence[Record], sites: KnownSites, is_shared: bool
) -> tuple[_Found, list[str]]:
    directory, by_sequence = Directory(records), defaultdict[str, list[Stated]](list)
    for row in sites.rows:
        by_sequence[row.sequence].append(row)
    added, used = defaultdict[int, list[Known]](list), []
    for name, rows in by_sequence.items():
        with located(rows[0].where):
            found = directory.find(name)
        if not found and not is_shared:
            raise RecsaError(f"{rows[0].where}: the family has no sequence {quote(name)}")
        if found:
            used.append(name)
            for n, known in _in_parts([records[k] for k in found], rows):
                added[found[n]].append(known)
    _check_counts(by_sequence)
    return added, used


def _of_entries(
    records: Sequence[Record], sites: KnownSites, is_shared: bool
) -> tuple[_Found, list[str]]:
    """A member that its entry does not fit gets no sites. That is an error if none has any."""
    directory, added = Directory(records), defaultdict[int, list[Known]](list)
    used, misfits = [], []
    for entry in sites.entries:
        with located(entry.where):
            found = directory.find(entry.accession) or directory.find(entry.name)
        used += [entry.accession] * bool(found)
        for k in found:
            try:
                known = sites_on(records[k], entry)
            except MisfitError as error:
                misfits.append(f"{entry.where}: the sites cannot be used, since {error}")
            else:
                added[k] += known
    if misfits and not added and not is_shared:
        raise RecsaError(misfits[0])
    for misfit in misfits:
        warn(misfit)
    return added, used


def _in_parts(parts: Sequence[Record], rows: Sequence[Stated]) -> Iterator[tuple[int, Known]]:
    """Each with the number of its part, of the `parts` of one protein.

    A label that the protein has several times stands for as many sites, from left to right.
    """
    places = defaultdict[Number, list[tuple[int, int]]](list)
    for n, part in sorted(enumerate(parts), key=lambda x: first_number(x[1])):
        for at, number in enumerate(numbers_of(part)):
            places[number].append((n, at))
    places.pop(NO_NUMBER, None)
    letters = {number: parts[n].residues[at].upper() for number, [(n, at), *_] in places.items()}
    _check_letters(letters, rows)
    order, uses = {number: k for k, number in enumerate(places)}, Counter[str]()
    distinct = {(x.number, x.label): x for x in rows}.values()
    for row in sorted(distinct, key=lambda x: order[x.number]):
        uses[row.label] += 1
        label = f"{row.label}#{uses[row.label]}" if uses[row.label] > 1 else row.label
        yield from ((n, Known(at, label, row.where)) for n, at in places[row.number])


def _check_counts(by_sequence: Mapping[str, Sequence[Stated]]) -> None:
    counts: dict[str, tuple[int, str]] = {}
    for name, rows in by_sequence.items():
        for label, count in Counter(
            label for _, label in dict.fromkeys(x[2:4] for x in rows)
        ).items():
            usual, other = counts.setdefault(label, (count, name))
            if count != usual:
                where = next(row.where for row in rows if row.label == label)
                raise RecsaError(
                    f"{where}: {name} has the label {quote(label)} {count} times and {other} has it"
                    f" {usual} times, so they cannot be paired; give each site a label of its own"
                )


def _check_letters(letters: Mapping[Number, str], rows: Sequence[Stated]) -> None:
    for row in rows:
        found = letters.get(row.number)
        if found is None or row.residue not in ("", found):
            cause = f"has {found} at {row.number}, not {row.residue}"
            if found is None:
                cause = f"has no residue {row.number}; it has {extent_of(list(letters))}"
            raise RecsaError(
                f"{row.where}: {row.sequence} {cause}{_offset_hint(letters, rows, row)}"
            )


def _offset_hint(letters: Mapping[Number, str], rows: Sequence[Stated], wrong: Stated) -> str:
    """The least shift with which all of a sequence's stated letters fit; or else this one."""
    if not isinstance(wrong.number, int):
        return ""
    places = [x for x, letter in letters.items() if letter == wrong.residue and isinstance(x, int)]
    shifts = sorted((x - wrong.number for x in places), key=lambda shift: (abs(shift), -shift))
    stated = [(x.residue, x.number) for x in rows if x.residue and isinstance(x.number, int)]
    fitting = [x for x in shifts if all(letters.get(at + x) == letter for letter, at in stated)]
    if not shifts:
        return ""
    if not fitting:
        nearest = wrong.number + shifts[0]
        return f". The nearest {wrong.residue} is at {nearest} (offset {shifts[0]:+d})"
    shift, moved = fitting[0], listing([f"{letter}{at + fitting[0]}" for letter, at in stated])
    reason = "count without the first methionine" if shift == 1 else "number the mature protein"
    hint = f", as papers often {reason}" if shift > 0 else ""
    first = next(iter(letters))
    remedy = (
        f"; or make it the reference, with the first number {first - shift}"
        if isinstance(first, int)
        else ""
    )
    return f". The likely offset is {shift:+d}{hint}: that gives {moved}{remedy}"
