"""Picks the constraints: the user's own, and the library's sites that a draft bears out."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from recsa.core.sequences import Span, overlap
from recsa.engine.constraints.criteria import share_of
from recsa.engine.constraints.domains import Domain, ProfileResidues
from recsa.engine.constraints.draft import Draft
from recsa.engine.constraints.kinship import Kinship
from recsa.engine.constraints.known import Shared
from recsa.engine.constraints.labels import Labels
from recsa.engine.constraints.naming import named_selection
from recsa.engine.constraints.occurrences import usual_spans
from recsa.engine.constraints.order import Offer, Order, Placed
from recsa.engine.constraints.own import bind_own, check_quorum
from recsa.engine.constraints.pattern_sites import (
    PatternSite,
    matching_spans,
    pattern_sites,
    with_other_hits,
)
from recsa.engine.constraints.readings import Readings
from recsa.engine.constraints.reviewed import base_name, is_stretch
from recsa.engine.constraints.seeded import SeedBlock, user_blocks
from recsa.engine.constraints.selection import Candidate, Constraint, Selection
from recsa.engine.constraints.stretches import stretches_of
from recsa.engine.constraints.survey import Survey
from recsa.engine.motifs.hits import Matches
from recsa.engine.motifs.library import Entry
from recsa.engine.motifs.motif import Motif
from recsa.engine.profiles.profile import Profile

_ELSEWHERE = "a chance hit, or another copy of a repeat: it aligns with too few other hits"
_UNSURE_PLACE = "it may be the same place as a site of it that other sequences carry"


def carriers_to_draft(survey: Survey, own: Sequence[Constraint]) -> list[Collection[int]]:
    """The sequences that may carry each constraint; none, if there is nothing to decide."""
    is_open = any(_may_be_one_site(*neighbours, survey) for neighbours in pairwise(own))
    if not (survey.admitted or survey.forced or survey.known or survey.seeds or is_open):
        return []
    everyone = [range(len(survey.family.records))]
    unknown = everyone if survey.forced or survey.criteria.mismatches else []
    return [
        *survey.admitted.values(),
        *(x.spans for x in survey.known),
        *({k for column in seed for k in column} for seed in survey.seeds),
        *(x.carriers for x in own),
        *unknown,
    ]


def has_a_choice_of_copies(survey: Survey) -> bool:
    """Whether some members have more hits of an entry than others. The draft then decides which
    copy is bound, and a rough one often takes the worse.
    """
    counts = (
        hits.counts.tolist() if isinstance(hits, Matches) else map(len, hits.values())
        for hits in survey.admitted.values()
    )
    return any(len(set(some)) > 1 for some in counts)


def pick(
    survey: Survey, own: Sequence[Constraint], labels: Labels, draft: Draft | None, kinship: Kinship
) -> Selection:
    """The user's `own` constraints keep their order. Patterns go before the profiles' stretches."""
    if draft is None:
        return named_selection(own, [(row, []) for row in survey.rejected], labels)
    picker = _Picker(survey, labels, draft, kinship)
    picker.place_own(own)
    users = [shared for shared in survey.known if shared.is_users]
    picker.place_blocks(user_blocks(survey.seeds, users, survey.family.given, draft))
    for entry in survey.forced:
        if isinstance(entry, Entry):
            picker.force_pattern(entry)
        else:
            picker.force_profile(entry)
    picker.consider_patterns()
    for shared in survey.known:
        if not shared.is_users:
            picker.consider_feature(shared)
    for profile in survey.profiles:
        if profile in survey.admitted and profile not in survey.forced:
            picker.consider_profile(profile)
    rows = [(row, [placed.constraint for placed in bound]) for row, bound in picker.rows]
    constraints = [placed.constraint for placed in picker.order.placed]
    return named_selection(constraints, rows, labels)


def _may_be_one_site(first: Constraint, second: Constraint, survey: Survey) -> bool:
    """A table gives no order to two of its constraints that have no carrier in common."""
    names = first.motif.name, second.motif.name
    are_tabled = all(base_name(x) in survey.tabled and not is_stretch(x) for x in names)
    return are_tabled and set(first.carriers).isdisjoint(second.carriers)


class _Picker:
    def __init__(self, survey: Survey, labels: Labels, draft: Draft, kinship: Kinship) -> None:
        self.survey, self.labels, self.draft = survey, labels, draft
        self.records, self.count = survey.family.records, survey.family.count
        self.order = Order(survey.family, draft, kinship)
        self.rows: list[tuple[Candidate, list[Placed]]] = [(row, []) for row in survey.rejected]
        """What became of each candidate, and what is bound of it."""
        self._places: dict[Entry | Profile, list[tuple[set[int], Span]]] = defaultdict(list)
        """The members and columns of each entry's sites so far."""

    def place_own(self, own: Sequence[Constraint]) -> None:
        order = self.order
        for new, spans in zip(own, usual_spans(own, self.records), strict=True):
            columns, shared = order.columns_of(spans), None
            rivals = [x for x in order.placed if overlap(x.columns, columns)]
            is_open = all(_may_be_one_site(x.constraint, new, self.survey) for x in rivals)
            if is_open and rivals and rivals[-1] is order.placed[-1]:
                shared = order.sharing(new, columns, rivals)
            order.accept(shared or Offer(new, columns, len(order.placed), ""))

    def place_blocks(self, blocks: Iterable[SeedBlock], after: int = 0) -> int:
        """In their own order, from the slot `after` on. Returns the slot after the last.

        The columns that lie in another constraint are left to the result's check.
        """
        for block in blocks:
            new = block.constraint()
            columns = self.order.columns_of(new.spans)
            offer = self.order.after(new, columns, after)
            if block.label and (shared := self.order.anywhere(new, columns)).slot >= after:
                offer = shared if shared.constraint.carriers == new.carriers else offer
            if offer.constraint.carriers == new.carriers:
                self.order.accept(offer)
                after = offer.slot + 1
            else:
                after = self.place_blocks(block.halves(), after)
        return after

    def consider_feature(self, shared: Shared) -> None:
        """As the matches of a pattern of one residue."""
        entry = Entry(shared.motif.name, shared.label, shared.label, shared.motif.text, False)
        readings = Readings(shared.motif, self.records, shared.spans, self.draft)
        for site in pattern_sites(readings, self.draft, is_signature=False):
            if self.count(site.members) >= self.survey.needed:
                self._bind_pattern(entry, site)

    def force_pattern(self, entry: Entry) -> None:
        survey = self.survey
        (new,) = bind_own(survey.family, [_motif_of(entry)], survey.criteria)
        (spans,) = usual_spans([new], self.records)
        new = replace(new, description=entry.description)
        offer = self.order.anywhere(new, self.order.columns_of(spans))
        cause = f"{entry.accession} is forced, but {offer.obstacle}"
        self._check_quorum(new.carriers, offer.constraint.carriers, cause)
        self._note(entry, new.carriers, "forced", [self.order.accept(offer)])

    def force_profile(self, profile: Profile) -> None:
        bound = self.consider_profile(profile) if profile in self.survey.admitted else set()
        cause = f"{profile.accession} is forced, but has no hit with a sure stretch to bind"
        hint = "; --quorum lets such sequences align freely"
        self._check_quorum(range(len(self.records)), bound, cause, hint)

    def consider_patterns(self) -> None:
        """Sites with more carriers go first, and of those the more specific."""
        survey, found = self.survey, []
        for entry, hits in survey.admitted.items():
            if isinstance(entry, Entry) and isinstance(hits, Matches):
                motif = _motif_of(entry)
                spans = matching_spans(motif, hits, self.records, survey.criteria.mismatches)
                readings = Readings(motif, self.records, spans, self.draft)
                is_signature = 2 * self.count(hits) > survey.size
                sites = pattern_sites(readings, self.draft, is_signature=is_signature)
                common = [site for site in sites if self.count(site.members) >= survey.needed]
                found += [(entry, site) for site in common]
                if stray := with_other_hits(hits, common):
                    self._note(entry, stray, _ELSEWHERE)
        found.sort(key=lambda x: (-self.count(x[1].members), survey.chance(x[0])))
        for entry, site in found:
            self._note(entry, site.members, *self._bind_pattern(entry, site))

    def consider_profile(self, profile: Profile) -> set[int]:
        """Returns the sequences that it binds."""
        survey, hits = self.survey, self.survey.profiles[profile]
        is_forced, number = profile in survey.forced, list(survey.profiles).index(profile) + 1
        residues = ProfileResidues(number, hits, self.labels.by_sequence, self.draft)
        placed, bound = set[int](), set[int]()
        for domain in residues.domains(is_forced=is_forced):
            members = domain.members.tolist()
            if is_forced or self.count(members) >= survey.needed:
                reason, stretches = self._bind_domain(profile, domain)
                self._note(profile, members, reason, stretches)
                placed.update(members)
                bound.update(k for x in stretches for k in x.constraint.carriers)
        reasons = defaultdict(list)
        for k in hits.keys() - placed:
            rival = list(survey.profiles)[self.labels.profile_of(k, hits[k][0]) - 1]
            reasons[_ELSEWHERE if rival is profile else _same_domain(rival)].append(k)
        for reason, stray in sorted(reasons.items()):
            self._note(profile, stray, reason)
        return bound

    def _bind_pattern(self, entry: Entry, site: PatternSite) -> tuple[str, list[Placed]]:
        members = site.members
        if not self._is_another_place(entry, set(members), site.columns):
            return _UNSURE_PLACE, []
        spans, mismatches = members.spans, members.missed
        new = Constraint(
            _motif_of(entry), tuple(members), False, entry.description, spans, mismatches
        )
        offer = self.order.where_sure(replace(new, readings=members), site.columns)
        count = self.count(offer.constraint.carriers)
        if count < self.survey.needed:
            return offer.obstacle, []
        self._places[entry].append((set(members), site.columns))
        reason = f"binds {count} of {self.survey.size} sequences"
        if offer.constraint.anchors:
            reason += f", at the site of {self.order.placed[offer.slot - 1].constraint.group}"
        if lost := self.count(members) - count:
            reason += f"; in {lost} more {offer.obstacle}"
        return reason, [self.order.accept(offer)]

    def _bind_domain(self, profile: Profile, domain: Domain) -> tuple[str, list[Placed]]:
        members, is_forced = set(domain.members.tolist()), profile in self.survey.forced
        if not self._is_another_place(profile, members, domain.extent):
            return _UNSURE_PLACE, []
        self._places[profile].append((members, domain.extent))
        taken = {x.columns: x.constraint.group for x in self.order.placed}
        name = f"{profile.accession}#{len(self._places[profile])}"
        place = self.order.anywhere if is_forced else self.order.where_sure
        bound, obstacles = [], []
        for new, columns in stretches_of(profile, name, domain, taken):
            offer = place(new, columns)
            if self.count(offer.constraint.carriers) >= (1 if is_forced else self.survey.needed):
                bound.append(self.order.accept(offer))
            obstacles += [offer.obstacle] if offer.obstacle else []
        if not bound:
            return obstacles[0] if obstacles else "no stretch is sure in enough sequences", []
        carried = self.count({k for x in bound for k in x.constraint.carriers})
        notes = [f"binds {carried} of {self.survey.size} sequences, in {len(bound)} sure stretches"]
        if inside := dict.fromkeys(x for span, x in taken.items() if overlap(span, domain.extent)):
            notes.append(f"it leaves the columns of {' and '.join(inside)} to them")
        notes += [f"in some sequences or stretches {obstacle}" for obstacle in obstacles[:1]]
        return "; ".join(notes), bound

    def _is_another_place(self, entry: Entry | Profile, members: set[int], columns: Span) -> bool:
        """Whether a site surely is not one of the entry's others, which the draft has torn in two.

        Either a sequence has both, or those with one are sure of something else at the other.
        """
        sureness = self.draft.sureness_in
        return all(
            members & others or max(sureness(members, there), sureness(others, columns)) > 0.5
            for others, there in self._places[entry]
        )

    def _check_quorum(
        self, wanted: Collection[int], bound: Collection[int], cause: str, hint: str = ""
    ) -> None:
        if self.count(bound) < share_of(self.survey.criteria.quorum, self.survey.size):
            check_quorum(self.survey.family, [{cause: sorted({*wanted} - {*bound})}], hint)

    def _note(
        self,
        entry: Entry | Profile,
        carriers: Collection[int],
        reason: str,
        bound: Sequence[Placed] = (),
    ) -> None:
        self.rows.append((self.survey.candidate(entry, carriers, reason), list(bound)))


def _same_domain(rival: Profile) -> str:
    return f"it is the same domain as {rival.accession}, which describes more of the family"


def _motif_of(entry: Entry) -> Motif:
    return Motif.from_prosite(entry.text, name=entry.accession)
