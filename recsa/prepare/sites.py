"""Gives a family's records the residues that a user knows, from a table or from UniProt."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from recsa.core.errors import RecsaError, listing, located, quote
from recsa.core.messages import warn
from recsa.core.names import Directory, first_number
from recsa.core.numbers import extent_of, numbers_of, span_of
from recsa.core.sequences import NO_NUMBER, Known, Number, Record
from recsa.io.knowledge.positions import Position
from recsa.io.knowledge.sites import KnownSites, Stated
from recsa.prepare.features import MisfitError, sites_on

_Found = dict[int, list[Known]]
"""By member."""
_Places = Mapping[Number, Sequence[tuple[int, int]]]
"""By a residue's number, each part of its protein that has it, and its position there."""


def with_known(
    records: Sequence[Record], sites: KnownSites, reference: int | None, *, is_shared: bool = False
) -> tuple[list[Record], list[str]]:
    """Also those of the file's names that the family has. A file that `is_shared` by several
    families may name sequences that this one lacks.
    """
    if sites.rows:
        added, used = _of_rows(records, sites, reference, is_shared)
    else:
        added, used = _of_entries(records, sites, is_shared)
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
    return list(dict.fromkeys(filter(None, names)))


def _of_rows(
    records: Sequence[Record], sites: KnownSites, reference: int | None, is_shared: bool
) -> tuple[_Found, list[str]]:
    directory, by_sequence = Directory(records), defaultdict[str, list[Stated]](list)
    for row in sites.rows:
        by_sequence[row.sequence].append(row)
    if sites.needs_reference and reference is None and len(records) != 1:
        raise RecsaError(f"{sites.source}: these sites name no sequence, so give a reference")
    added, used, labels = defaultdict[int, list[Known]](list), [], {}
    for name, rows in by_sequence.items():
        with located(rows[0].where):
            found = directory.find(name) if name else [reference or 0]
        if not found and not is_shared:
            raise RecsaError(f"{rows[0].where}: the family has no sequence {quote(name)}")
        if found:
            used.append(name)
            places, rows = _placed([records[k] for k in found], rows)
            for n, known in _labelled(places, rows):
                added[found[n]].append(known)
        if not any(row.position.last != NO_NUMBER for row in rows):
            labels[name] = _distinct(rows)
    _check_counts(labels)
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


def _placed(parts: Sequence[Record], rows: Sequence[Stated]) -> tuple[_Places, list[Stated]]:
    """Where each number lies in the `parts` of one protein; and a checked row for each residue."""
    places = defaultdict[Number, list[tuple[int, int]]](list)
    for n, part in sorted(enumerate(parts), key=lambda x: first_number(x[1])):
        for at, number in enumerate(numbers_of(part)):
            places[number].append((n, at))
    places.pop(NO_NUMBER, None)
    letters = {number: parts[n].residues[at].upper() for number, [(n, at), *_] in places.items()}
    name = rows[0].sequence or parts[0].name
    single = [x for row in rows for x in _one_by_one(row, letters, name)]
    _check_letters(letters, single, name)
    return places, [x._replace(label=x.label or _label_of(x, letters)) for x in single]


def _one_by_one(row: Stated, letters: Mapping[Number, str], name: str) -> list[Stated]:
    position = row.position
    if position.last != NO_NUMBER:
        numbers = list(letters)
        with located(row.where):
            first, *others = numbers[
                slice(*span_of((position.number, position.last), numbers, name))
            ]
        positions = [Position(first, position.residue), *map(Position, others)]
    elif letters.get(position.number) == position.residue:
        positions = [position]
    else:
        positions = [position.as_variant()]
    return [row._replace(position=x) for x in positions]


def _label_of(row: Stated, letters: Mapping[Number, str]) -> str:
    number, residue, variant, _ = row.position
    if row.sequence:
        return f"{row.sequence}:{residue}{number}{variant}"
    return f"{letters[number]}{number}{variant}"


def _labelled(places: _Places, rows: Sequence[Stated]) -> Iterator[tuple[int, Known]]:
    """Each with the number of its part.

    A label that the protein has several times stands for as many sites, from left to right.
    """
    order, uses = {number: k for k, number in enumerate(places)}, Counter[str]()
    for row in sorted(_distinct(rows), key=lambda x: order[x.position.number]):
        uses[row.label] += 1
        label = f"{row.label}#{uses[row.label]}" if uses[row.label] > 1 else row.label
        for n, at in places[row.position.number]:
            yield n, Known(at, label, row.where, variant=row.position.variant)


def _distinct(rows: Sequence[Stated]) -> list[Stated]:
    return list({(x.position.number, x.position.variant, x.label): x for x in rows}.values())


def _check_counts(by_sequence: Mapping[str, Sequence[Stated]]) -> None:
    counts: dict[str, tuple[int, str]] = {}
    for name, rows in by_sequence.items():
        for label, count in Counter(row.label for row in rows if row.label).items():
            usual, other = counts.setdefault(label, (count, name))
            if count != usual:
                where = next(row.where for row in rows if row.label == label)
                raise RecsaError(
                    f"{where}: {name} has the label {quote(label)} {count} times and {other} has it"
                    f" {usual} times, so they cannot be paired; give each site a label of its own"
                )


def _check_letters(letters: Mapping[Number, str], rows: Sequence[Stated], name: str) -> None:
    for row in rows:
        number, residue, *_ = row.position
        found = letters.get(number)
        if found is None or residue not in ("", found):
            cause = f"has {found} at {number}, not {residue}"
            if found is None:
                cause = f"has no residue {number}; it has {extent_of(list(letters))}"
            hint = _offset_hint(letters, [x.position for x in rows], row.position)
            raise RecsaError(f"{row.where}: {name} {cause}{hint}")


def _offset_hint(letters: Mapping[Number, str], rows: Sequence[Position], wrong: Position) -> str:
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
