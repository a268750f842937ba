"""A growing list of constraints that every sequence can meet, as far as it carries them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from recsa.constraints.evidence import AFTER, BEFORE, CLASH, Evidence, relation
from recsa.constraints.selection import Constraint, targets_in
from recsa.motifs.matches import fits
from recsa.motifs.positions import Track
from recsa.sequences import Span


class Place(NamedTuple):
    slot: int
    carriers: frozenset[int]
    """Those that the constraint can bind there."""
    obstacle: str
    """What stops the others."""


class Order:
    def __init__(self, evidence: Evidence, constraints: Sequence[Constraint]) -> None:
        self.constraints = list(constraints)
        self._evidence = evidence
        self._tracks = [Track(record.residues) for record in evidence.records]
        self._usual = evidence.usual_spans(constraints)

    def insert(self, slot: int, constraint: Constraint, usual: Mapping[int, Span]) -> None:
        self.constraints.insert(slot, constraint)
        self._usual.insert(slot, usual)

    def roomiest_place(self, new: Constraint, usual: Mapping[int, Span]) -> Place:
        """The slot that the most carriers fit; of equals, the nearest to where it usually lies."""
        natural = sum(_verdict(spans, usual) == BEFORE for spans in self._usual)
        slots = sorted(range(len(self.constraints) + 1), key=lambda slot: abs(slot - natural))
        return max((self._place(new, slot) for slot in slots), key=lambda x: len(x.carriers))

    def natural_place(self, new: Constraint) -> Place:
        """Where a site lies among the others. It gets no carriers if it lies on top of one.

        Blocks never share columns, even if they share no carrier. Two sites that no sequence
        carries together are therefore ordered by projecting one onto the other's carriers.
        """
        names = [constraint.motif.name for constraint in self.constraints]
        verdicts = [_verdict(spans, new.spans) for spans in self._usual]
        if CLASH in verdicts:
            return Place(0, frozenset(), f"it overlaps {names[verdicts.index(CLASH)]}")
        low = max((n + 1 for n, verdict in enumerate(verdicts) if verdict == BEFORE), default=0)
        high = verdicts.index(AFTER) if AFTER in verdicts else len(verdicts)
        if low > high:
            return self.roomiest_place(new, new.spans)
        slot = low
        for n in range(low, high):
            projected = set(self._evidence.projected_relations(self._usual[n], new.spans))
            verdict = projected.pop() if len(projected) == 1 else CLASH
            if verdict == CLASH or (verdict == BEFORE and slot < n):
                cause = f"it may lie in the columns of {names[n]}, which other sequences carry"
                return Place(0, frozenset(), cause)
            slot += verdict == BEFORE
        if self._is_doubtful_copy(new, slot):
            cause = "it may be the same copy of the repeat as a site that more sequences carry"
            return Place(0, frozenset(), cause)
        return self._place(new, slot)

    def _is_doubtful_copy(self, new: Constraint, slot: int) -> bool:
        """Whether a rare copy of a repeat could as well be one of the common copies beside it."""
        copies = [(n, c) for n, c in enumerate(self.constraints) if c.motif.name == new.motif.name]
        beside = [c for n, c in copies if n < slot][-1:] + [c for n, c in copies if n >= slot][:1]
        return any(
            2 * len(old.targets.keys() & new.carriers) < len(new.carriers) < len(old.carriers) / 2
            for old in beside
        )

    def _place(self, new: Constraint, slot: int) -> Place:
        trial = [*self.constraints[:slot], new, *self.constraints[slot:]]
        fitting = frozenset(k for k in new.carriers if fits(targets_in(trial, k), self._tracks[k]))
        rivals = [
            old.motif.name
            for n, old in enumerate(self.constraints)
            for two in [[old, new] if n < slot else [new, old]]
            if any(not fits(targets_in(two, k), self._tracks[k]) for k in {*new.carriers} - fitting)
        ]
        others = " and ".join(dict.fromkeys(rivals)) or "the other constraints"
        return Place(slot, fitting, f"it overlaps, or is out of order with, {others}")


def _verdict(these: Mapping[int, Span], those: Mapping[int, Span]) -> int | None:
    """How two sites lie in most of the sequences that have both; None if none has."""
    votes = Counter(relation(these[k], those[k]) for k in sorted(these.keys() & those.keys()))
    return votes.most_common(1)[0][0] if votes else None
