"""One large FASTA file, read by index. Nothing is written beside it."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

import pysam
from pysam.utils import SamtoolsError

from recsa.errors import OutputError, RecsaError, listing
from recsa.formats.atomic import write_files
from recsa.formats.fasta import RawRecord, parse_fasta
from recsa.formats.tables import format_json
from recsa.textfiles import iter_lines

_WIDTH = 1000


def build_index(fasta: Path, record: Path) -> None:
    """Index `fasta` into files named after `record`, which is written last.

    A file that htslib cannot index as it is, such as plain gzip or ragged lines, is copied.
    """
    record.parent.mkdir(parents=True, exist_ok=True)
    copy = record.with_suffix(".fasta")
    copy.unlink(missing_ok=True)
    count = _count_unique(fasta)
    copied = _indexed(fasta, record) != count
    if copied:
        write_files({copy: _plain(fasta)})
        if _indexed(copy, record) != count:
            raise OutputError(f"{record.parent}: the index of {fasta} cannot be written")
    with fasta.open("rb") as stream:
        digest = hashlib.file_digest(stream, "sha256").hexdigest()
    write_files({record: format_json({"fasta": str(fasta), "sha256": digest, "copied": copied})})


def _count_unique(fasta: Path) -> int:
    """htslib would silently keep only the first of two records with one name."""
    seen, filled = set(), 0
    for entry in parse_fasta(iter_lines(fasta), str(fasta)):
        if entry.name in seen:
            raise RecsaError(
                f"{fasta}, {entry.where}: {entry.name}: an earlier record has this name"
            )
        seen.add(entry.name)
        filled += bool(entry.text)
    return filled


def _plain(fasta: Path) -> Iterator[str]:
    for entry in parse_fasta(iter_lines(fasta), str(fasta)):
        text = entry.text.encode("ascii", "replace").decode()
        lines = [text[start : start + _WIDTH] for start in range(0, len(text), _WIDTH)]
        yield "\n".join([f">{entry.name}", *lines, ""]) if lines else ""


def _indexed(fasta: Path, record: Path) -> int:
    """How many records htslib indexes."""
    fai, gzi = record.with_suffix(".fai"), record.with_suffix(".gzi")
    gzi.unlink(missing_ok=True)
    verbosity = pysam.set_verbosity(0)
    try:
        pysam.faidx("--fai-idx", str(fai), "--gzi-idx", str(gzi), str(fasta.absolute()))
        return sum(line.split("\t")[1] != "0" for line in fai.read_text("utf-8").splitlines())
    except (SamtoolsError, UnicodeDecodeError):
        return -1
    finally:
        pysam.set_verbosity(verbosity)


class IndexedFasta:
    def __init__(self, record: Path) -> None:
        stored, gzi = json.loads(record.read_bytes()), record.with_suffix(".gzi")
        self.name: str = stored["fasta"]
        self._file = pysam.FastaFile(
            str(record.with_suffix(".fasta")) if stored["copied"] else self.name,
            str(record.with_suffix(".fai")),
            str(gzi) if gzi.exists() else None,
        )

    def fetch(self, ids: Sequence[str]) -> list[RawRecord]:
        """An id is a header's first word, or the accession in a name like ``sp|P12345|X``."""
        names = [x if x in self._file else self._by_accession.get(x, "") for x in ids]
        if missing := [x for x, name in zip(ids, names, strict=True) if not name]:
            raise RecsaError(f"{self.name} has no sequence for {listing(missing)}")
        return [
            RawRecord(f"member {k}", name, "", self._file.fetch(reference=name))
            for k, name in enumerate(names, 1)
        ]

    @cached_property
    def _by_accession(self) -> dict[str, str]:
        return {name.split("|")[1]: name for name in self._file.references if "|" in name}
