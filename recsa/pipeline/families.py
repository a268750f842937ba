"""Which families a run has: from a sheet, a folder, one file, or a table of ids."""

import hashlib
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from recsa.core.errors import RecsaError, located
from recsa.core.kinds import FILE, FILE_AND_CHAIN, FILES, NAME_OR_FILE
from recsa.core.messages import quietly, warn
from recsa.io.frames import read_frame
from recsa.io.sequences.containers import (
    FamilyFile,
    families_in,
    folder_name,
    is_sequence_file,
    is_zip,
    structures_in,
)
from recsa.io.sequences.fasta import EXTENSIONS, has_sequence_extension
from recsa.io.sequences.members import read_members
from recsa.io.sequences.records import raw_records
from recsa.options import OPTIONS, read_values
from recsa.pipeline.config import refuse_unknown, with_paths

TYPICAL_LENGTH, LONG_PROTEIN = 400, 1600
SHEET_COLUMNS = ("family", "fasta", "bind", *(x for x in OPTIONS if OPTIONS[x].in_sheet))
FAMILY_NAME = r"^[^./\\{}\x00-\x1f][^/\\{}\x00-\x1f]*$"
"""It is also a folder's name."""

_RESERVED = ("index.html", "summary.tsv", "run.json", "hits.bed.gz", "hits.bed.gz.tbi")
_MAX_NAME_BYTES = 200
_NEWER_COLUMNS = (
    *("add_to", "keep_length", "merge", "first_number", "structure", "trim_ends"),
    *("gather", "min_identity", "max_identity", "min_coverage"),
)
"""A column that looks like a misspelling is refused, but not for these: in a sheet from before they
existed, `length` is just a column to be ignored."""


class Family(NamedTuple):
    name: str
    values: dict[str, Any]
    """Where its sequences are (`fasta` or `ids`), its own settings, and any `problem` with them."""
    size: int
    """About its number of residues."""
    given: tuple[str, ...] = ()
    """The files of the alignments that it is added to or merged with. Its size includes theirs."""
    gathered: int = 0
    """How many relatives it may get."""

    @property
    def full_size(self) -> int:
        """With those relatives."""
        return self.size + self.gathered * min(self.size, LONG_PROTEIN)

    def with_given(self, paths: Iterable[str]) -> "Family":
        given = tuple(path for path in paths if Path(path).is_file())
        return self._replace(size=self.size + sum(map(size_of, map(Path, given))), given=given)

    @property
    def is_a_file(self) -> bool:
        return "fasta" in self.values and not self.values.keys() & {"part", "protein"}

    def settings(self, config: Mapping[str, Any]) -> dict[str, Any]:
        """Its own over the config's. Its table of sites is the last of its constraints."""
        values = {**config, **self.values}
        if self.values.keys() & {"reference", "query"}:  # Two names for one thing.
            values |= {name: self.values.get(name) for name in ("reference", "query")}
        if "bind" in values:
            values["constraints"] = [*values["constraints"], ("bind", values.pop("bind"))]
        return values


def read_families(path: Path, by_id: bool, by_protein: bool = False) -> list[Family]:
    """A bad name is an error here. Any other fault of a family is left for its job to report.

    `by_protein` makes a family of each sequence, if the path is a plain file of sequences.
    """
    if by_id:
        found = _from_members(path)
    elif path.is_dir() or has_sequence_extension(path) or is_zip(path) or is_sequence_file(path):
        files = families_in(path)
        is_plain_file = not path.is_dir() and len(files) == 1
        found = _from_proteins(path) if by_protein and is_plain_file else map(_from_file, files)
    else:
        found = _from_sheet(path)
    families, taken = [], dict.fromkeys(_RESERVED, "a result file")
    for where, family in found:
        with located(where):
            is_plain = re.match(FAMILY_NAME, family.name) and family.name.isprintable()
            if not is_plain or len(family.name.encode()) > _MAX_NAME_BYTES:
                raise RecsaError(
                    f"family cannot be {family.name!r}. The name is also a folder's: plain text of"
                    f" up to {_MAX_NAME_BYTES} bytes, without a leading dot, a slash or a brace"
                )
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


def _from_proteins(path: Path) -> Iterator[tuple[str, Family]]:
    """UniProt's are named by their accessions."""
    with quietly():  # The families' jobs read it again.
        proteins = {entry.name: entry for entry in raw_records(path).entries}
    for name, entry in proteins.items():
        accession = name.split("|")[1] if name.startswith(("sp|", "tr|")) else name
        values = {"fasta": str(path), "protein": name}
        yield f"{path}, {entry.where}", Family(folder_name(accession), values, len(entry.text))


def _from_file(file: FamilyFile) -> tuple[str, Family]:
    if file.part is None:
        return str(file.path), _stored_in(file.name, [file.path], {})
    values = {"fasta": str(file.path), "part": file.part}
    return f"{file.path}, family {file.part}", Family(file.name, values, file.size)


def size_of(path: Path) -> int:
    """Roughly, once unpacked."""
    return (1 if path.suffix.lower() in EXTENSIONS else 2) * path.stat().st_size


def _stored_in(name: str, places: list[Path], values: dict[str, Any]) -> Family:
    for path in places:
        if path.is_file():
            return Family(name, values | {"fasta": str(path)}, size_of(path))
        if path.is_dir() and structures_in(path):
            return Family(name, values | {"fasta": str(path)}, families_in(path)[0].size)
    return Family(name, {"problem": f"there is no file {places[0]}"}, 0)


def _from_sheet(path: Path) -> Iterator[tuple[str, Family]]:
    sheet = read_frame(path, ("family", "fasta"))
    extra = [column for column in sheet.frame.columns if column not in SHEET_COLUMNS]
    with located(sheet.where):
        if not {"family", "fasta"} <= set(sheet.frame.columns):
            raise RecsaError(
                "expected a header with the columns family and fasta;"
                " for a table of ids or of clusters, give the sequences under 'sequences'"
            )
        older = [column for column in SHEET_COLUMNS if column not in _NEWER_COLUMNS]
        refuse_unknown((x for x in extra if get_close_matches(x, older)), SHEET_COLUMNS, "column")
    if extra:
        warn(f"{sheet.where}: ignored the columns {', '.join(extra)}")
    for where, cells in sheet.rows():
        if "family" not in cells:
            raise RecsaError(f"{where}: the row has no family name")
        try:
            family = _from_row({k: x for k, x in cells.items() if k not in extra}, path.parent)
        except RecsaError as error:
            family = Family(cells["family"], {"problem": f"{where}: {error}"}, 0)
        yield where, family


def _from_row(cells: Mapping[str, str], folder: Path) -> Family:
    """Files are looked for in the sheet's `folder`, and then in the working directory."""

    def found(written: str) -> str:
        return str(folder / written) if (folder / written).is_file() else written

    if cells.get("constraints") == "NA":
        raise RecsaError("NA is ambiguous as a constraint: leave the cell empty, or write N-A")
    filled = {column: text for column, text in cells.items() if text != "NA"}
    if "fasta" not in filled:
        raise RecsaError("the row has no fasta")
    values = read_values({column: filled[column] for column in filled if column in OPTIONS})
    for name in values:
        if OPTIONS[name].kind in (FILE, FILES, FILE_AND_CHAIN, NAME_OR_FILE):
            values[name] = with_paths(name, values[name], found)
    if "bind" in filled:
        values["bind"] = found(filled["bind"])
    fasta = Path(filled["fasta"]).expanduser()
    return _stored_in(cells["family"], [folder / fasta, fasta], values)
