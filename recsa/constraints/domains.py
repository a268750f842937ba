"""Groups a profile's hits into homologous domains, and tells which of their residues are sure."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from recsa.compiled.arrays import ABSENT, Ints
from recsa.constraints.repeats import REPEATING_SHARE
from recsa.motifs.scan import Hit
from recsa.profiles.certainty import certainty_of
from recsa.profiles.profile import Profile
from recsa.profiles.search import residues_of
from recsa.sequences import Record

_SURE = 0.88
_USUAL_SHARE = 0.8
_SAME_COPY = 0.5
"""The share of its columns that a hit must have in common with a copy."""

DomainHits = Mapping[int, Sequence[Hit]]
"""A profile's hits, from left to right, by sequence."""


@dataclass(eq=False)
class DomainSite:
    """One copy of a domain, with one hit in each of its members."""

    profile: Profile
    members: dict[int, Hit]
    records: Sequence[Record]

    @cached_property
    def residues(self) -> dict[int, Ints]:
        """For each member and position of the profile, the residue there, or `ABSENT`."""
        return {k: residues_of(hit.alignment, hit.start) for k, hit in self.members.items()}

    @cached_property
    def sure(self) -> dict[int, NDArray[np.bool_]]:
        return {
            k: certainty_of(self.profile, self.records[k], (x.start, x.end), self.residues[k])
            >= _SURE
            for k, x in self.members.items()
        }

    @property
    def strength(self) -> float:
        return sum(hit.score or 0 for hit in self.members.values())

    def position_of(self, sequence: int, residue: int) -> int | None:
        """Where a residue stands in the profile, or after which position; None outside the hit."""
        hit = self.members.get(sequence)
        if hit is None or not hit.start <= residue < hit.end:
            return None
        return int(np.maximum.accumulate(self.residues[sequence]).searchsorted(residue))

    def lies_on(self, other: "DomainSite") -> bool:
        """Whether most of it is part of the other in most of the sequences that have both."""
        both = [(x, other.members[k]) for k, x in self.members.items() if k in other.members]
        covered = [
            2 * (min(x.end, y.end) - max(x.start, y.start)) > x.end - x.start for x, y in both
        ]
        return 2 * sum(covered) > len(both)


def has_copies(hits: DomainHits) -> bool:
    return sum(len(own) > 1 for own in hits.values()) >= REPEATING_SHARE * len(hits)


def domain_sites(
    profile: Profile,
    hits: DomainHits,
    records: Sequence[Record],
    columns: Sequence[Ints] | None,
    *,
    is_forced: bool,
) -> list[DomainSite]:
    """From left to right. `columns` are each residue's in an unconstrained alignment."""
    if not has_copies(hits):
        copies = [{k: own[0] for k, own in hits.items() if len(own) == 1}]
    elif columns:
        copies = _by_columns(hits, columns)
    else:
        copies = _by_rank(hits, is_forced)
    return [DomainSite(profile, dict(sorted(own.items())), records) for own in copies]


def _by_rank(hits: DomainHits, is_forced: bool) -> list[dict[int, Hit]]:
    """Sequences with the usual number of copies pair them off, if nearly all have that number."""
    usual, count = Counter(map(len, hits.values())).most_common(1)[0]
    if count < _USUAL_SHARE * len(hits) and not is_forced:
        return []
    return [{k: own[n] for k, own in hits.items() if len(own) == usual} for n in range(usual)]


def _by_columns(hits: DomainHits, columns: Sequence[Ints]) -> list[dict[int, Hit]]:
    """Each copy gathers around the hit whose columns the most hits share."""
    left = [(k, hit, columns[k][hit.start : hit.end]) for k, own in hits.items() for hit in own]
    copies = []
    while left:
        depth = np.bincount(np.concatenate([own for _, _, own in left]))
        centre = max(left, key=lambda x: depth[x[2]].sum())[2]
        in_centre = np.zeros(len(depth), bool)
        in_centre[centre] = True
        shares = [in_centre[own].sum() / min(len(own), len(centre)) for _, _, own in left]
        ranked = sorted(zip(shares, left, strict=True), key=lambda x: x[0])
        copies.append((centre[0], {k: hit for share, (k, hit, _) in ranked if share >= _SAME_COPY}))
        left = [x for x, share in zip(left, shares, strict=True) if share < _SAME_COPY]
    return [members for _, members in sorted(copies, key=lambda x: x[0])]


def sure_residues(site: DomainSite) -> Ints:
    """(members, positions), with `ABSENT` wherever a member's residue is not sure."""
    return np.array([np.where(site.sure[k], site.residues[k], ABSENT) for k in site.members])
