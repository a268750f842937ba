"""Which families a run has: a sheet that lists them, or a folder of FASTA files."""

import csv
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from recsa.errors import RecsaError, located
from recsa.formats.constraints import Written, parse_constraints
from recsa.formats.fasta import EXTENSIONS, family_name, has_fasta_extension
from recsa.formats.schema import Schema, check_keys, validated
from recsa.textfiles import read_lines

_RESERVED = ("index.html", "summary.tsv")


class Family(NamedTuple):
    name: str
    fasta: Path
    constraints: tuple[Written, ...]


def read_families(path: Path, schema: Schema, constraints: tuple[Written, ...]) -> list[Family]:
    """The families at `path`. They get `constraints` unless the sheet gives them their own."""
    if path.is_dir():
        entries = _folder_entries(path)
    elif has_fasta_extension(path):
        entries = iter([(str(path), {"family": family_name(path), "fasta": path.name})])
    else:
        entries = _sheet_entries(path, schema)
    families: dict[str, Family] = {}
    for where, entry in entries:
        with located(where):
            family = _family(validated(entry, schema), path if path.is_dir() else path.parent)
            # Some file systems ignore case.
            if other := families.get(family.name.casefold()):
                raise RecsaError(f"the family name {family.name!r} is taken by {other.fasta}")
        families[family.name.casefold()] = family._replace(
            constraints=family.constraints or constraints
        )
    if not families:
        wanted = f"file ends in {', '.join(EXTENSIONS)}" if path.is_dir() else "row has a family"
        raise RecsaError(f"{path}: no {wanted}")
    return list(families.values())


def _family(entry: Mapping[str, str], folder: Path) -> Family:
    if entry["family"].casefold() in _RESERVED:
        raise RecsaError(f"the family name {entry['family']!r} is taken by a result file")
    written = Path(entry["fasta"]).expanduser()
    fasta = next((path for path in (folder / written, written) if path.is_file()), None)
    if fasta is None:
        raise RecsaError(f"{entry['family']}: there is no file {folder / written}")
    constraints = (text for text in entry.get("constraints", "").split(";") if text.strip())
    return Family(entry["family"], fasta, parse_constraints(constraints))


def _folder_entries(folder: Path) -> Iterator[tuple[str, dict[str, str]]]:
    for path in sorted(folder.iterdir()):
        if has_fasta_extension(path) and not path.name.startswith(".") and not path.is_dir():
            yield str(path), {"family": family_name(path), "fasta": path.name}


def _sheet_entries(path: Path, schema: Schema) -> Iterator[tuple[str, dict[str, str]]]:
    lines = [(k, line) for k, line in enumerate(read_lines(path), 1) if line.strip(" \t,;")]
    lines = [(k, line) for k, line in lines if not line.startswith("#")]
    if not lines:
        raise RecsaError(f"{path}: the sheet is empty")
    delimiter = max("\t,;", key=lines[0][1].count)
    rows = (
        (f"{path}, line {k}", next(csv.reader([line], delimiter=delimiter))) for k, line in lines
    )
    where, cells = next(rows)
    header = [cell.strip().lower() for cell in cells]
    with located(where):
        check_keys(filter(None, header), schema, "column")
        if twice := [name for name in header if name and header.count(name) > 1]:
            raise RecsaError(f"the column {twice[0]!r} appears twice")
    for where, cells in rows:
        entry = {}
        for column, cell in enumerate(map(str.strip, cells)):
            if cell and (column >= len(header) or not header[column]):
                raise RecsaError(f"{where}: {cell!r} is in a column without a name")
            if cell:
                entry[header[column]] = cell
        yield where, entry
