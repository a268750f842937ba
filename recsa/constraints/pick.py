"""The last step of picking: the user's constraints, and the surveyed sites that fit around them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from recsa.compiled.arrays import Ints
from recsa.constraints.criteria import share_of
from recsa.constraints.isoforms import Parentage
from recsa.constraints.order import Order
from recsa.constraints.own import bind_own, check_quorum
from recsa.constraints.repeats import at_one_copy
from recsa.constraints.selection import Candidate, Constraint, Selection
from recsa.constraints.sites import WELL_SUPPORTED, CandidateSite, unbound
from recsa.constraints.survey import Finding, Survey, motif_of
from recsa.motifs.library import Entry


def pick(
    survey: Survey, own: Sequence[Constraint], free_columns: Sequence[Ints] | None = None
) -> Selection:
    """The user's `own` constraints keep their order.

    `free_columns` has each residue's column in an unconstrained alignment of the family.
    """
    if not survey.forced and not survey.findings:
        return _selection(own, [(row, None) for row in survey.rejected])
    picker = _Picker(survey, own, free_columns)
    for entry in survey.forced:
        picker.force(entry)
    for finding, site in picker.ranked_sites():
        picker.consider(finding, site)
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
        self.rows: list[tuple[Candidate, Constraint | None]] = [(x, None) for x in survey.rejected]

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
        if not survey.findings:
            return []
        carriers = sorted({k for finding in survey.findings for k in finding.readings})
        parentage = Parentage(survey.voters.records, carriers, survey.evidence.threads)
        for finding in survey.findings:
            sites = self._trusted(finding)
            left = unbound(finding.readings, sites)
            if stray := [k for k, own in left.items() if any(reading.is_hit for reading in own)]:
                reason = "a chance hit, or another copy of a repeat: it aligns with no other hit"
                self._note(finding.entry, stray, reason)
            for site in sites:
                if torn := parentage.torn(finding.motif, site, sites):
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
        self.rows.append((self.survey.candidate(entry, voters, reason), bound))


def _selection(
    constraints: Sequence[Constraint], rows: Sequence[tuple[Candidate, Constraint | None]]
) -> Selection:
    """Number the further sites of one motif from left to right."""
    written = {constraint.motif.name for constraint in constraints}
    seen: Counter[str] = Counter()
    names = {}
    for constraint in constraints:
        seen[name := constraint.motif.name] += 1
        while seen[name] > 1 and f"{name}#{seen[name]}" in written:
            seen[name] += 1
        names[id(constraint)] = f"{name}#{seen[name]}" if seen[name] > 1 else name
    named = (replace(c, motif=replace(c.motif, name=names[id(c)])) for c in constraints)
    candidates = (replace(row, constraint=names.get(id(bound), "")) for row, bound in rows)
    ranked = sorted(candidates, key=lambda x: (not x.constraint, x.accession, -x.sequences))
    return Selection(tuple(named), tuple(ranked))
