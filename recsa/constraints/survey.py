"""The first step of picking: from a library's hits to the sites that they could form."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import mean

from recsa.constraints.criteria import Criteria, share_of
from recsa.constraints.domains import DomainHits, has_copies
from recsa.constraints.evidence import Evidence
from recsa.constraints.repeats import comes_in_repeats
from recsa.constraints.selection import Candidate
from recsa.constraints.sites import CandidateSite, Reading, Readings, group
from recsa.constraints.specificity import by_chance, chance
from recsa.distinct import Distinct
from recsa.errors import RecsaError
from recsa.motifs.library import Entry, Library
from recsa.motifs.motif import Motif
from recsa.motifs.scan import Hit
from recsa.motifs.targets import target_of, tolerance
from recsa.pairwise.chains import list_spans
from recsa.profiles.profile import Profile
from recsa.sequences import Record, Span

_FEW_SEQUENCES, _MOST_TWINS = 24, 4
_USUAL_CUT_OFF = 8.5
_MANY_SEQUENCES, _RARE_SHARE, _UNLIKELY = 50, 0.1, 1e-7
"""In so large a family, so rare a site must be this unlikely: a library has a thousand patterns."""

Spans = Mapping[int, list[Span]]
"""A pattern's hits, by sequence."""


@dataclass
class Finding:
    """A specific pattern with enough hits, and the sites that these form."""

    entry: Entry
    motif: Motif
    hits: Spans
    readings: Readings
    sites: list[CandidateSite]
    records: Sequence[Record]

    @cached_property
    def in_repeats(self) -> bool:
        return comes_in_repeats(self.motif, self.records, self.hits)


class Survey:
    """Its sequences are the `voters`: the family's distinct ones, and then some of their copies.

    Sites are found between sequences, so among a few, copies have to take part themselves.
    """

    def __init__(
        self,
        family: Distinct,
        library: Library | None,
        hits: Iterable[Hit],
        criteria: Criteria,
        threads: int = 1,
    ) -> None:
        self.family, self.criteria = family, criteria
        self.voters = family.with_twins(_MOST_TWINS if len(family.records) <= _FEW_SEQUENCES else 1)
        self.origins = [family.index[own[0]] for own in self.voters.copies]
        """For each voter, the distinct sequence that it is a copy of."""
        self.evidence = Evidence(self.voters.records, threads)
        self.size, self._length = len(family.everyone), mean(map(len, self.voters.records))
        least = min(criteria.min_carriers, self.size)
        self.needed = max(least, share_of(criteria.min_share, self.size))
        """The carriers that a site must have."""
        self.forced = _entries(library, criteria.force)
        self.rejected: list[Candidate] = []
        self.domains: dict[Profile, DomainHits] = {}
        """The profiles that have enough hits."""
        excluded, admitted = _entries(library, criteria.exclude), {}
        for entry, own in self._by_entry(hits).items():
            if reason := self._objection(entry, own, entry in excluded):
                self.rejected.append(self.candidate(entry, own, reason))
            elif isinstance(entry, Profile):
                self.domains[entry] = own
            else:
                admitted[entry] = {
                    k: [(x.start, x.end) for x in listed] for k, listed in own.items()
                }
        self.findings = self._findings(admitted)

    @property
    def has_repeats(self) -> bool:
        """Whether a site could be at another copy of a repeat, which pairs cannot tell well."""
        if any(map(has_copies, self.domains.values())):
            return True
        return any(finding.sites and finding.in_repeats for finding in self.findings)

    def chance(self, entry: Entry | Profile) -> float:
        """Its expected hits in a random protein. A profile's score is minus their logarithm."""
        if isinstance(entry, Entry):
            return chance(entry.pattern, self._length)
        return self._length * 10 ** -max(entry.cut_offs[0].score or _USUAL_CUT_OFF, 0)

    def could_be_chance(self, entry: Entry, voters: Collection[int]) -> bool:
        """Whether a family of this size and composition has as many hits for no reason."""
        records = self.family.records
        if len(records) < _MANY_SEQUENCES or len(voters) >= _RARE_SHARE * len(records):
            return False
        each = max(self.chance(entry), chance(entry.pattern, self._length, self._composition))
        return by_chance(len(voters), each * len(records)) > _UNLIKELY

    @cached_property
    def _composition(self) -> dict[str, float]:
        records = self.family.records
        letters = Counter("".join(x.residues for x in records[:: len(records) // 500 + 1]).upper())
        return {letter: count / letters.total() for letter, count in letters.items()}

    def candidate(self, entry: Entry | Profile, voters: Iterable[int], reason: str) -> Candidate:
        facts = entry.accession, entry.name, entry.text, self.chance(entry)
        return Candidate(*facts, self.voters.count(voters), "", reason)

    def too_few(self, voters: Iterable[int]) -> str:
        return f"in {self.voters.count(voters)} of {self.size} sequences; {self.needed} are needed"

    def _by_entry(self, hits: Iterable[Hit]) -> dict[Entry | Profile, DomainHits]:
        """In an order that the input's does not change. Hits in copies are passed over."""
        index = {record.name: k for k, record in enumerate(self.family.records)}
        found: dict[Entry | Profile, dict[int, list[Hit]]] = defaultdict(lambda: defaultdict(list))
        for hit in hits:
            if hit.sequence in index and (hit.alignment or hit.entry not in self.forced):
                found[hit.entry][index[hit.sequence]].append(hit)
        return {
            entry: {k: own[x] for k, x in enumerate(self.origins) if x in own}
            for entry, own in sorted(found.items(), key=lambda item: item[0].accession)
        }

    def _objection(self, entry: Entry | Profile, hits: DomainHits, excluded: bool) -> str | None:
        if entry in self.forced:
            return None
        if excluded:
            return "excluded"
        if isinstance(entry, Profile):
            return self.too_few(hits) if self.voters.count(hits) < self.needed else None
        if (expected := self.chance(entry)) >= self.criteria.max_chance:
            return f"not specific: {expected:.2g} matches a sequence are expected by chance"
        # Near matches can still make up the number.
        needed = min(self.needed, 2) if self.criteria.mismatches else self.needed
        return self.too_few(hits) if self.voters.count(hits) < needed else None

    def _findings(self, admitted: Mapping[Entry, Spans]) -> list[Finding]:
        findings = []
        for entry, hits in admitted.items():
            motif = motif_of(entry)
            readings = self._readings(motif, hits)
            findings.append(Finding(entry, motif, hits, readings, [], self.voters.records))
        grouped = group(self.evidence, [finding.readings for finding in findings])
        for finding, sites in zip(findings, grouped, strict=True):
            is_alone = len(finding.hits) == 1 and self.voters.count(finding.hits) >= self.needed
            if is_alone and not sites:
                ((k, spans),) = finding.hits.items()
                sites = [CandidateSite({k: Reading(span, True, 0)}, 1) for span in spans]
            finding.sites = sites
        return findings

    def _readings(self, motif: Motif, hits: Spans) -> Readings:
        records = self.voters.records
        levels = range(tolerance(motif, self.criteria.mismatches) + 1)
        has_ranges = motif.pattern and not all(x.is_fixed for x in motif.pattern.elements)
        readings = {}
        for k in range(len(records)) if len(levels) > 1 else hits:
            own = {span: Reading(span, True, 0) for span in hits.get(k, ())}
            for level in levels if has_ranges else levels[1:]:
                for span in list_spans(target_of(motif, level), records[k].codes) or ():
                    own.setdefault(span, Reading(span, False, level))
            if own:
                readings[k] = list(own.values())
        return readings


def motif_of(entry: Entry) -> Motif:
    return Motif.from_prosite(entry.text, name=entry.accession)


def _entries(library: Library | None, accessions: Sequence[str]) -> list[Entry | Profile]:
    listed: list[Entry | Profile] = (
        [*library.entries, *library.profiles] if library and accessions else []
    )
    known = {entry.accession.upper(): entry for entry in listed}
    for accession in accessions:
        if accession.upper() not in known:
            where = (
                f"{library.provenance.file_name} has no such pattern or profile"
                if library
                else "no library"
            )
            raise RecsaError(f"{accession} cannot be forced or excluded: {where}")
    return list(dict.fromkeys(known[accession.upper()] for accession in accessions))
