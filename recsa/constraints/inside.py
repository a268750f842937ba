"""Settles a pattern's sites by the domain that they lie in.

A profile sees the whole domain, so it knows better than pairs do which copy of a repeat a hit is
in, and where a pattern with ranges starts and ends.
"""

from collections import Counter
from collections.abc import Sequence

from recsa.constraints.domains import DomainSite
from recsa.constraints.evidence import CLASH, relation
from recsa.constraints.sites import CandidateSite, Reading, Readings
from recsa.sequences import Span

Place = tuple[int, int]
"""The profile's positions of a reading's first and last residue."""


def settled_by_domains(
    sites: Sequence[CandidateSite], readings: Readings, domains: Sequence[DomainSite]
) -> list[CandidateSite]:
    """Sites outside all domains stay as they are. Those at one place of a domain become one."""
    settled: list[CandidateSite] = []
    for site in sorted(sites, key=lambda site: -len(site.members)):
        members = {k: x for k, x in site.members.items() if _is_free(k, x.span, settled)}
        for domain in domains:
            places = [own for k, x in members.items() if (own := _place(domain, k, x.span))]
            if len(places) >= max(len(members) / 2, 2):
                usual = Counter(places).most_common(1)[0][0]
                members = _at(usual, domain, members, readings, domains)
                members = {k: x for k, x in members.items() if _is_free(k, x.span, settled)}
                site = site._replace(support=1)
                break
        if members:
            settled.append(site._replace(members=members))
    return settled


def _is_free(sequence: int, span: Span, sites: Sequence[CandidateSite]) -> bool:
    taken = (site.members[sequence].span for site in sites if sequence in site.members)
    return all(relation(span, other) != CLASH for other in taken)


def _place(domain: DomainSite, sequence: int, span: Span) -> Place | None:
    first, last = (domain.position_of(sequence, at) for at in (span[0], span[1] - 1))
    return None if first is None or last is None else (first, last)


def _at(
    usual: Place,
    domain: DomainSite,
    members: dict[int, Reading],
    readings: Readings,
    domains: Sequence[DomainSite],
) -> dict[int, Reading]:
    """Each sequence's reading nearest to the `usual` place. One that is elsewhere is left out."""
    chosen = {}
    for k, own in readings.items():
        places = {reading: _place(domain, k, reading.span) for reading in own}
        offsets = {
            x: abs(at[0] - usual[0]) + abs(at[1] - usual[1]) for x, at in places.items() if at
        }
        # A near match joins only if the pairs have taken it, or if it is exactly in place.
        near = [
            x
            for x, offset in offsets.items()
            if offset <= (usual[1] - usual[0] if k in members or not x.mismatches else 0)
        ]
        if near:
            chosen[k] = min(near, key=lambda x: (x.mismatches, offsets[x], x != members.get(k)))
        elif k in members and not any(_place(x, k, members[k].span) for x in domains):
            chosen[k] = members[k]
    return chosen
