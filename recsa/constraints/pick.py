"""Picks a family's constraints: the user's own, and homologous sites of library patterns."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from statistics import mean

from recsa.compiled.arrays import Ints
from recsa.constraints.criteria import DEFAULT_CRITERIA, Criteria, Pin, share_of
from recsa.constraints.evidence import Evidence
from recsa.constraints.isoforms import Parentage
from recsa.constraints.order import Order
from recsa.constraints.own import bind_own, check_quorum
from recsa.constraints.repeats import at_one_copy, comes_in_repeats
from recsa.constraints.selection import Candidate, Constraint, Selection
from recsa.constraints.sites import WELL_SUPPORTED, CandidateSite, Reading, Readings, group, unbound
from recsa.constraints.specificity import chance
from recsa.distinct import Distinct
from recsa.errors import RecsaError
from recsa.motifs.library import Entry, Library
from recsa.motifs.motif import Motif
from recsa.motifs.scan import Hit
from recsa.motifs.targets import target_of, tolerance
from recsa.pairwise.chains import list_spans
from recsa.sequences import Span

_FEW_SEQUENCES, _MOST_TWINS = 24, 4


def pick(
    family: Distinct,
    own: Sequence[Motif | Pin],
    library: Library | None,
    hits: Iterable[Hit],
    criteria: Criteria = DEFAULT_CRITERIA,
    threads: int = 1,
    free_columns: Callable[[], Sequence[Ints]] | None = None,
) -> Selection:
    """The user's constraints keep their order; the library's sites fit in around them.

    Hits in copies are passed over. `free_columns` gives each residue's column in an unconstrained
    multiple alignment.
    """
    forced, excluded = _entries(library, criteria.force), _entries(library, criteria.exclude)
    constraints = bind_own(family, own, criteria)
    index = {record.name: k for k, record in enumerate(family.records)}
    found: dict[Entry, dict[int, list[Span]]] = defaultdict(lambda: defaultdict(list))
    for hit in hits:
        if hit.sequence in index and hit.entry not in forced:
            found[hit.entry][index[hit.sequence]].append((hit.start, hit.end))
    if not found and not forced:
        return _selection(constraints, [])
    # Sites are found between sequences, so among a few, copies have to take part themselves.
    voters = family.with_twins(_MOST_TWINS if len(family.records) <= _FEW_SEQUENCES else 1)
    origins = [family.index[own[0]] for own in voters.copies]
    constraints = [constraint.taken_from(origins) for constraint in constraints]
    columns = free_columns and (lambda: list(map(free_columns().__getitem__, origins)))
    picker = _Picker(voters, Evidence(voters.records, threads), constraints, criteria, columns)
    for entry in forced:
        picker.force(entry)
    admitted = {}
    for entry in sorted(found, key=lambda entry: entry.accession):
        spans = {k: found[entry][x] for k, x in enumerate(origins) if x in found[entry]}
        if picker.admits(entry, spans, entry in excluded):
            admitted[entry] = spans
    picker.consider(admitted)
    selection = _selection(picker.order.constraints, picker.rows)
    narrowed = (x.taken_from(range(len(family.records))) for x in selection.constraints)
    return replace(selection, constraints=tuple(x for x in narrowed if x.carriers))


class _Picker:
    def __init__(
        self,
        family: Distinct,
        evidence: Evidence,
        own: Sequence[Constraint],
        criteria: Criteria,
        free_columns: Callable[[], Sequence[Ints]] | None,
    ) -> None:
        self.free_columns = free_columns and cache(free_columns)
        self.evidence, self.records, self.criteria = evidence, evidence.records, criteria
        self.order = Order(evidence, own)
        self.rows: list[tuple[Candidate, Constraint | None]] = []
        self.family, self.count = family, family.count
        self.size, self.length = len(family.everyone), mean(map(len, self.records))
        least = min(criteria.min_carriers, self.size)
        self.needed = max(least, share_of(criteria.min_share, self.size))

    def force(self, entry: Entry) -> None:
        (new,) = bind_own(self.family, [_motif(entry)], self.criteria)
        (usual,) = self.evidence.usual_spans([new])
        slot, carriers, obstacle = self.order.roomiest_place(new, usual)
        if self.count(carriers) < share_of(self.criteria.quorum, self.size):
            stopped = [k for k in new.carriers if k not in carriers]
            check_quorum(self.family, [{f"{entry.accession} is forced, but {obstacle}": stopped}])
        bound = replace(new.narrowed(carriers), description=entry.description)
        self.order.insert(slot, bound, usual)
        self._note(entry, self.count(new.carriers), "forced", bound)

    def admits(self, entry: Entry, carriers: Iterable[int], excluded: bool) -> bool:
        sequences, expected = self.count(carriers), chance(entry.pattern, self.length)
        if excluded:
            reason = "excluded"
        elif expected >= self.criteria.max_chance:
            reason = f"not specific: {expected:.2g} matches a sequence are expected by chance"
        elif sequences < (min(self.needed, 2) if self.criteria.mismatches else self.needed):
            reason = self._too_few(sequences)
        else:
            return True
        self._note(entry, sequences, reason)
        return False

    def consider(self, hits: dict[Entry, dict[int, list[Span]]]) -> None:
        """Sites with more carriers go first, and of those the more specific."""
        if not hits:
            return
        motifs = {entry: _motif(entry) for entry in hits}
        occurrences = [self._occurrences(motifs[entry], own) for entry, own in hits.items()]
        carriers = sorted({k for own in occurrences for k in own})
        parentage = Parentage(self.records, carriers, self.evidence.threads)
        queue = []
        for entry, own, sites in zip(
            hits, occurrences, group(self.evidence, occurrences), strict=True
        ):
            if len(hits[entry]) == 1 and self.count(hits[entry]) >= self.needed and not sites:
                sites += [
                    CandidateSite({k: x}, 1)
                    for k, listed in own.items()
                    for x in listed
                    if x.is_hit
                ]
            sites[:] = self._trusted(motifs[entry], hits[entry], sites)
            stray = [k for k, left in unbound(own, sites).items() if any(x.is_hit for x in left)]
            if stray:
                reason = "a chance hit, or another copy of a repeat: it aligns with no other hit"
                self._note(entry, self.count(stray), reason)
            for site in sites:
                if torn := parentage.torn(motifs[entry], site, sites):
                    reason = "in an isoform or a fragment, and elsewhere in its longer relative"
                    self._note(entry, self.count(torn), reason)
                    for k in torn:
                        del site.members[k]
                queue.append((entry, site))
        queue.sort(key=lambda x: (-len(x[1].members), chance(x[0].pattern, self.length)))
        for entry, site in queue:
            self._note(entry, self.count(site.members), *self._bind(entry, motifs[entry], site))

    def _trusted(
        self, motif: Motif, hits: dict[int, list[Span]], sites: list[CandidateSite]
    ) -> list[CandidateSite]:
        if not sites or (len(sites) == 1 and not self.free_columns):
            return sites
        if not comes_in_repeats(motif, self.records, hits):
            # Sites in different sequences are then one site that the evidence failed to join.
            largest = max(sites, key=lambda site: len(site.members)).members
            return [site for site in sites if site.members.keys() & largest.keys()]
        if not self.free_columns:
            return sites
        confirmed = []
        for site in sites:
            kept = at_one_copy({k: x.span for k, x in site.members.items()}, self.free_columns())
            if len(kept) >= min(len(site.members), 2):
                confirmed.append(site._replace(members={k: site.members[k] for k in kept}))
        return confirmed

    def _occurrences(self, motif: Motif, hits: dict[int, list[Span]]) -> Readings:
        levels = range(tolerance(motif, self.criteria.mismatches) + 1)
        has_ranges = motif.pattern and not all(x.is_fixed for x in motif.pattern.elements)
        occurrences = {}
        for k in range(len(self.records)) if len(levels) > 1 else hits:
            own = {span: Reading(span, True, 0) for span in hits.get(k, ())}
            for level in levels if has_ranges else levels[1:]:
                for span in list_spans(target_of(motif, level), self.records[k].codes) or ():
                    own.setdefault(span, Reading(span, False, level))
            if own:
                occurrences[k] = list(own.values())
        return occurrences

    def _bind(
        self, entry: Entry, motif: Motif, site: CandidateSite
    ) -> tuple[str, Constraint | None]:
        members, swapped = dict(sorted(site.members.items())), set[int]()
        is_rare = 2 * self.count(members) < self.size
        if is_rare and self.count(members) >= self.needed:
            swapped = self.evidence.misplaced({k: x.span for k, x in members.items()})
            members = {k: x for k, x in members.items() if k not in swapped}
        elsewhere = (
            f"; in {self.count(swapped)} more it lies on the other side of the family's domain"
            * bool(swapped)
        )
        if self.count(members) < self.needed:
            return self._too_few(self.count(members)) + elsewhere, None
        if is_rare and site.support < WELL_SUPPORTED:
            return "in under half of the family, and the sequences around it align poorly", None
        spans = {k: x.span for k, x in members.items()}
        mismatches = {k: x.mismatches for k, x in members.items() if x.mismatches}
        new = Constraint(motif, tuple(members), False, entry.description, spans, mismatches)
        slot, carriers, obstacle = self.order.natural_place(new)
        if self.count(carriers) < self.needed or 2 * self.count(carriers) < self.count(members):
            return obstacle, None
        bound = new.narrowed(carriers)
        self.order.insert(slot, bound, bound.spans)
        lost = self.count(members) - self.count(carriers)
        clash = f"; in {lost} more {obstacle}" if lost else ""
        return f"binds {self.count(carriers)} of {self.size} sequences{clash}{elsewhere}", bound

    def _too_few(self, sequences: int) -> str:
        return f"in {sequences} of {self.size} sequences; {self.needed} are needed"

    def _note(
        self, entry: Entry, sequences: int, reason: str, bound: Constraint | None = None
    ) -> None:
        facts = entry.accession, entry.name, entry.text, chance(entry.pattern, self.length)
        self.rows.append((Candidate(*facts, sequences, "", reason), bound))


def _motif(entry: Entry) -> Motif:
    return Motif.from_prosite(entry.text, name=entry.accession)


def _entries(library: Library | None, accessions: Sequence[str]) -> list[Entry]:
    known = {e.accession.upper(): e for e in library.entries} if library and accessions else {}
    for accession in accessions:
        if accession.upper() not in known:
            where = (
                f"{library.provenance.file_name} has no such pattern" if library else "no library"
            )
            raise RecsaError(f"{accession} cannot be forced or excluded: {where}")
    return list(dict.fromkeys(known[accession.upper()] for accession in accessions))


def _selection(
    constraints: Sequence[Constraint], rows: Sequence[tuple[Candidate, Constraint | None]]
) -> Selection:
    """Number the further sites of one motif from left to right."""
    seen: Counter[str] = Counter()
    names = {}
    for constraint in constraints:
        seen[name := constraint.motif.name] += 1
        names[id(constraint)] = f"{name}#{seen[name]}" if seen[name] > 1 else name
    named = (replace(c, motif=replace(c.motif, name=names[id(c)])) for c in constraints)
    candidates = (replace(row, constraint=names.get(id(bound), "")) for row, bound in rows)
    ranked = sorted(candidates, key=lambda x: (not x.constraint, x.accession, -x.sequences))
    return Selection(tuple(named), tuple(ranked))
