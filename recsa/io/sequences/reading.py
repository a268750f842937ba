"""The one reader of sequence files, for all commands and the workflow."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

from recsa.core.errors import RecsaError, located
from recsa.core.messages import warn
from recsa.core.names import free_name
from recsa.core.sequences import GAP, Record
from recsa.core.textfiles import STDIN, Source, is_path
from recsa.io.sequences.fasta import RawRecord
from recsa.io.sequences.insertions import with_insert_columns
from recsa.io.sequences.objects import records_of
from recsa.io.sequences.plain import plain_fasta
from recsa.io.sequences.records import Records, name_of, raw_records
from recsa.options import Input, Settings

Entry = TypeVar("Entry", Record, RawRecord)

MAX_SEQUENCES = 1_000_000
MAX_RESIDUES = 2**29

_GAPS = str.maketrans(".~", GAP * 2)
_UNKNOWN = str.maketrans("?!", "XX")
_NO_SEQUENCE = re.compile(r"SEQUENCEUNAVAILABLE|NOUTRISANNOTATEDFORTHISTRANSCRIPT")
"""What BioMart writes in place of one."""
_CHAINS = re.compile(r"[A-Z*-]++(:[A-Z*-]++)++:?")
_NAMES_SHOWN = 3
_ADDED_TO = "the alignment that it is added to"


class Leniency(NamedTuple):
    """What to do with a record that has no residues, and with a name that is taken."""

    empty_records: str = "error"
    duplicate_names: str = "error"

    @staticmethod
    def of(settings: Settings) -> "Leniency":
        return Leniency(settings.empty_records, settings.duplicate_names)


STRICT = Leniency()


def iter_sequences(path: Source, leniency: Leniency = STRICT) -> Iterator[Record]:
    """All sequences of a file, whatever their families, one at a time. Every change is logged."""
    found = raw_records(path, pooled=True)
    return cleaned(found.entries, found.source, _for(found, leniency))


def read_sequences(
    source: Input, leniency: Leniency = STRICT, part: str | None = None, taken: Sequence[str] = ()
) -> Sequence[Record]:
    """One family's sequences, without gaps. `part` names it in a file of several.

    The names of an alignment that they are added to are `taken`.
    """
    may_be_plain = is_path(source) and source != STDIN and part is None and not taken
    if may_be_plain and (plain := plain_fasta(source)) and len(plain) <= MAX_SEQUENCES:
        return plain
    first_number = len(taken) if "sequence 0" in taken else 0  # For those without a name.
    found = raw_records(source, part) if name_of(source) else records_of(source, first_number)
    return _checked(found, leniency, taken)


def _checked(
    found: Records, leniency: Leniency, taken: Sequence[str], rows: list[str] | None = None
) -> list[Record]:
    if not found.is_literal:
        records = cleaned(found.entries, found.source, _for(found, leniency), rows, taken)
        return collect(records, found.source)
    family, places, notes = [], dict.fromkeys(taken, _ADDED_TO), _Notes()
    for entry in found.entries:
        residues = entry.text if rows is None else entry.text.replace(GAP, "")
        is_wanted = bool(residues) or leniency.empty_records != "skip"
        if name := _accepted_name(entry.name, is_wanted, places, leniency, notes):
            family.append(Record(name, residues))
            places[name] = entry.where
            if rows is not None:
                rows.append(entry.text)
    notes.log(found.source)
    return family


def _for(found: Records, leniency: Leniency) -> Leniency:
    if found.is_a3m and leniency.duplicate_names == "error":
        # A search finds one protein several times, and each database's part repeats the query.
        return leniency._replace(duplicate_names="rename")
    return leniency


def aligned_records(source: Input, part: str | None = None, first_number: int = 0) -> Records:
    """An alignment's rows in their own case, with columns for any insertions."""
    if not name_of(source):
        return records_of(source, first_number, aligned=True)
    found = raw_records(source, part, aligned=True)
    listed = collect(found.entries, found.source)
    is_declared = found.is_a3m or ".a2m" in Path(name_of(source)).name.lower()
    with located(found.source):
        return found._replace(entries=with_insert_columns(listed, is_declared=is_declared))


def read_alignment(
    source: Input, leniency: Leniency = STRICT, taken: Sequence[str] = (), part: str | None = None
) -> tuple[list[Record], list[str]]:
    """The sequences of an alignment, and its rows."""
    return checked_alignment(aligned_records(source, part, len(taken)), leniency, taken)


def checked_alignment(
    found: Records, leniency: Leniency, taken: Sequence[str] = ()
) -> tuple[list[Record], list[str]]:
    rows = list[str]()
    records = _checked(found, leniency, taken, rows)
    for record, row in zip(records, rows, strict=True):
        if len(row) != len(rows[0]):
            raise RecsaError(
                f"{found.source}: this is not an alignment: {record.name} has {len(row)} columns"
                f" and {records[0].name} has {len(rows[0])}"
            )
    return records, rows


def collect(records: Iterable[Entry], source: str) -> list[Entry]:
    """Hold a family in memory, unless it is past the limits."""
    family, residues = [], 0
    for record in records:
        family.append(record)
        residues += (
            len(record) if isinstance(record, Record) else len(record.text) - record.text.count(GAP)
        )
        if len(family) > MAX_SEQUENCES or residues > MAX_RESIDUES:
            raise RecsaError(
                f"{source}: over {MAX_SEQUENCES:,} sequences or {MAX_RESIDUES:,} residues"
            )
    return family


def cleaned(
    entries: Iterable[RawRecord],
    source: str,
    leniency: Leniency,
    rows: list[str] | None = None,
    taken: Sequence[str] = (),
) -> Iterator[Record]:
    """Check records. If `rows` is given, it gets their gapped text, and gaps are expected."""
    places = dict.fromkeys(taken, _ADDED_TO)
    notes = _Notes()
    for entry in entries:
        with located(f"{source}, {entry.where}"):
            row = entry.text.upper() if entry.text.isascii() else entry.text
            if _NO_SEQUENCE.fullmatch(row):
                row = ""
            if not row.isalpha():
                row = _without_stop(row.translate(_GAPS), entry.name, notes, rows is None)
            if ":" in row and _CHAINS.fullmatch(row):
                raise RecsaError(
                    f"{entry.name}: this is a complex of {row.count(':') + 1} chains, joined by"
                    " ':' as for ColabFold; put each chain into the file of its own family, and"
                    " align them apart"
                )
            residues = row.replace(GAP, "")
            name = _accepted_name(entry.name, bool(residues), places, leniency, notes)
            if name is None:
                continue
            spelling = residues if "?" in row or "!" in row else ""
            if spelling:
                notes.add("scored '?' and '!' as unknown residues in", name)
                row, residues = row.translate(_UNKNOWN), residues.translate(_UNKNOWN)
            record = Record(name, residues, entry.description, spelling, entry.known)
        places[name] = entry.where
        if rows is not None:
            rows.append(row)
        yield record
    if not places:
        raise RecsaError(f"{source}: no record has any residues")
    notes.log(source)


class _Notes:
    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._names: dict[str, list[str]] = defaultdict(list)

    def add(self, change: str, name: str) -> None:
        self._counts[change] += 1
        if self._counts[change] <= _NAMES_SHOWN:
            self._names[change].append(name)

    def log(self, source: str) -> None:
        for change, names in self._names.items():
            more = self._counts[change] - len(names)
            shown = ", ".join(names) + (f" and {more} more" if more else "")
            warn(f"{source}: {change} {shown}")


def _without_stop(row: str, name: str, notes: _Notes, note_gaps: bool) -> str:
    if note_gaps and GAP in row:
        notes.add("removed the gaps from", name)
    if (trimmed := row.rstrip(GAP)).endswith("*"):
        notes.add("dropped the final '*' from", name)
        row = trimmed[:-1].ljust(len(row), GAP)
    if "*" in row:
        notes.add("kept an inner '*', which may be a stop codon, in", name)
    return row


def _accepted_name(
    name: str, filled: bool, places: dict[str, str], leniency: Leniency, notes: _Notes
) -> str | None:
    """The name that a record goes by; None if it is skipped."""
    if not name:
        raise RecsaError("a record has no name")
    if not filled:
        if leniency.empty_records == "error":
            raise RecsaError(f"{name}: the record has no residues (or set empty records to skip)")
        notes.add("skipped, for having no residues,", name)
        return None
    if name not in places:
        return name
    if leniency.duplicate_names == "error":
        raise RecsaError(
            f"{name}: {places[name]} has this name too (or set duplicate names to rename or skip)"
        )
    if leniency.duplicate_names == "skip":
        notes.add("skipped a further record named", name)
        return None
    fresh = free_name(name, places.__contains__)
    notes.add("renamed a further record from", f"{name} to {fresh}")
    return fresh
