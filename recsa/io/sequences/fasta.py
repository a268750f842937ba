"""FASTA files."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from recsa.core.errors import RecsaError, quote
from recsa.core.messages import warn
from recsa.core.sequences import MAX_LENGTH, Known, Record

EXTENSIONS = (
    *(".fasta", ".fa", ".faa", ".fas", ".fsa", ".fna", ".pep", ".mfa", ".afa", ".tfa", ".a2m"),
    *(".a3m", ".aln", ".clw", ".sto", ".stk", ".msf", ".phy", ".nex", ".gb", ".gbk", ".gp", ".sw"),
)
"""A file with one of these holds sequences, whatever its content."""

_COMPRESSED = (".gz", ".bgz", ".bz2", ".xz")
_OTHER_EXTENSIONS = (".txt", ".seq", ".aa", ".dat", ".xml", ".tsv", ".csv", ".zip")
_STRUCTURE_EXTENSIONS = (".pdb", ".ent", ".cif", ".mmcif")
_MORE_EXTENSIONS = re.compile(r"\.[A-Za-z][A-Za-z0-9]{1,8}")
_WIDTH = 60
_LAYOUT = re.compile(r"(?<!\S)[0-9]+|[0-9]+$|[\s\u200b\ufeff]+")
_HEADER_IN_A_COMMENT = re.compile(r"[;#\s]+>")
_MAX_TEXT = 16 * MAX_LENGTH


class RawRecord(NamedTuple):
    """A record as a file has it: unchecked, and with its gaps."""

    where: str
    name: str
    description: str
    text: str
    known: tuple[Known, ...] = ()
    """UniProt's features."""
    entry_name: str = ""


def family_name(path: Path) -> str:
    """The file's name without its format and compression extensions."""
    path = _uncompressed(path)
    known = EXTENSIONS + _OTHER_EXTENSIONS + _STRUCTURE_EXTENSIONS
    return path.stem if path.suffix.lower() in known else path.name


def name_by_content(path: Path) -> str:
    """The name of a family whose file is known to hold sequences, so that any extension can go."""
    path = _uncompressed(path)
    return path.stem if _MORE_EXTENSIONS.fullmatch(path.suffix) else path.name


def has_sequence_extension(path: Path) -> bool:
    return _uncompressed(path).suffix.lower() in EXTENSIONS


def _uncompressed(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() in _COMPRESSED else path


def format_fasta(
    records: Iterable[Record], rows: Iterable[str], *, wrap: bool = True
) -> Iterator[str]:
    """The `rows` under the headers of `records`."""
    for record, row in zip(records, rows, strict=True):
        lines = (
            [row[start : start + _WIDTH] for start in range(0, len(row), _WIDTH)] if wrap else [row]
        )
        yield "\n".join([f">{record.name} {record.description}".rstrip(), *lines, ""])


def parse_fasta(lines: Iterable[str], source: str) -> Iterator[RawRecord]:
    head: tuple[str, str, str] | None = None
    body: list[str] = []
    size, preamble = 0, ""
    comment: tuple[int, str] | None = None  # One that may have been meant to end the record.
    for number, line in enumerate(lines, 1):
        text = line if line.isalpha() else line.lstrip("\ufeff").strip()
        if text.startswith(">"):
            if head:
                yield RawRecord(*head, "".join(body))
            elif preamble:
                warn(f"{source}, {preamble}")
            name, *description = text[1:].split(maxsplit=1) or [""]
            head, body, size = (f"line {number}", name, "".join(description)), [], 0
            comment = None
        elif text.startswith((";", "#")):
            if _HEADER_IN_A_COMMENT.match(text) or (body and not comment):
                comment = number, text
        elif not text or text == "[success]":  # As BioMart ends.
            continue
        elif head:
            if comment:
                _object_to(*comment, head[1], source, follows_residues=bool(body))
                comment = None
            body.append(text if text.isalpha() else _LAYOUT.sub("", text))
            if (size := size + len(text)) > _MAX_TEXT:
                raise RecsaError(f"{source}, {head[0]}: {head[1]}: over {MAX_LENGTH:,} residues")
        elif not preamble:
            preamble = f"line {number}: ignored text above the first '>': {quote(text, 40)}"
    if not head:
        raise RecsaError(
            f"{source}: no line starts with '>', so this is not FASTA, and it is not Clustal,"
            " Stockholm, MSF, PHYLIP, NEXUS, Swiss-Prot, EMBL, GenBank, UniProt text, PDB or"
            " mmCIF either"
        )
    yield RawRecord(*head, "".join(body))


def _object_to(line: int, comment: str, name: str, source: str, *, follows_residues: bool) -> None:
    """To a comment that has residues below it."""
    where = f"{source}, line {line}"
    if follows_residues and _HEADER_IN_A_COMMENT.match(comment):
        raise RecsaError(
            f"{where}: the header {quote(comment, 40)} is commented out, and its residues would"
            f" join {name}; comment them out too, or delete them"
        )
    warn(f"{where}: the residues below {quote(comment, 40)} are read as {name}'s")
