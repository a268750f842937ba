"""Binds the sure stretches of a family's domains, around the constraints that are bound already."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from recsa.compiled.arrays import ABSENT, Ints
from recsa.constraints.domains import DomainSite, domain_sites, sure_residues
from recsa.constraints.isoforms import Parentage
from recsa.constraints.order import Order
from recsa.constraints.selection import Candidate, Constraint
from recsa.constraints.stretches import Stretch, best_stretches
from recsa.constraints.survey import Survey
from recsa.motifs.motif import Motif

_OCCURRENCES, _STRETCHES = 20_000, (4, 40)
"""Each occurrence costs time, so a domain of a large family gets fewer stretches."""


def rank_domains(
    survey: Survey, columns: Sequence[Ints] | None
) -> tuple[list[DomainSite], list[Candidate]]:
    """The domains worth binding, forced and common ones first; and why the others are not."""
    sites, rejected = [], []
    for profile, hits in survey.domains.items():
        is_forced = profile in survey.forced
        own = domain_sites(profile, hits, survey.voters.records, columns, is_forced=is_forced)
        fewest = 1 if is_forced else survey.needed
        own = [site for site in own if survey.voters.count(site.members) >= fewest]
        placed = Counter(k for site in own for k in site.members)
        if stray := [k for k, listed in hits.items() if placed[k] < len(listed)]:
            reason = "a copy of the domain that cannot be matched with the others' copies"
            rejected.append(survey.candidate(profile, stray, reason))
        sites += own
    ranked: list[DomainSite] = []
    for site in sorted(
        sites, key=lambda x: (x.profile not in survey.forced, -len(x.members), -x.strength)
    ):
        rivals = (x for x in ranked if x.profile is not site.profile and site.lies_on(x))
        if rival := next(rivals, None):
            reason = (
                f"it is the same domain as {rival.profile.accession}, which has more or better hits"
            )
            rejected.append(survey.candidate(site.profile, site.members, reason))
        else:
            ranked.append(site)
    return ranked, rejected


def bind_domain(
    site: DomainSite, number: int, survey: Survey, order: Order, parentage: Parentage
) -> tuple[str, list[Constraint]]:
    """What became of it, and its stretches. `number` tells the family's domains apart."""
    count, members, sure = survey.voters.count, np.array(list(site.members)), sure_residues(site)
    notes = []
    if 2 * count(site.members) < survey.size and len(members) > 1:
        spans = {k: (hit.start, hit.end) for k, hit in site.members.items()}
        if swapped := survey.evidence.misplaced(spans):
            sure[np.isin(members, list(swapped))] = ABSENT
            notes.append(
                f"in {count(swapped)} more it lies on the other side of the family's domain"
            )
    parentage.forget_disputed(members.tolist(), sure)
    if inside := list(dict.fromkeys(_leave_to_others(members, sure, order))):
        notes.append(f"it leaves the residues of {' and '.join(inside)} to them")
    most = int(np.clip(_OCCURRENCES // len(members), *_STRETCHES))
    bound, obstacles = [], []
    for stretch in best_stretches(sure, min(2, len(members)), most):
        new = _constraint(site, number, stretch, members, sure)
        slot, carriers, obstacle = order.natural_place(new)
        if len(carriers) < len(new.carriers):
            obstacles.append(obstacle)
        is_enough = site.profile in survey.forced or count(carriers) >= survey.needed
        if is_enough and 2 * len(carriers) >= len(new.carriers):
            bound.append(new.narrowed(carriers))
            order.insert(slot, bound[-1], bound[-1].spans)
    if not bound:
        reason = obstacles[0] if obstacles else "no stretch is sure in enough sequences"
        return "; ".join([reason, *notes]), []
    notes += [f"in some sequences or stretches {obstacle}" for obstacle in obstacles[:1]]
    carried = count({k for constraint in bound for k in constraint.carriers})
    reason = f"binds {carried} of {survey.size} sequences, in {len(bound)} sure stretches"
    return "; ".join([reason, *notes]), bound


def _leave_to_others(members: Ints, sure: Ints, order: Order) -> Iterator[str]:
    """Forget the positions at which other constraints bind residues; yield their names."""
    for constraint, edges in zip(order.constraints, order.edges, strict=True):
        starts, ends = edges[members].T[:, :, None]
        is_bound = (sure != ABSENT) & (starts <= sure) & (sure < ends)
        is_usual = 2 * is_bound.sum(axis=0) > np.count_nonzero(starts != ABSENT) / 2
        sure[is_bound] = ABSENT
        if is_usual.any():
            usual = np.flatnonzero(is_usual)
            sure[:, usual[0] : usual[-1] + 1] = ABSENT
            yield constraint.group


def _constraint(
    site: DomainSite, number: int, stretch: Stretch, members: Ints, sure: Ints
) -> Constraint:
    first, length, rows = stretch
    starts = zip(members[rows].tolist(), sure[rows, first].tolist(), strict=True)
    spans = {k: (start, start + length) for k, start in starts}
    name = f"{site.profile.accession}:{first + 1}-{first + length}"
    motif, description = replace(_any_residues(length), name=name), site.profile.description
    domain = f"{site.profile.accession}#{number}"
    return Constraint(motif, tuple(spans), False, description, spans, domain=domain)


@cache
def _any_residues(length: int) -> Motif:
    return Motif.from_prosite(f"x({length})")
