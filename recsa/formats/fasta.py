"""FASTA files."""

import logging
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from recsa.errors import RecsaError, listing, located, quote
from recsa.sequences import Record
from recsa.textfiles import Source, read_lines, source_name

EXTENSIONS = (".fasta", ".fa", ".faa", ".fas", ".fsa", ".fna", ".pep", ".mfa", ".afa", ".tfa")

_COMPRESSED = (".gz", ".bgz")
_OTHER_EXTENSIONS = (".txt", ".seq", ".aa", ".aln")
_WIDTH = 60
_LAYOUT = re.compile(r"(?<!\S)[0-9]+(?!\S)|\s+")
_GAPS = str.maketrans("", "", "-.~")

_log = logging.getLogger("recsa")


def family_name(path: Path) -> str:
    """The file's name without its format and compression extensions."""
    path = _uncompressed(path)
    return path.stem if path.suffix.lower() in EXTENSIONS + _OTHER_EXTENSIONS else path.name


def has_fasta_extension(path: Path) -> bool:
    return _uncompressed(path).suffix.lower() in EXTENSIONS


def _uncompressed(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() in _COMPRESSED else path


def read_fasta(path: Source) -> list[Record]:
    """Read unaligned sequences, in upper case. Gaps and a final ``*`` are dropped, with a note."""
    name = source_name(path)
    records: list[Record] = []
    first_lines: dict[str, int] = {}
    changed: dict[str, list[str]] = {}
    for line, header, body in _entries(read_lines(path), name):
        with located(f"{name}, line {line}"):
            record, changes = _record(header, body)
            if record.name in first_lines:
                raise RecsaError(
                    f"{record.name}: line {first_lines[record.name]} has this name too"
                )
        first_lines[record.name] = line
        records.append(record)
        for change in changes:
            changed.setdefault(change, []).append(record.name)
    for change, names in changed.items():
        _log.warning("%s: %s %s", name, change, listing(names, 3))
    return records


def read_rows(path: Source) -> list[str]:
    """The rows of an alignment that `format_fasta` wrote."""
    return [body.replace(" ", "") for _, _, body in _entries(read_lines(path), source_name(path))]


def format_fasta(records: Iterable[Record], rows: Iterable[str]) -> Iterator[str]:
    """The `rows` under the headers of `records`."""
    for record, row in zip(records, rows, strict=True):
        yield f">{record.name} {record.description}".rstrip() + "\n"
        for start in range(0, len(row), _WIDTH):
            yield row[start : start + _WIDTH] + "\n"


def _entries(lines: list[str], name: str) -> Iterator[tuple[int, str, str]]:
    """Each record's line number, header and sequence text."""
    lines = [line.lstrip("\ufeff").strip() for line in lines]
    headers = [k for k, line in enumerate(lines) if line.startswith(">")]
    if not headers:
        cause = (
            "no line starts with '>', so this is not FASTA" if any(lines) else "the file is empty"
        )
        raise RecsaError(f"{name}: {cause}")
    for number, line in enumerate(lines[: headers[0]], 1):
        if line and not line.startswith((";", "#")):
            _log.warning(
                "%s, line %d: ignored text above the first '>': %s", name, number, quote(line, 40)
            )
            break
    for start, stop in zip(headers, [*headers[1:], len(lines)], strict=True):
        body = (line for line in lines[start + 1 : stop] if not line.startswith((";", "#")))
        yield start + 1, lines[start][1:].strip(), " ".join(body)


def _record(header: str, body: str) -> tuple[Record, list[str]]:
    if not header:
        raise RecsaError("a record has no name")
    name, *description = header.split(maxsplit=1)
    written = _LAYOUT.sub("", body)
    ungapped = written.translate(_GAPS)
    residues = ungapped.removesuffix("*")
    if not residues:
        raise RecsaError(f"{name}: the record has no residues")
    changes = {
        "removed the gaps from": ungapped != written,
        "dropped the final '*' from": residues != ungapped,
        "kept an inner '*', which may be a stop codon, in": "*" in residues,
    }
    record = Record(name, residues.upper() if residues.isascii() else residues, *description)
    return record, [change for change, happened in changes.items() if happened]
