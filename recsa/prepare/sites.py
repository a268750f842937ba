"""Gives a family's records the residues that a user knows, from a table or from UniProt."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from recsa.core.errors import RecsaError, listing, located, quote
from recsa.core.messages import warn
from recsa.core.names import Directory, first_number
from recsa.core.sequences import Known, Record
from recsa.io.knowledge.sites import KnownSites, Stated


def with_known(
    records: Sequence[Record], sites: KnownSites, *, is_shared: bool = False
) -> list[Record]:
    """A file that `is_shared` by several families may name sequences that this one lacks."""
    directory, by_sequence = Directory(records), defaultdict[str, list[Stated]](list)
    for row in sites.rows:
        by_sequence[row.sequence].append(row)
    added: dict[int, list[Known]] = defaultdict(list)
    for name, rows in by_sequence.items():
        protein = sites.proteins.get(name)
        with located(rows[0].where):
            found = directory.find(name) or (directory.find(protein.name) if protein else [])
        if not found and not (is_shared or sites.are_features):
            raise RecsaError(f"{rows[0].where}: the family has no sequence {quote(name)}")
        members = [records[k] for k in found]
        if sites.are_features:
            for k in found:
                added[k] += _of_features(records[k], rows, protein, sites.source)
        elif found:
            _check_letters(members, rows)
            for k in found:
                added[k] += _inside(records[k], _numbered(rows), first_number(records[k]), True)
    if not added and not is_shared:
        raise RecsaError(f"{sites.source}: it has no site of any sequence of the family")
    _check_counts(by_sequence if not sites.are_features else {})
    return [
        replace(x, known=tuple(dict.fromkeys([*x.known, *added[k]]))) if k in added else x
        for k, x in enumerate(records)
    ]


def _inside(record: Record, rows: Sequence[Stated], first: int, is_users: bool) -> Iterator[Known]:
    """Those in a record whose first residue has this number."""
    for row in rows:
        if 0 <= row.number - first < len(record):
            yield Known(row.number - first, row.label, row.where if is_users else "")


def _of_features(
    record: Record, rows: Sequence[Stated], protein: Record | None, source: str
) -> list[Known]:
    """A member may be a part of UniProt's sequence, or have a tag, or differ in a few residues."""
    first, residues = first_number(record), record.residues.upper()
    if protein and residues != protein.residues[first - 1 : first - 1 + len(record)]:
        if (at := protein.residues.find(residues)) >= 0:
            first = at + 1
        elif (at := residues.find(protein.residues)) >= 0:
            first = 1 - at
        elif len(record) != len(protein):
            warn(f"{source}: {record.name} is another sequence there, so its sites are not used")
            return []
    known = list(_inside(record, rows, first, False))
    if any(x.label == "disulfide" and residues[x.position] != "C" for x in known) and not protein:
        warn(f"{source}: {record.name} lacks its cysteines there, so its sites are not used")
        return []
    return known


def _numbered(rows: Sequence[Stated]) -> list[Stated]:
    """A label that one sequence has several times stands for as many sites, from left to right."""
    uses, numbered = Counter[str](), []
    for row in sorted({(x.number, x.label): x for x in rows}.values(), key=lambda x: x.number):
        uses[row.label] += 1
        numbered.append(
            row._replace(label=f"{row.label}#{uses[row.label]}") if uses[row.label] > 1 else row
        )
    return numbered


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


def _check_letters(parts: Sequence[Record], rows: Sequence[Stated]) -> None:
    """`parts` are those of one protein."""
    letters = {
        number: letter
        for part in parts
        for number, letter in enumerate(part.residues.upper(), first_number(part))
    }
    for row in rows:
        found = letters.get(row.number)
        if found is None or row.residue not in ("", found):
            cause = f"has {found} at {row.number}, not {row.residue}"
            if found is None:
                cause = f"has no residue {row.number}; it has {min(letters)} to {max(letters)}"
            raise RecsaError(
                f"{row.where}: {row.sequence} {cause}{_offset_hint(letters, rows, row)}"
            )


def _offset_hint(letters: Mapping[int, str], rows: Sequence[Stated], wrong: Stated) -> str:
    """The least shift with which all of a sequence's stated letters fit; or else this one."""
    shifts = [number - wrong.number for number, x in letters.items() if x == wrong.residue]
    shifts.sort(key=lambda shift: (abs(shift), -shift))
    stated = [row for row in rows if row.residue]
    fitting = [
        x for x in shifts if all(letters.get(row.number + x) == row.residue for row in stated)
    ]
    if not shifts:
        return ""
    if not fitting:
        nearest = wrong.number + shifts[0]
        return f". The nearest {wrong.residue} is at {nearest} (offset {shifts[0]:+d})"
    shift, places = fitting[0], listing([f"{x.residue}{x.number + fitting[0]}" for x in stated])
    reason = "count without the first methionine" if shift == 1 else "number the mature protein"
    hint = f", as papers often {reason}" if shift > 0 else ""
    return f". The likely offset is {shift:+d}{hint}: that gives {places}"
