"""Picks a family's constraints: the user's own, and specific library patterns that many carry."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import mean, median

from recsa.constraints.selection import Candidate, Constraint, Selection
from recsa.constraints.specificity import chance
from recsa.errors import listing
from recsa.motifs.library import Entry
from recsa.motifs.matches import fits, locate, require
from recsa.motifs.motif import Motif
from recsa.motifs.positions import Track
from recsa.motifs.scan import Hit
from recsa.sequences import Record

MAX_CHANCE = 0.01
"""A pattern is specific if a random protein of the family's mean length has fewer matches."""


def pick(records: Sequence[Record], own: Sequence[Motif], hits: Iterable[Hit]) -> Selection:
    """The user's motifs bind every sequence, in their order; library patterns fit in around them.

    Patterns with more carriers go first, and of those the more specific.
    """
    require(own, records)
    order = _Order(records)
    for motif in own:
        order.insert(len(order.constraints), Constraint(motif, tuple(range(len(records))), True))

    index = {record.name: k for k, record in enumerate(records)}
    carriers: dict[Entry, set[int]] = defaultdict(set)
    for hit in hits:
        carriers[hit.entry].add(index[hit.sequence])
    chances = {entry: chance(entry.pattern, mean(map(len, records))) for entry in carriers}
    candidates = []
    for entry in sorted(carriers, key=lambda e: (-len(carriers[e]), chances[e], e.accession)):
        used, reason = _consider(order, entry, sorted(carriers[entry]), chances[entry])
        facts = entry.accession, entry.name, entry.text, chances[entry], len(carriers[entry])
        candidates.append(Candidate(*facts, used, reason))
    return Selection(_named_uniquely(order.constraints), tuple(candidates))


class _Order:
    """A growing list of constraints that every sequence can meet, as far as it carries them."""

    def __init__(self, records: Sequence[Record]) -> None:
        self.records = records
        self.constraints: list[Constraint] = []
        self._tracks = [Track(record.residues) for record in records]
        self._places: list[float] = []

    def insert(self, slot: int, constraint: Constraint) -> None:
        self.constraints.insert(slot, constraint)
        self._places.insert(slot, self._usual_place(constraint.motif, constraint.carriers))

    def best_slot(self, motif: Motif, carriers: Sequence[int]) -> tuple[int, tuple[int, ...]]:
        """The slot at which `motif` fits the most of `carriers`, and those sequences.

        Where several slots do, as when no sequence carries two motifs, positions decide.
        """
        place = self._usual_place(motif, carriers)
        natural = sum(other < place for other in self._places)
        slots = sorted(range(len(self.constraints) + 1), key=lambda slot: abs(slot - natural))
        options = [(s, tuple(k for k in carriers if self._fits(motif, s, k))) for s in slots]
        return max(options, key=lambda option: len(option[1]))

    def rivals(self, sequences: set[int]) -> list[str]:
        """The constraints that bind any of these sequences."""
        return [c.motif.name for c in self.constraints if sequences.intersection(c.carriers)]

    def _fits(self, motif: Motif, slot: int, sequence: int) -> bool:
        before, after = (
            [constraint.motif for constraint in side if sequence in constraint.carriers]
            for side in (self.constraints[:slot], self.constraints[slot:])
        )
        return fits([*before, motif, *after], self._tracks[sequence])

    def _usual_place(self, motif: Motif, carriers: Sequence[int]) -> float:
        return median(mean(locate([motif], self.records[k])[0].starts) for k in carriers)


def _consider(order: _Order, entry: Entry, hit: list[int], expected: float) -> tuple[bool, str]:
    """Add the pattern to `order` if it qualifies. Returns whether it did, and why."""
    size = len(order.records)
    quorum = max((size + 1) // 2, min(size, 2))
    if expected >= MAX_CHANCE:
        return False, f"not specific: {expected:.2g} matches a sequence are expected by chance"
    if len(hit) < quorum:
        return False, f"in {len(hit)} of {size} sequences; {quorum} are needed"
    motif = Motif.from_prosite(entry.text, name=entry.accession)
    slot, carriers = order.best_slot(motif, hit)
    clash = ""
    if left_out := set(hit).difference(carriers):
        rivals = listing(order.rivals(left_out))
        clash = f"in {len(left_out)} it overlaps, or is out of order with, one of {rivals}"
    if len(carriers) < quorum:
        return False, f"in {len(hit)} of {size} sequences, but {clash}"
    order.insert(slot, Constraint(motif, carriers, False, entry.description))
    return True, f"binds {len(carriers)} of {size} sequences" + (clash and f"; {clash}")


def _named_uniquely(constraints: Sequence[Constraint]) -> tuple[Constraint, ...]:
    seen: Counter[str] = Counter()
    named = []
    for constraint in constraints:
        name = constraint.motif.name
        seen[name] += 1
        motif = replace(constraint.motif, name=f"{name}#{seen[name]}" if seen[name] > 1 else name)
        named.append(replace(constraint, motif=motif))
    return tuple(named)
