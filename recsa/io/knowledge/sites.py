"""The residues that a user knows: a small table, or a file of UniProt's features."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from recsa.core.errors import RecsaError, listing, quote
from recsa.core.messages import warn
from recsa.core.numbers import NUMBER, parse_number
from recsa.core.sequences import ALPHABET, Number
from recsa.core.textfiles import is_path, read_lines, source_name
from recsa.io.frames import parse_frame
from recsa.io.sequences.foreign import parse_foreign
from recsa.io.sequences.recognition import ID_COLUMNS, head_of, recognize
from recsa.io.sequences.uniprot import (
    GFF_LINE,
    TABLE_COLUMNS,
    Entry,
    entries_in_gff,
    entries_in_json,
    entry_in_row,
)
from recsa.io.tables import parse_cell
from recsa.options import Input

COLUMNS = ("sequence", "position", "label", "residue")

_OTHER_NAMES = ("aa", "amino_acid")
"""Of the column `residue`."""
_POSITION = re.compile(f"(?:([A-Za-z]{{3}}|[A-Za-z])[ -]?)?({NUMBER})(?:[.,]0)?")


class Stated(NamedTuple):
    """A row of the user's table."""

    where: str
    sequence: str
    number: Number
    label: str
    residue: str = ""


class KnownSites(NamedTuple):
    """Either a table's `rows`, or those of UniProt's `entries` that have sites."""

    source: str
    rows: Sequence[Stated] = ()
    entries: Sequence[Entry] = ()


def read_known(path: Input) -> KnownSites:
    """From Python, also a pandas table or rows with the `COLUMNS`."""
    if not is_path(path):
        if hasattr(path, "iterrows"):
            path = path.rename(columns=lambda x: "_".join(str(x).lower().split()))
            cells = [row.dropna().map(str).to_dict() for _, row in path.iterrows()]
        else:
            names = [*COLUMNS, "further values"]
            cells = [dict(zip(names, map(str, row), strict=False)) for row in path]
        return _from_rows("sites", [(f"sites, row {k}", x) for k, x in enumerate(cells, 1)])
    lines, source = read_lines(path), source_name(path)
    head = head_of(lines)
    kind = recognize(head) if head else ""
    if kind in ("swiss", "uniprot-xml"):
        records = parse_foreign(kind, [line.rstrip() for line in lines], source)
        entries = (
            Entry(source, x.name, x.entry_name, x.text, len(x.text), x.known) for x in records
        )
        return _from_entries(source, entries)
    if kind == "uniprot-json":
        return _from_entries(source, entries_in_json("\n".join(lines), source))
    if any(map(GFF_LINE.match, head)):
        return _from_entries(source, entries_in_gff(lines, source))
    lines = ["" if line.startswith("#") else line for line in lines]
    table = parse_frame(lines, source, (*COLUMNS, *TABLE_COLUMNS, "entry", "entry_name"))
    key = next((column for column in ID_COLUMNS if column in table.frame), None)
    if key and any(column in table.frame for column in TABLE_COLUMNS):
        return _from_entries(source, (entry_in_row(*row, key) for row in table.rows()))
    if not {"sequence", "position"} <= set(table.frame):
        raise RecsaError(
            f"{table.where}: expected a header with sequence, position and label, or UniProt's"
            " features as text, XML, JSON, GFF or a table"
        )
    return _from_rows(source, list(table.rows()))


def _from_entries(source: str, entries: Iterable[Entry]) -> KnownSites:
    return KnownSites(source, entries=[entry for entry in entries if entry.known])


def _from_rows(source: str, rows: Sequence[tuple[str, Mapping[str, str]]]) -> KnownSites:
    filled = dict.fromkeys(column for _, cells in rows for column in cells)
    if unknown := [x for x in filled if x not in COLUMNS and x not in _OTHER_NAMES]:
        warn(f"{source}: ignored the columns {listing(unknown)}; it may have {', '.join(COLUMNS)}")
    stated, spellings = [_stated(*row) for row in rows], dict[str, Stated]()
    for row in {x.label: x for x in reversed(stated)}.values():
        if (other := spellings.setdefault(row.label.casefold(), row)) is not row:
            warn(
                f"{other.where}: the labels {quote(other.label)} and {quote(row.label)} differ only"
                " in case; they are two sites, which need not share a column"
            )
    return KnownSites(source, stated)


def _stated(where: str, cells: Mapping[str, str]) -> Stated:
    if missing := [column for column in ("sequence", "position") if not cells.get(column)]:
        raise RecsaError(f"{where}: the row has no {missing[0]}")
    if not (position := _POSITION.fullmatch(cells["position"])):
        raise RecsaError(
            f"{where}: {quote(cells['position'])} is not a position, such as 72 or K72"
        )
    given = position[1], *map(cells.get, ("residue", *_OTHER_NAMES))
    letters = {_letter(text, where) for text in given if text}
    if len(letters) > 1:
        raise RecsaError(f"{where}: its position and its residue name different amino acids")
    sequence, residue = parse_cell(cells["sequence"]), "".join(letters)
    number, label = parse_number(position[2]), " ".join(parse_cell(cells.get("label", "")).split())
    return Stated(where, sequence, number, label or f"{sequence}:{residue}{number}", residue)


def _letter(text: str, where: str) -> str:
    from Bio.Data.IUPACData import protein_letters_3to1_extended

    letter = protein_letters_3to1_extended.get(text.capitalize(), text.upper())
    if len(letter) != 1 or letter not in ALPHABET:
        raise RecsaError(f"{where}: {quote(text)} is not a residue, such as K or Lys")
    return str(letter)
