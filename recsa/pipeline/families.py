"""Which families a run has: from a sheet, a folder, one file, or a table of ids."""

import hashlib
import logging
import unicodedata
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from recsa.errors import RecsaError, located
from recsa.formats.constraints import ConstraintText, split_constraints
from recsa.formats.containers import FamilyFile, families_in, is_sequence_file, is_zip
from recsa.formats.fasta import EXTENSIONS, has_sequence_extension
from recsa.formats.frames import read_frame
from recsa.formats.members import read_members
from recsa.pipeline.schema import Schema

TYPICAL_LENGTH = 400

_RESERVED = ("index.html", "summary.tsv", "run.json", "hits.bed.gz", "hits.bed.gz.tbi")
_MAX_NAME_BYTES = 200

_log = logging.getLogger("recsa")


class Family(NamedTuple):
    name: str
    values: dict[str, Any]
    """Where its sequences are (`fasta` or `ids`), its own settings, and any `problem` with them."""
    size: int
    """About its number of residues."""

    @property
    def is_a_file(self) -> bool:
        return "fasta" in self.values and "part" not in self.values

    def settings(self, config: Mapping[str, Any]) -> dict[str, Any]:
        """Its own over the config's. Its table of sites is the last of its constraints."""
        values = {**config, **self.values}
        if "query" in self.values:
            values["reference"] = self.values.get("reference")
        if "bind" in values:
            values["constraints"] = (
                *values["constraints"],
                ConstraintText("bind", values.pop("bind")),
            )
        return values


def read_families(path: Path, schema: Schema, by_id: bool) -> list[Family]:
    """A bad name is an error here. Any other fault of a family is left for its job to report."""
    if by_id:
        found = _from_members(path)
    elif path.is_dir() or has_sequence_extension(path) or is_zip(path) or is_sequence_file(path):
        found = map(_from_file, families_in(path))
    else:
        found = _from_sheet(path, schema)
    families, taken = [], dict.fromkeys(_RESERVED, "a result file")
    for where, family in found:
        with located(where):
            schema.validated({"family": family.name, "fasta": ""})
            if (
                len(family.name.encode(errors="replace")) > _MAX_NAME_BYTES
                or not family.name.isprintable()
            ):
                raise RecsaError(f"the family name {family.name!r} is too long or not plain text")
            # Some file systems ignore case and the form of accents.
            key = unicodedata.normalize("NFC", family.name).casefold()
            if key in taken:
                raise RecsaError(f"the family name {family.name!r} is taken by {taken[key]}")
        taken[key] = where
        families.append(family)
    if not families:
        wanted = "file holds sequences" if path.is_dir() else "row has a family"
        raise RecsaError(f"{path}: no {wanted}")
    return families


def _from_members(path: Path) -> Iterator[tuple[str, Family]]:
    for name, members in read_members(path).items():
        ids = ["\t".join(map(str, filter(None, member[:4]))) for member in members]
        digest = hashlib.sha256("\n".join(ids).encode()).hexdigest()
        yield f"{path}, family {name}", Family(name, {"ids": digest}, len(ids) * TYPICAL_LENGTH)


def _from_file(file: FamilyFile) -> tuple[str, Family]:
    if file.part is None:
        return str(file.path), _stored_in(file.name, [file.path], {})
    values = {"fasta": str(file.path), "part": file.part}
    return f"{file.path}, family {file.part}", Family(file.name, values, file.size)


def _stored_in(name: str, places: list[Path], values: dict[str, Any]) -> Family:
    for path in places:
        if path.is_file():
            unpacking = 1 if path.suffix.lower() in EXTENSIONS else 2
            return Family(name, values | {"fasta": str(path)}, unpacking * path.stat().st_size)
    return Family(name, {"problem": f"there is no file {places[0]}"}, 0)


def _from_sheet(path: Path, schema: Schema) -> Iterator[tuple[str, Family]]:
    sheet = read_frame(path, ("family", "fasta"))
    extra = [column for column in sheet.frame.columns if column not in schema.properties]
    with located(sheet.where):
        if not {"family", "fasta"} <= set(sheet.frame.columns):
            raise RecsaError(
                "expected a header with the columns family and fasta;"
                " for a table of ids or of clusters, give the sequences under 'sequences'"
            )
        schema.check_keys(filter(schema.nearest, extra), "column")
    if extra:
        _log.warning("%s: ignored the columns %s", sheet.where, ", ".join(extra))
    for where, cells in sheet.rows():
        if "family" not in cells:
            raise RecsaError(f"{where}: the row has no family name")
        try:
            with located(where):
                values = _settings({k: x for k, x in cells.items() if k not in extra}, schema)
            for column in ("matrix", "guide_tree", "bind", "sites"):
                if column in values and (path.parent / values[column]).is_file():
                    values[column] = str(path.parent / values[column])
            if "seed" in values:
                named = [x.strip() for x in values["seed"].split(";") if x.strip()]
                values["seed"] = [
                    str(path.parent / x) if (path.parent / x).is_file() else x for x in named
                ]
            written = Path(values.pop("fasta")).expanduser()
            yield where, _stored_in(values.pop("family"), [path.parent / written, written], values)
        except RecsaError as error:
            yield where, Family(cells["family"], {"problem": str(error)}, 0)


def _settings(cells: Mapping[str, str], schema: Schema) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for column, text in cells.items():
        if text == "NA" and column == "constraints":
            raise RecsaError("NA is ambiguous as a constraint: leave the cell empty, or write N-A")
        if text != "NA" or column == "family":
            is_number = schema.properties[column].get("type") in ("number", "integer")
            values[column] = _number(text) if is_number else text
    checked = schema.validated(values | {"family": "name"}) | {"family": values["family"]}
    if "constraints" in checked:
        checked["constraints"] = split_constraints(checked["constraints"])
    return checked


def _number(text: str) -> float | str:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return text
    return int(number) if number.is_integer() else number
