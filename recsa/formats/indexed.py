"""One large FASTA file, or a folder of proteomes, read by index. Nothing is written beside it."""

import json
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from pathlib import Path

import pysam
from pysam.utils import SamtoolsError

from recsa.errors import OutputError, RecsaError, listing
from recsa.formats.accessions import names_by_id
from recsa.formats.atomic import write_files
from recsa.formats.checksums import sha256_of_files
from recsa.formats.containers import sequence_files
from recsa.formats.fasta import RawRecord
from recsa.formats.members import Member
from recsa.formats.records import LOOK_AHEAD, dots_are_stops, raw_records
from recsa.formats.tables import format_json

_WIDTH = 1000


def build_index(sequences: Path, record: Path) -> None:
    """Index `sequences` into files named after `record`, which is written last.

    What htslib cannot index as it is, such as plain gzip, ragged lines or a folder, is copied.
    """
    record.parent.mkdir(parents=True, exist_ok=True)
    copy = record.with_suffix(".fasta")
    copy.unlink(missing_ok=True)
    files = sequence_files(sequences) if sequences.is_dir() else {"": sequences}
    uses = Counter(name for path in files.values() for name in _unique_names(path))
    shared = {name for name, count in uses.items() if count > 1}
    copied = sequences.is_dir() or _indexed(sequences, record) != uses.total()
    if copied:
        write_files({copy: map(_plain, _entries(files, shared))})
        if _indexed(copy, record) != uses.total():
            raise OutputError(f"{record.parent}: the index of {sequences} cannot be written")
    described = (f"{x.name}\t{x.description}\n" for x in _entries(files, shared) if x.description)
    facts = {
        "fasta": str(sequences),
        "sha256": sha256_of_files(list(files.values())),
        "copied": copied,
        "dots_are_stops": dots_are_stops(islice(_entries(files, shared), LOOK_AHEAD)),
        "in_several_files": sorted(shared),
    }
    write_files({record.with_suffix(".tsv"): described, record: format_json(facts)})


def _filled(path: Path) -> Iterator[RawRecord]:
    return (x for x in raw_records(path, aligned=True, pooled=True).entries if x.text)


def _unique_names(path: Path) -> set[str]:
    """htslib would silently keep only the first of two records with one name."""
    seen = set()
    for entry in _filled(path):
        if entry.name in seen:
            raise RecsaError(
                f"{path}, {entry.where}: {entry.name}: an earlier record has this name"
            )
        seen.add(entry.name)
    return seen


def _entries(files: dict[str, Path], shared: Collection[str]) -> Iterator[RawRecord]:
    """A name that several proteomes have gets its species in front, as in OrthoFinder's trees."""
    for species, path in files.items():
        for entry in _filled(path):
            yield entry._replace(name=f"{species}_{entry.name}") if entry.name in shared else entry


def _plain(entry: RawRecord) -> str:
    # Any other character is refused when its family is read.
    text = (
        "".join(x if x.isascii() else "%" for x in entry.text)
        if not entry.text.isascii()
        else entry.text
    )
    lines = [text[start : start + _WIDTH] for start in range(0, len(text), _WIDTH)]
    return "\n".join([f">{entry.name}", *lines, ""])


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
    """`wanted` are all members that will be fetched; only their descriptions are loaded."""

    def __init__(self, record: Path, wanted: Iterable[Member]) -> None:
        stored, gzi = json.loads(record.read_bytes()), record.with_suffix(".gzi")
        self.name: str = stored["fasta"]
        self._stop = "*" if stored["dots_are_stops"] else "."
        self._shared = set(stored["in_several_files"])
        self._file = pysam.FastaFile(
            str(record.with_suffix(".fasta")) if stored["copied"] else self.name,
            str(record.with_suffix(".fai")),
            str(gzi) if gzi.exists() else None,
        )
        names = set(chain.from_iterable(map(self._names, wanted)))
        with record.with_suffix(".tsv").open(encoding="utf-8", newline="\n") as lines:
            pairs = (line.removesuffix("\n").split("\t", 1) for line in lines)
            self._descriptions = {name: text for name, text in pairs if name in names}

    def fetch(self, members: Sequence[Member]) -> list[RawRecord]:
        found = [self._names(member) for member in members]
        if missing := [x.id for x, names in zip(members, found, strict=True) if not names]:
            raise RecsaError(f"{self.name} has no sequence for {listing(missing)}")
        entries = []
        for k, (member, (name, *others)) in enumerate(zip(members, found, strict=True), 1):
            if others:
                meanings = listing([name, *others])
                raise RecsaError(
                    f"{self.name}: the id {member.id} is ambiguous: it fits {meanings}"
                )
            text = self._file.fetch(reference=name).replace(".", self._stop)
            entries.append(RawRecord(f"member {k}", name, self._descriptions.get(name, ""), text))
        return entries

    def _names(self, member: Member) -> list[str]:
        """An id is a header's first word, or what a clustering tool makes of that."""
        if member.id in self._shared:
            own = f"{member.species}_{member.id}"
            if own in self._file:
                return [own]
            return [name for name in self._file.references if name.endswith(f"_{member.id}")]
        if member.id in self._file:
            return [member.id]
        return next((table[member.id] for table in self._by_id if member.id in table), [])

    @cached_property
    def _by_id(self) -> list[dict[str, list[str]]]:
        return names_by_id(self._file.references)
