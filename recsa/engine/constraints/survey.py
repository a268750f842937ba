"""The first step of picking: which of a library's entries have hits that are worth a draft."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

import numpy as np

from recsa.core.distinct import Distinct
from recsa.core.errors import RecsaError
from recsa.engine.constraints.constants import MANY_SEQUENCES, RARE_SHARE, UNLIKELY, USUAL_CUT_OFF
from recsa.engine.constraints.criteria import Criteria, share_of
from recsa.engine.constraints.known import shared_labels
from recsa.engine.constraints.labels import Hits
from recsa.engine.constraints.seeded import seed_columns
from recsa.engine.constraints.selection import Candidate
from recsa.engine.constraints.specificity import by_chance, chance
from recsa.engine.motifs.hits import FamilyHits, Hit, Matches
from recsa.engine.motifs.library import Entry, Library
from recsa.engine.profiles.hmms import Hmm
from recsa.engine.profiles.profile import Profile


class Survey:
    """About the family's distinct sequences. The user's tables decide the entries in `tabled`."""

    def __init__(
        self,
        family: Distinct,
        library: Library | None,
        hits: Sequence[Hit],
        criteria: Criteria,
        tabled: Collection[str] = (),
    ) -> None:
        self.family, self.criteria, self.tabled = family, criteria, tabled
        self.size, self._length = len(family.everyone), float(family.records.lengths.mean())
        least = min(criteria.min_carriers, self.size)
        self.needed = max(least, share_of(criteria.min_share, self.size))
        """The carriers that a site must have."""
        self.forced = _entries(library, [x for x in criteria.force if x.upper() not in tabled])
        self.admitted: dict[Entry | Profile, Matches | Hits] = {}
        """The entries whose sites are sought. A forced pattern is bound as the user's own."""
        self.known = [x for x in shared_labels(family) if x.is_users or x.motif.name not in tabled]
        self.seeds = seed_columns(family)
        self.rejected: list[Candidate] = []
        excluded, found = _entries(library, criteria.exclude), self._by_entry(hits)
        for entry, its_hits in found.items():
            if entry.accession in tabled or (entry in self.forced and isinstance(entry, Entry)):
                continue
            if reason := "excluded" if entry in excluded else self._objection(entry, its_hits):
                self.rejected.append(self.candidate(entry, its_hits, reason))
            else:
                self.admitted[entry] = its_hits
        profiles = [
            (entry, own)
            for entry, own in found.items()
            if isinstance(entry, Profile) and not isinstance(own, Matches) and entry not in excluded
        ]
        self.profiles = dict(sorted(profiles, key=lambda item: self._rank(*item)))
        """Those that label residues. Where they compete for a domain, the earlier one names it."""

    def chance(self, entry: Entry | Profile) -> float:
        """Its expected hits in a random protein. A profile's score is minus their logarithm."""
        if isinstance(entry, Entry):
            return chance(entry.pattern, self._length)
        if isinstance(entry, Hmm):
            return 2.0 ** -entry.cut_offs[0].raw
        return self._length * 10 ** -max(entry.cut_offs[0].score or USUAL_CUT_OFF, 0)

    def candidate(self, entry: Entry | Profile, carriers: Iterable[int], reason: str) -> Candidate:
        facts = entry.accession, entry.name, entry.text, self.chance(entry)
        return Candidate(*facts, self.family.count(carriers), "", reason)

    def _rank(self, profile: Profile, hits: Hits) -> tuple[bool, bool, int, float]:
        """After the user's choice, the one that describes the most residues comes first."""
        listed = [hit for some in hits.values() for hit in some]
        return (
            profile not in self.forced and profile.accession not in self.tabled,
            profile not in self.admitted,
            -sum(hit.end - hit.start for hit in listed),
            -sum(hit.score or 0 for hit in listed),
        )

    def _objection(self, entry: Entry | Profile, hits: Collection[int]) -> str | None:
        if entry in self.forced:
            return None
        needed, count = self.needed, self.family.count(hits)
        if isinstance(entry, Entry):
            if (expected := self.chance(entry)) >= self.criteria.max_chance:
                return f"not specific: {expected:.2g} matches a sequence are expected by chance"
            if self.criteria.mismatches:  # Near matches can still make up the number.
                needed = min(needed, 2)
        if count < needed:
            return f"in {count} of {self.size} sequences; {self.needed} are needed"
        if isinstance(entry, Entry) and self._could_be_chance(entry, len(hits)):
            return "a family of this size and composition has as many hits by chance"
        return None

    def _could_be_chance(self, entry: Entry, carriers: int) -> bool:
        records = self.family.records
        if len(records) < MANY_SEQUENCES or carriers >= RARE_SHARE * len(records):
            return False
        each = max(self.chance(entry), chance(entry.pattern, self._length, self._composition))
        return by_chance(carriers, each * len(records)) > UNLIKELY

    @cached_property
    def _composition(self) -> dict[str, float]:
        records = self.family.records
        letters = Counter("".join(records.residues[:: len(records) // 500 + 1]).upper())
        return {letter: count / letters.total() for letter, count in letters.items()}

    def _by_entry(self, hits: Sequence[Hit]) -> dict[Entry | Profile, Matches | Hits]:
        """In an order that the input's does not change. Hits in copies are passed over."""
        family, found = self.family, dict[Entry | Profile, Matches | Hits]()
        every = FamilyHits.of(family.everyone, hits)
        is_leader = family.leaders[family.numbers] == np.arange(len(family.numbers))
        matches = every.matches[is_leader[every.matches[:, 0]]]
        for number in np.unique(matches[:, 1]).tolist():
            own = matches[matches[:, 1] == number]
            found[every.patterns[number]] = Matches(np.c_[family.numbers[own[:, 0]], own[:, 2:]])
        domains: dict[Entry | Profile, dict[int, list[Hit]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for k, hit in every.domains:
            if is_leader[k]:
                domains[hit.entry][family.index[k]].append(hit)
        found |= {entry: dict(sorted(own.items())) for entry, own in domains.items()}
        return dict(sorted(found.items(), key=lambda item: item[0].accession))


def _entries(library: Library | None, accessions: Sequence[str]) -> list[Entry | Profile]:
    found = []
    for accession in accessions:
        if (entry := library.find(accession) if library else None) is None:
            where = (
                f"{library.provenance.file_name} has no such pattern or profile"
                if library
                else "no library"
            )
            raise RecsaError(f"{accession} cannot be forced or excluded: {where}")
        found.append(entry)
    return list(dict.fromkeys(found))
