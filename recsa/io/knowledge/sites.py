"""The residues that a user knows: a small table, or a file of UniProt's features."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple
from urllib.parse import unquote

from recsa.core.errors import RecsaError, quote
from recsa.core.sequences import ALPHABET, Record
from recsa.core.textfiles import is_path, read_lines, source_name
from recsa.io.frames import parse_frame
from recsa.io.sequences.foreign import parse_foreign
from recsa.io.sequences.recognition import ID_COLUMNS, head_of, recognize
from recsa.io.sequences.uniprot import TABLE_COLUMNS, feature_residues, of_cells
from recsa.io.tables import parse_cell
from recsa.options import Input

COLUMNS = ("sequence", "position", "label", "residue")

_POSITION = re.compile(r"([A-Za-z]{3}|[A-Za-z])?[ -]?([0-9]{1,9})(?:[.,]0)?")
_GFF_LINE = re.compile(r"(\S+)\tUniProtKB\t([^\t]+)\t(\d+)\t(\d+)\t\S+\t\S+\t\S+\t?([^\t]*)")


class Stated(NamedTuple):
    """A row of the user's table, or one residue of one of UniProt's features."""

    where: str
    sequence: str
    number: int
    """From 1, in the whole protein."""
    label: str
    residue: str = ""


class KnownSites(NamedTuple):
    source: str
    rows: Sequence[Stated]
    are_features: bool = False
    proteins: Mapping[str, Record] = {}
    """UniProt's own sequences, by their accessions, each with its entry's name."""


def read_known(path: Input) -> KnownSites:
    """From Python, also a pandas table or rows with the `COLUMNS`."""
    if not is_path(path):
        cells = (dict(zip(COLUMNS, map(str, row), strict=False)) for row in path)
        if hasattr(path, "iterrows"):
            cells = (row.dropna().map(str).to_dict() for _, row in path.iterrows())
        return KnownSites("sites", [_stated(f"sites, row {k}", x) for k, x in enumerate(cells, 1)])
    lines, source = read_lines(path), source_name(path)
    head = head_of(lines)
    if head and (kind := recognize(head)) in ("swiss", "uniprot-xml"):
        entries = parse_foreign(kind, [line.rstrip() for line in lines], source)
        rows = [Stated(source, x.name, at + 1, label) for x in entries for at, label, *_ in x.known]
        proteins = {x.name: Record(x.entry_name, x.text) for x in entries}
        return KnownSites(source, rows, True, proteins)
    if any(map(_GFF_LINE.match, head)):
        return KnownSites(source, list(_from_gff(lines, source)), True)
    lines = ["" if line.startswith("#") else line for line in lines]
    table = parse_frame(lines, source, (*COLUMNS, *TABLE_COLUMNS, "entry"))
    key = next((column for column in ID_COLUMNS if column in table.frame), None)
    if key and any(column in table.frame for column in TABLE_COLUMNS):
        return _from_uniprots_table(table.rows(), key, source)
    if not {"sequence", "position"} <= set(table.frame):
        raise RecsaError(
            f"{table.where}: expected a header with sequence, position and label, or UniProt's"
            " features as text, XML, GFF or a table"
        )
    return KnownSites(source, [_stated(where, cells) for where, cells in table.rows()])


def _stated(where: str, cells: Mapping[str, str]) -> Stated:
    if missing := [column for column in ("sequence", "position") if not cells.get(column)]:
        raise RecsaError(f"{where}: the row has no {missing[0]}")
    if not (position := _POSITION.fullmatch(cells["position"])):
        raise RecsaError(
            f"{where}: {quote(cells['position'])} is not a position, such as 72 or K72"
        )
    letters = {_letter(text, where) for text in (position[1], cells.get("residue")) if text}
    if len(letters) > 1:
        raise RecsaError(f"{where}: its position and its residue name different amino acids")
    sequence, number, residue = parse_cell(cells["sequence"]), int(position[2]), "".join(letters)
    label = " ".join(parse_cell(cells.get("label", "")).split())
    return Stated(where, sequence, number, label or f"{sequence}:{residue}{number}", residue)


def _letter(text: str, where: str) -> str:
    from Bio.Data.IUPACData import protein_letters_3to1_extended

    letter = protein_letters_3to1_extended.get(text.capitalize(), text.upper())
    if len(letter) != 1 or letter not in ALPHABET:
        raise RecsaError(f"{where}: {quote(text)} is not a residue, such as K or Lys")
    return str(letter)


def _from_gff(lines: Sequence[str], source: str) -> Iterator[Stated]:
    for number, line in enumerate(lines, 1):
        if found := _GFF_LINE.match(line):
            notes = {key: unquote(x) for key, x in re.findall(r"(\w+)=([^;]*)", found[5])}
            for at, label, *_ in feature_residues(found[2], int(found[3]), int(found[4]), notes):
                yield Stated(f"{source}, line {number}", found[1], at + 1, label)


def _from_uniprots_table(
    rows: Iterable[tuple[str, Mapping[str, str]]], key: str, source: str
) -> KnownSites:
    stated, proteins = list[Stated](), {}
    for where, row in rows:
        name = row.get(key, "")
        stated += [Stated(where, name, at + 1, label) for at, label, *_ in of_cells(row)]
        if row.get("sequence", "").isalpha():
            proteins[name] = Record(row.get("entry_name", name), row["sequence"].upper())
    return KnownSites(source, stated, True, proteins)
