"""Reads a batch's families and finds the library's hits in them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

from recsa.errors import RecsaError
from recsa.formats.checksums import sha256_of
from recsa.formats.constraints import split_words
from recsa.formats.fasta import RawRecord
from recsa.formats.known import read_known
from recsa.formats.members import read_members
from recsa.formats.seeds import read_seeds
from recsa.formats.sequences import Leniency, cleaned, collect, read_sequences
from recsa.formats.stored_library import unpack_library
from recsa.known import with_known
from recsa.motifs.library import Library
from recsa.motifs.scan import Hit, scan_family
from recsa.pipeline.attempts import Attempt, Stored, attempt, load, save
from recsa.pipeline.jobs import Job, Values
from recsa.pipeline.notes import warn_about
from recsa.pipeline.reading import coding_of, cut_down, prepared
from recsa.seeds import with_seeds
from recsa.sequences import Known, Record


@dataclass(frozen=True)
class Scanned:
    source: str
    """Where the family came from."""
    sha256: str
    records: Sequence[Record]
    hits: Sequence[Hit]


def run(job: Job, library: Path, output: Path, index: Path | None = None, threads: int = 1) -> None:
    loaded = unpack_library(library)
    fetch, checksum_of = _fetcher(job, index) if index else None, cache(sha256_of)
    known_in, seeds_in = cache(read_known), cache(read_seeds)

    def scan_one(name: str, values: Values) -> Scanned:
        if "problem" in values:
            raise RecsaError(values["problem"])
        leniency = Leniency(values["empty_records"], values["duplicate_names"])
        source = source_of(job, name)
        if fetch:
            records = collect(cleaned(fetch(name), source, leniency), source)
            checksum = values["ids"]
        else:
            records = read_sequences(values["fasta"], leniency, values.get("part"))
            checksum = checksum_of(Path(values["fasta"]))
        records = prepared(records, source, coding_of(values), values["adjust_direction"])
        warn_about(records, loaded, source)
        if values["sites"]:
            records = with_known(
                records, known_in(values["sites"]), is_shared="sites_are_shared" in values
            )
        seeds = [seed for path in values["seed"] for seed in seeds_in(path)]
        records = with_seeds(records, seeds, is_shared="seed_is_shared" in values)
        records = cut_down(records, source, values["domain"], loaded, threads)
        forced = split_words(values["force"])
        hits = scan_family(records, loaded, threads, forced) if loaded else []
        return Scanned(source, checksum, records, hits)

    attempts = {x: attempt(x, partial(scan_one, x, own)) for x, own in job.families.items()}
    save(output, attempts, _store)


def source_of(job: Job, name: str) -> str:
    values = job.families[name]
    if "ids" in values or "part" in values:
        return f"{values.get('fasta') or job.shared['members']}, family {name}"
    return values.get("fasta", "")


def _fetcher(job: Job, index: Path) -> Callable[[str], list[RawRecord]]:
    from recsa.formats.indexed import IndexedFasta

    members = read_members(job.shared["members"], job.families)
    fasta = IndexedFasta(index, (member for own in members.values() for member in own))
    return lambda name: fasta.fetch(members[name])


def _store(scanned: Scanned) -> Stored:
    return Stored(
        {
            "source": scanned.source,
            "sha256": scanned.sha256,
            "records": [
                (x.name, x.residues, x.description, x.spelling, x.known) for x in scanned.records
            ],
            "hits": [(x.sequence, x.entry.accession, *x[2:]) for x in scanned.hits],
        }
    )


def _record(name: str, residues: str, description: str, spelling: str, known: list[Any]) -> Record:
    return Record(name, residues, description, spelling, tuple(Known(*x) for x in known))


def load_scanned(path: Path, library: Library | None) -> dict[str, Attempt[Scanned]]:
    entries = {entry.accession: entry for entry in library.listed} if library else {}

    def restore(_: str, stored: Stored) -> Scanned:
        facts = stored.facts
        records = [_record(*fields) for fields in facts["records"]]
        hits = [Hit(name, entries[accession], *rest) for name, accession, *rest in facts["hits"]]
        return Scanned(facts["source"], facts["sha256"], records, hits)

    return load(path, restore)
