"""A table of sites that a user has reviewed, to be bound as the user's own constraints."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from heapq import heapify, heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from recsa.core.errors import RecsaError, quote
from recsa.core.messages import warn
from recsa.core.sequences import Record, Span
from recsa.engine.constraints.criteria import Pin
from recsa.engine.motifs.elements import read_occurrence
from recsa.engine.motifs.library import Library
from recsa.engine.motifs.motif import Motif
from recsa.engine.motifs.targets import tolerance

_POSITIONS = re.compile(r"(?<=.):\d{1,9}[-\u2013]\d{1,9}$")


class SiteRow(NamedTuple):
    where: str
    """Its file and line."""
    constraint: str
    sequence: str
    span: Span
    match: str
    """The residues that the table has for it, if any."""


class SiteTable(NamedTuple):
    rows: tuple[SiteRow, ...]


@dataclass(frozen=True)
class PatternPin(Pin):
    """Stretches that all match a pattern, whose elements then share columns too."""

    motif: Motif | None = None
    mismatches: Mapping[str, int] = field(default_factory=dict)


Own = Motif | Pin | SiteTable
"""What users can ask to have bound."""


def base_name(constraint: str) -> str:
    """Without the number of a further site, or the positions of a domain's stretch."""
    return re.sub(r"#\d+$", "", _POSITIONS.sub("", constraint))


def is_stretch(constraint: str) -> bool:
    return bool(_POSITIONS.search(constraint))


def tabled_names(own: Sequence[Own]) -> set[str]:
    """The motifs whose sites a table decides."""
    tables = [table for table in own if isinstance(table, SiteTable)]
    return {base_name(row.constraint) for table in tables for row in table.rows}


def without_tables(
    own: Sequence[Own], records: Sequence[Record], library: Library | None
) -> list[Motif | Pin]:
    """Each table becomes pins. They take the place of any other constraint of their name."""
    tabled = tabled_names(own)
    texts = {entry.accession: entry.text for entry in library.entries} if library and tabled else {}
    by_name = {record.name: record for record in records} if tabled else {}
    listed: list[Motif | Pin] = []
    for item in own:
        if isinstance(item, SiteTable):
            for name, rows in _in_order(_checked(item, by_name)).items():
                listed.append(_pin(name, rows, by_name, texts.get(base_name(name))))
        elif item.name not in tabled:
            listed.append(item)
    return listed


def _checked(table: SiteTable, records: Mapping[str, Record]) -> dict[str, list[SiteRow]]:
    """The rows by constraint."""
    sites: dict[str, dict[str, SiteRow]] = defaultdict(dict)
    for row in table.rows:
        record, (start, end) = records.get(row.sequence), row.span
        if record is None:
            raise RecsaError(f"{row.where}: the family has no sequence {quote(row.sequence)}")
        if not 0 <= start < end <= len(record):
            raise RecsaError(
                f"{row.where}: {record.name} has no residues {start + 1} to {end};"
                f" its length is {len(record)}"
            )
        if sites[row.constraint].setdefault(row.sequence, row) is not row:
            raise RecsaError(f"{row.where}: an earlier row binds {record.name} to {row.constraint}")
    residues = ((row, records[row.sequence].residues[slice(*row.span)]) for row in table.rows)
    if edited := [
        row for row, found in residues if row.match and row.match.upper() != found.upper()
    ]:
        warn(
            f"{edited[0].where}: start and end do not give the residues under 'match';"
            f" {len(edited)} such rows are bound by start and end"
        )
    for name, rows in sites.items():
        if len(rows) == 1 < len(records):
            warn(f"{next(iter(rows.values())).where}: no other row has the constraint {name}")
    return {name: list(rows.values()) for name, rows in sites.items()}


def _in_order(sites: Mapping[str, list[SiteRow]]) -> dict[str, list[SiteRow]]:
    """As they lie in the sequences, and where those do not tell, as in the table."""
    names = list(sites)
    number = {name: k for k, name in enumerate(names)}
    by_sequence: dict[str, list[SiteRow]] = defaultdict(list)
    for rows in sites.values():
        for row in rows:
            by_sequence[row.sequence].append(row)
    later: list[set[int]] = [set() for _ in names]
    waiting: list[dict[int, SiteRow]] = [{} for _ in names]
    for rows in by_sequence.values():
        for left, right in pairwise(sorted(rows, key=lambda row: row.span)):
            if right.span[0] < left.span[1]:
                raise RecsaError(
                    f"{right.where}: in {right.sequence}, {right.constraint} overlaps"
                    f" {left.constraint} ({left.where})"
                )
            later[number[left.constraint]].add(number[right.constraint])
            waiting[number[right.constraint]].setdefault(number[left.constraint], right)
    ready, ordered = [k for k in range(len(names)) if not waiting[k]], {}
    heapify(ready)
    while ready:
        done = heappop(ready)
        ordered[names[done]] = sites[names[done]]
        for k in sorted(later[done]):
            del waiting[k][done]
            if not waiting[k]:
                heappush(ready, k)
    if stuck := next((names for names in waiting if names), None):
        other, row = next(iter(stuck.items()))
        raise RecsaError(
            f"{row.where}: in {row.sequence}, {row.constraint} follows {names[other]}, but other"
            " rows put it first; constraints have one order in all sequences"
        )
    return ordered


def _pin(
    name: str, rows: Sequence[SiteRow], records: Mapping[str, Record], pattern: str | None
) -> Pin:
    """A constraint that is named after a pattern keeps it, if all its rows match."""
    pin = PatternPin({row.sequence: row.span for row in rows}, name)
    if pattern is None and "-" not in name:
        return pin
    with suppress(RecsaError, KeyError):  # The name is no pattern, or a stretch cannot be read so.
        motif = Motif.from_prosite(pattern or base_name(name), name=name)
        missed = {x.sequence: _mismatches(motif, records[x.sequence], x.span) for x in rows}
        if (most := max(missed.values())) == tolerance(motif, most):
            return replace(pin, motif=motif, mismatches=missed)
    return pin


def _mismatches(motif: Motif, record: Record, span: Span) -> int:
    pattern = motif.pattern
    if not pattern or (pattern.at_begin and span[0]) or (pattern.at_end and span[1] < len(record)):
        raise KeyError(span)
    edges, mismatches = read_occurrence(pattern, record.residues, span)
    if edges[-1] != span[1]:
        raise KeyError(span)
    return mismatches
