"""The last step of picking: the user's constraints, and the surveyed sites that fit around them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from recsa.compiled.arrays import Ints
from recsa.constraints.criteria import share_of
from recsa.constraints.domain_picks import bind_domain, rank_domains
from recsa.constraints.domains import DomainSite
from recsa.constraints.inside import settled_by_domains
from recsa.constraints.isoforms import Parentage
from recsa.constraints.order import Order
from recsa.constraints.own import bind_own, check_quorum
from recsa.constraints.repeats import at_one_copy
from recsa.constraints.selection import Candidate, Constraint, Selection
from recsa.constraints.sites import WELL_SUPPORTED, CandidateSite, unbound
from recsa.constraints.survey import Finding, Survey, motif_of
from recsa.motifs.library import Entry
from recsa.profiles.profile import Profile

_Row = tuple[Candidate, list[Constraint]]
"""With what is bound of it."""


def pick(
    survey: Survey, own: Sequence[Constraint], free_columns: Sequence[Ints] | None = None
) -> Selection:
    """The user's `own` constraints keep their order.

    `free_columns` has each residue's column in an unconstrained alignment of the family.
    """
    if not survey.forced and not survey.findings and not survey.domains:
        return _selection(own, [(row, []) for row in survey.rejected])
    picker = _Picker(survey, own, free_columns)
    for entry in survey.forced:
        if isinstance(entry, Entry):
            picker.force(entry)
        else:
            picker.force_domain(entry)
    for finding, site in picker.ranked_sites():
        picker.consider(finding, site)
    for domain in picker.domains:
        if domain.profile not in survey.forced:
            picker.consider_domain(domain)
    selection = _selection(picker.order.constraints, picker.rows)
    distinct = range(len(survey.family.records))
    narrowed = (constraint.taken_from(distinct) for constraint in selection.constraints)
    return replace(selection, constraints=tuple(x for x in narrowed if x.carriers))


class _Picker:
    def __init__(
        self, survey: Survey, own: Sequence[Constraint], free_columns: Sequence[Ints] | None
    ) -> None:
        self.survey, self.count = survey, survey.voters.count
        self.columns = [free_columns[k] for k in survey.origins] if free_columns else None
        self.order = Order(survey.evidence, [x.taken_from(survey.origins) for x in own])
        self.domains, rejected = rank_domains(survey, self.columns)
        self.rows: list[_Row] = [(row, []) for row in (*survey.rejected, *rejected)]

    @cached_property
    def parentage(self) -> Parentage:
        survey = self.survey
        hit = [*(finding.readings for finding in survey.findings), *survey.domains.values()]
        carriers = sorted({k for own in hit for k in own})
        return Parentage(survey.voters.records, carriers, survey.evidence.threads)

    def force_domain(self, profile: Profile) -> None:
        survey, bound = self.survey, set[int]()
        for domain in self.domains:
            if domain.profile is profile:
                bound.update(k for own in self.consider_domain(domain) for k in own.carriers)
        if self.count(bound) < share_of(survey.criteria.quorum, survey.size):
            others = [k for k in range(len(survey.origins)) if k not in bound]
            cause = f"{profile.accession} is forced, but has no hit with a sure stretch to bind"
            check_quorum(
                survey.voters, [{cause: others}], "; --quorum lets such sequences align freely"
            )

    def consider_domain(self, domain: DomainSite) -> list[Constraint]:
        number = self.domains.index(domain)
        reason, bound = bind_domain(domain, number, self.survey, self.order, self.parentage)
        self.rows.append((self.survey.candidate(domain.profile, domain.members, reason), bound))
        return bound

    def force(self, entry: Entry) -> None:
        survey = self.survey
        (new,) = bind_own(survey.voters, [motif_of(entry)], survey.criteria)
        (usual,) = survey.evidence.usual_spans([new])
        slot, carriers, obstacle = self.order.roomiest_place(new, usual)
        if self.count(carriers) < share_of(survey.criteria.quorum, survey.size):
            stopped = [k for k in new.carriers if k not in carriers]
            check_quorum(survey.voters, [{f"{entry.accession} is forced, but {obstacle}": stopped}])
        bound = replace(new.narrowed(carriers), description=entry.description)
        self.order.insert(slot, bound, usual)
        self._note(entry, new.carriers, "forced", bound)

    def ranked_sites(self) -> list[tuple[Finding, CandidateSite]]:
        """Sites with more carriers go first, and of those the more specific."""
        survey, ranked = self.survey, []
        for finding in survey.findings:
            sites = self._trusted(finding)
            if self.domains:
                sites = settled_by_domains(sites, finding.readings, self.domains)
            left = unbound(finding.readings, sites)
            if stray := [k for k, own in left.items() if any(reading.is_hit for reading in own)]:
                reason = "a chance hit, or another copy of a repeat: it aligns with no other hit"
                self._note(finding.entry, stray, reason)
            for site in sites:
                if torn := self.parentage.torn(finding.motif, site, sites):
                    reason = "in an isoform or a fragment, and elsewhere in its longer relative"
                    self._note(finding.entry, torn, reason)
                    for k in torn:
                        del site.members[k]
                ranked.append((finding, site))
        return sorted(ranked, key=lambda x: (-len(x[1].members), survey.chance(x[0].entry)))

    def _trusted(self, finding: Finding) -> list[CandidateSite]:
        sites = finding.sites
        if not sites or (len(sites) == 1 and not self.columns):
            return sites
        if not finding.in_repeats:
            # Sites in different sequences are then one site that the evidence failed to join.
            largest = max(sites, key=lambda site: len(site.members)).members
            return [site for site in sites if site.members.keys() & largest.keys()]
        if not self.columns:
            return sites
        confirmed = []
        for site in sites:
            kept = at_one_copy({k: x.span for k, x in site.members.items()}, self.columns)
            if len(kept) >= min(len(site.members), 2):
                confirmed.append(site._replace(members={k: site.members[k] for k in kept}))
        return confirmed

    def consider(self, finding: Finding, site: CandidateSite) -> None:
        self._note(finding.entry, site.members, *self._bind(finding, site))

    def _bind(self, finding: Finding, site: CandidateSite) -> tuple[str, Constraint | None]:
        survey, members, elsewhere = self.survey, dict(sorted(site.members.items())), ""
        is_rare = 2 * self.count(members) < survey.size
        if is_rare and self.count(members) >= survey.needed:
            swapped = survey.evidence.misplaced({k: x.span for k, x in members.items()})
            members = {k: x for k, x in members.items() if k not in swapped}
            if swapped:
                where = "on the other side of the family's domain"
                elsewhere = f"; in {self.count(swapped)} more it lies {where}"
        if self.count(members) < survey.needed:
            return survey.too_few(members) + elsewhere, None
        if survey.could_be_chance(finding.entry, members):
            return "a family of this size and composition has as many hits by chance", None
        if is_rare and site.support < WELL_SUPPORTED:
            return "in under half of the family, and the sequences around it align poorly", None
        spans = {k: x.span for k, x in members.items()}
        mismatches = {k: x.mismatches for k, x in members.items() if x.mismatches}
        description = finding.entry.description
        new = Constraint(finding.motif, tuple(members), False, description, spans, mismatches)
        slot, carriers, obstacle = self.order.natural_place(new)
        if self.count(carriers) < max(survey.needed, self.count(members) / 2):
            return obstacle, None
        bound = new.narrowed(carriers)
        self.order.insert(slot, bound, bound.spans)
        lost = self.count(members) - self.count(carriers)
        clash = f"; in {lost} more {obstacle}" if lost else ""
        return f"binds {self.count(carriers)} of {survey.size} sequences{clash}{elsewhere}", bound

    def _note(
        self, entry: Entry, voters: Iterable[int], reason: str, bound: Constraint | None = None
    ) -> None:
        self.rows.append((self.survey.candidate(entry, voters, reason), [bound] if bound else []))


def _selection(constraints: Sequence[Constraint], rows: Sequence[_Row]) -> Selection:
    """Number the further sites of one motif, and copies of one domain, from left to right."""
    written = {constraint.motif.name for constraint in constraints}
    seen: Counter[str] = Counter()
    domains: dict[str, str] = {}

    def numbered(name: str) -> str:
        seen[name] += 1
        while seen[name] > 1 and f"{name}#{seen[name]}" in written:
            seen[name] += 1
        return f"{name}#{seen[name]}" if seen[name] > 1 else name

    def renamed(old: Constraint) -> Constraint:
        if not old.domain:
            return replace(old, motif=replace(old.motif, name=numbered(old.motif.name)))
        if old.domain not in domains:
            domains[old.domain] = numbered(old.group)
        name = domains[old.domain] + old.motif.name.removeprefix(old.group)
        return replace(old, motif=replace(old.motif, name=name), domain=domains[old.domain])

    named = {id(constraint): renamed(constraint) for constraint in constraints}
    candidates = (
        replace(row, constraint=" ".join(named[id(x)].motif.name for x in bound))
        for row, bound in rows
    )
    ranked = sorted(candidates, key=lambda x: (not x.constraint, x.accession, -x.sequences))
    return Selection(tuple(named.values()), tuple(ranked))
