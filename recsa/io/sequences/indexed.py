"""One large FASTA file, or a folder of proteomes, read by index. Nothing is written beside it."""

import json
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from pathlib import Path

import pysam
from pysam.utils import SamtoolsError

from recsa.core.errors import OutputError, RecsaError
from recsa.core.sequences import Known
from recsa.io.atomic import write_files
from recsa.io.checksums import sha256_of_files
from recsa.io.sequences.containers import sequence_files
from recsa.io.sequences.fasta import RawRecord
from recsa.io.sequences.lookup import Listed, Lookup
from recsa.io.sequences.members import Member
from recsa.io.sequences.records import LOOK_AHEAD, dots_are_stops, raw_records
from recsa.io.tables import format_json

_WIDTH = 1000


def build_index(sequences: Path, record: Path) -> None:
    """Index `sequences` into files named after `record`, which is written last.

    What htslib cannot index as it is, such as plain gzip, ragged lines or a folder, is copied.
    """
    record.parent.mkdir(parents=True, exist_ok=True)
    copy = record.with_suffix(".fasta")
    copy.unlink(missing_ok=True)
    files = sequence_files(sequences) if sequences.is_dir() else {"": sequences}
    uses, sizes = Counter[str](), {}
    for species, path in files.items():
        uses.update(names := _unique_names(path))
        sizes[species] = len(names)
    shared = {name for name, count in uses.items() if count > 1}
    copied = sequences.is_dir() or _indexed(sequences, record) != uses.total()
    if copied:
        write_files({copy: map(_plain, _entries(files, shared))})
        if _indexed(copy, record) != uses.total():
            raise OutputError(f"{record.parent}: the index of {sequences} cannot be written")
    described = (
        f"{x.name}\t{json.dumps([x.description, x.known])}\n"
        for x in _entries(files, shared)
        if x.description or x.known
    )
    facts = {
        "fasta": str(sequences),
        "sha256": sha256_of_files(list(files.values())),
        "copied": copied,
        "dots_are_stops": dots_are_stops(
            islice(_entries(files, shared), LOOK_AHEAD), "the sequences"
        ),
        "in_several_files": sorted(shared),
        "sequences_by_file": sizes,
    }
    write_files({record.with_suffix(".tsv"): described})
    parts = (record.with_suffix(suffix) for suffix in (".fasta", ".fai", ".gzi", ".tsv"))
    facts["bytes"] = {path.name: path.stat().st_size for path in parts if path.exists()}
    write_files({record: format_json(facts)})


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
    """`wanted` are all members that will be fetched; only their descriptions and features are
    loaded.
    """

    def __init__(self, record: Path, wanted: Iterable[Member]) -> None:
        stored, gzi = json.loads(record.read_bytes()), record.with_suffix(".gzi")
        self.name: str = stored["fasta"]
        self._stop = "*" if stored["dots_are_stops"] else "."
        self._file = pysam.FastaFile(
            str(record.with_suffix(".fasta")) if stored["copied"] else self.name,
            str(record.with_suffix(".fai")),
            str(gzi) if gzi.exists() else None,
        )
        self._shared, self._sizes = set(stored["in_several_files"]), stored["sequences_by_file"]
        names = set(chain.from_iterable(map(self._candidates, wanted)))
        with record.with_suffix(".tsv").open(encoding="utf-8", newline="\n") as lines:
            pairs = (line.removesuffix("\n").split("\t", 1) for line in lines)
            self._notes = {name: json.loads(text) for name, text in pairs if name in names}

    def fetch(self, members: Sequence[Member]) -> list[RawRecord]:
        is_plain = all(map(self._is_plain, members))
        names = [member.id for member in members] if is_plain else self._lookup.names(members)
        return [self._entry(f"member {k}", name) for k, name in enumerate(names, 1)]

    def _entry(self, where: str, name: str) -> RawRecord:
        description, known = self._notes.get(name, ("", ()))
        return RawRecord(
            where, name, description, self._text(name), tuple(Known(*x) for x in known)
        )

    def _is_plain(self, member: Member) -> bool:
        """Whether the id alone settles it. That spares a large file the lookup's tables."""
        return member == Member(member.id) and member.id in self._file

    def _candidates(self, member: Member) -> list[str]:
        return [member.id] if self._is_plain(member) else self._lookup.candidates(member)

    def _text(self, name: str) -> str:
        return self._file.fetch(reference=name).replace(".", self._stop)

    @cached_property
    def _lookup(self) -> Lookup:
        names, listed = (x for x in self._file.references if self._file.get_reference_length(x)), []
        for species, size in self._sizes.items():
            for name in islice(names, size):
                header = name.removeprefix(f"{species}_")
                listed.append(Listed(header if header in self._shared else name, name, species))
        return Lookup(listed, lambda name: sum(map(str.isalpha, self._text(name))), self.name)
