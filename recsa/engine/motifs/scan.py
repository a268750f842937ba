"""Finds a library's patterns and profiles in sequences, a batch at a time."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np

from recsa.core.distinct import Distinct
from recsa.core.errors import RecsaError
from recsa.core.flat import chunks, ranges
from recsa.core.members import Sequences
from recsa.core.messages import tell
from recsa.core.sequences import Record, Span, overlap
from recsa.engine.motifs.hits import FamilyHits, Hit
from recsa.engine.motifs.library import Entry, Library
from recsa.engine.motifs.sieve import Sieve
from recsa.engine.profiles.hmms import Hmm
from recsa.engine.profiles.profile import Profile
from recsa.runtime.parallel import Workers, in_parallel

if TYPE_CHECKING:
    from recsa.engine.profiles.search import Search

_BATCH_RESIDUES = 2**17
_FEWEST_PROBES = 4
"""They find the domains that most members have. A family gets one more for each doubling past
16."""
_HMM_PROBES = 40


def scan(
    records: Iterable[Record], library: Library, *, include_frequent: bool = False, threads: int = 1
) -> Iterator[Hit]:
    """Hits by sequence, then patterns and profiles in the library's order, then from left to right.

    PROSITE describes proteins, so DNA and RNA get no hits, and no hit crosses a stop.
    """
    search = None
    if library.profiles:
        from recsa.engine.profiles.search import Search

        search = Search(library.profiles) if include_frequent else library.search
    batches = _batches(records)
    for batch, hits in _pattern_hits(batches, library, include_frequent, threads):
        domains = profile_hits(batch, search, threads) if search else []
        if domains := domains + _hmm_hits(batch, library, threads):
            order = {record.name: k for k, record in enumerate(batch)}
            hits = sorted([*hits, *domains], key=lambda x: order[x.sequence])
        yield from hits


def scan_family(
    records: Sequence[Record], library: Library, threads: int, also: Iterable[str] = ()
) -> FamilyHits:
    """Quicker than `scan`.

    Copies are scanned once. Only the profiles that come near a hit in a few probes, and those named
    in `also`, are tried on all.
    """
    everyone = Sequences.of(records)
    if everyone.is_nucleic:
        return FamilyHits.of(everyone, [])
    family = Distinct.of(everyone)
    nucleic = np.unique(family.numbers[everyone.nucleic_members])
    if len(nucleic):
        tell(f"{len(nucleic)} DNA or RNA sequences were not scanned")
    scanned = np.delete(np.arange(len(family.leaders)), nucleic)
    proteins = everyone.among(family.leaders[scanned])

    parts = chunks(proteins.lengths)
    found = in_parallel(lambda some: library.sieve.hits(proteins.residues[some]), parts, threads)
    shifted = (
        rows + np.array([some.start, 0, 0, 0]) for some, rows in zip(parts, found, strict=True)
    )
    matches = np.concatenate([np.empty((0, 4), np.int64), *shifted])
    counts = np.bincount(scanned[matches[:, 0]], minlength=len(family.leaders))
    firsts, own = np.cumsum(counts) - counts, counts[family.numbers]
    matches = matches[ranges(firsts[family.numbers], own)]
    matches[:, 0] = np.arange(len(everyone)).repeat(own)
    domains = _domains_of_all(family, proteins, library, threads, also)
    return FamilyHits(everyone, library.specific, matches, domains)


def _domains_of_all(
    family: Distinct, proteins: Sequences, library: Library, threads: int, also: Iterable[str]
) -> list[tuple[int, Hit]]:
    """The profiles' hits in the distinct `proteins`, for each of their copies."""
    if not library.profiles and not library.hmms.models:
        return []
    named = {entry for entry in map(library.find, also) if isinstance(entry, Profile)}
    listed, found = list(proteins), defaultdict(list)
    hits = _likely_domains(listed, library, threads, named) if library.profiles else []
    for hit in [*hits, *_likely_hmm_hits(listed, library, threads, named)]:
        found[hit.sequence].append(hit)
    names, leaders = family.everyone.names, family.leaders[family.numbers].tolist()
    return [
        (k, hit if k == leader else Hit(names[k], *hit[1:]))
        for k, leader in enumerate(leaders)
        for hit in found.get(names[leader], ())
    ]


def hits_of(records: Sequence[Record], library: Library, accession: str, threads: int) -> list[Hit]:
    """Those of one pattern or profile, which may be given by its name too."""
    by_name = (entry for entry in library.listed if entry.name.upper() == accession.upper())
    if (entry := library.find(accession) or next(by_name, None)) is None:
        raise RecsaError(f"{library.provenance.file_name} has no pattern or profile {accession}")
    if isinstance(entry, Hmm):
        return _hmm_hits(records, library, threads, {entry})
    tried = _with_partners({entry}, library) if isinstance(entry, Profile) else set()
    profiles = tuple(profile for profile in library.profiles if profile in tried)
    few = Library((entry,) if isinstance(entry, Entry) else (), library.provenance, (), profiles)
    return [
        x for x in scan(records, few, include_frequent=True, threads=threads) if x.entry is entry
    ]


def best_of_rivals(hits: Sequence[Hit]) -> list[Hit]:
    """Without an HMM's hit that lies mostly on a better one, as those of one clan do."""
    kept, beaten = defaultdict[str, list[Span]](list), set[int]()
    for k in sorted(range(len(hits)), key=lambda k: -(hits[k].score or 0)):
        if (hit := hits[k]).posteriors:
            span, others = (hit.start, hit.end), kept[hit.sequence]
            if any(2 * overlap(span, other) > hit.end - hit.start for other in others):
                beaten.add(k)
            else:
                others.append(span)
    return [hit for k, hit in enumerate(hits) if k not in beaten]


def _likely_domains(
    proteins: Sequence[Record], library: Library, threads: int, named: set[Profile]
) -> list[Hit]:
    """The `proteins` are ordered by length, and the first probes are members of all lengths.

    Where those show several kinds of domain, other members may have further kinds. So as many
    residues again are probed, from the longest stretches that have no hit yet.
    """
    from recsa.engine.profiles.search import Search

    count = min(_FEWEST_PROBES + max(len(proteins).bit_length() - 5, 0), len(proteins))
    probes = [proteins[k * len(proteins) // count] for k in range(count)]
    tried = _near_profiles(probes, library, threads) | named
    hits = profile_hits(proteins, Search([x for x in library.profiles if x in tried]), threads)
    if len({hit.entry for hit in hits}) > 1:
        stretches = _without_hits([x for x in proteins if x not in probes], hits)
        totals, most = accumulate(map(len, stretches)), sum(map(len, probes))
        probes = [x for x, total in zip(stretches, totals, strict=True) if total <= most]
        if further := _near_profiles(probes, library, threads) - tried:
            tried = _with_partners(further, library)
            hits = [hit for hit in hits if hit.entry not in tried]
            hits += profile_hits(
                proteins, Search([x for x in library.profiles if x in tried]), threads
            )
    return hits


def _likely_hmm_hits(
    proteins: Sequence[Record], library: Library, threads: int, named: set[Profile]
) -> list[Hit]:
    """In a large family, only the models with a hit in some members of all lengths are tried on
    all.
    """
    if len(proteins) <= _HMM_PROBES:
        return _hmm_hits(proteins, library, threads)
    probes = proteins[:: len(proteins) // _HMM_PROBES + 1]
    found = {domain.model for domain in library.hmms.domains(probes, threads)}
    return _hmm_hits(proteins, library, threads, found | named)


def _hmm_hits(
    records: Sequence[Record],
    library: Library,
    threads: int,
    only: Collection[Profile] | None = None,
) -> list[Hit]:
    return [
        Hit(
            records[k].name,
            model,
            start,
            end,
            records[k].residues[start:end],
            None,
            round(bits, 1),
            *aligned,
        )
        for k, model, start, end, bits, *aligned in (
            library.hmms.domains(records, threads, only) if library.hmms.models else ()
        )
    ]


def _near_profiles(probes: Sequence[Record], library: Library, threads: int) -> set[Profile]:
    with Workers(threads) as workers:
        near = {x for _, x in library.search.candidates(probes, workers, weak=True)}
    return _with_partners(near, library)


def _with_partners(profiles: set[Profile], library: Library) -> set[Profile]:
    """With those that their rules name, and those that the rules of these name, and so on."""
    named = {rule.other for profile in profiles for rule in profile.rules}
    partners = {profile for profile in library.profiles if profile.accession in named}
    return profiles if partners <= profiles else _with_partners(profiles | partners, library)


def _without_hits(proteins: Sequence[Record], hits: Sequence[Hit]) -> list[Record]:
    """Each protein's longest stretch outside the hits, the longest first."""
    covered = defaultdict(list)
    for hit in hits:
        covered[hit.sequence].append((hit.start, hit.end))
    stretches = []
    for protein in proteins:
        longest, free_from = "", 0
        for start, end in [*sorted(covered[protein.name]), (len(protein), 0)]:
            longest = max(longest, protein.residues[free_from:start], key=len)
            free_from = max(free_from, end)
        stretches.append(Record(protein.name, longest))
    return sorted(stretches, key=len, reverse=True)


def profile_hits(records: Sequence[Record], search: "Search", threads: int) -> list[Hit]:
    from recsa.engine.profiles.rules import with_final_levels

    with Workers(threads) as workers:
        domains = search.domains(records, workers)
    hits = []
    for found in with_final_levels(domains):
        if not found.weak:
            record, start, end = records[found.sequence], found.start, found.end
            facts = record.residues[start:end], found.raw_score, found.score, found.alignment
            hits.append(Hit(record.name, found.profile, start, end, *facts))
    return hits


def _pattern_hits(
    batches: Iterable[list[Record]], library: Library, include_frequent: bool, threads: int
) -> Iterator[tuple[list[Record], list[Hit]]]:
    entries = library.entries if include_frequent else library.specific
    sieve = Sieve([entry.text for entry in entries]) if include_frequent else library.sieve

    def scanned(batch: list[Record]) -> tuple[list[Record], list[Hit]]:
        return batch, [
            Hit(batch[k].name, entries[number], start, end, batch[k].residues[start:end])
            for k, number, start, end in sieve.hits([x.residues for x in batch]).tolist()
        ]

    return in_parallel(scanned, batches, threads)


def _batches(records: Iterable[Record]) -> Iterator[list[Record]]:
    batch, size, nucleic = [], 0, 0
    for record in records:
        if record.is_nucleic:
            nucleic += 1
            continue
        batch.append(record)
        size += len(record) + 1
        if size >= _BATCH_RESIDUES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
    if nucleic:
        tell(f"{nucleic} DNA or RNA sequences were not scanned")
