"""A growing list of constraints that every sequence can meet, as far as it carries them."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import ABSENT, Ints
from recsa.constraints.evidence import AFTER, BEFORE, CLASH, Evidence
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
        self._track = cache(lambda k: Track(evidence.records[k].residues))
        self._usual = evidence.usual_spans(constraints)
        self.edges = [self._edges_of(spans) for spans in self._usual]
        """For each constraint and sequence, its usual start and end, or `ABSENT`."""

    def insert(self, slot: int, constraint: Constraint, usual: Mapping[int, Span]) -> None:
        self.constraints.insert(slot, constraint)
        self._usual.insert(slot, usual)
        self.edges.insert(slot, self._edges_of(usual))

    def roomiest_place(self, new: Constraint, usual: Mapping[int, Span]) -> Place:
        """The slot that the most carriers fit; of equals, the nearest to where it usually lies."""
        edges = self._edges_of(usual)
        natural = sum(_verdict(old, edges) == BEFORE for old in self.edges)
        slots = sorted(range(len(self.constraints) + 1), key=lambda slot: abs(slot - natural))
        places = (self._place(new, edges, slot) for slot in slots)
        return max(places, key=lambda place: len(place.carriers))

    def natural_place(self, new: Constraint) -> Place:
        """Where a site lies among the others. It gets no carriers if it lies on top of one.

        Blocks never share columns, even if they share no carrier. Two sites that no sequence
        carries together are therefore ordered by projecting one onto the other's carriers.
        """
        names, edges = [x.group for x in self.constraints], self._edges_of(new.spans)
        verdicts = [_verdict(old, edges) for old in self.edges]
        if CLASH in verdicts:
            return Place(0, frozenset(), f"it overlaps {names[verdicts.index(CLASH)]}")
        low = max((n + 1 for n, verdict in enumerate(verdicts) if verdict == BEFORE), default=0)
        high = verdicts.index(AFTER) if AFTER in verdicts else len(verdicts)
        if low > high:
            return self.roomiest_place(new, new.spans)
        slot = low
        for n in range(low, high):
            if new.domain and self.constraints[n].domain == new.domain:
                verdict = BEFORE  # A domain's stretches come from left to right.
            else:
                projected = set(self._evidence.projected_relations(self._usual[n], new.spans))
                verdict = projected.pop() if len(projected) == 1 else CLASH
            if verdict == CLASH or (verdict == BEFORE and slot < n):
                cause = f"it may lie in the columns of {names[n]}, which other sequences carry"
                return Place(0, frozenset(), cause)
            slot += verdict == BEFORE
        if self._is_doubtful_copy(new, slot):
            cause = "it may be the same copy of the repeat as a site that more sequences carry"
            return Place(0, frozenset(), cause)
        return self._place(new, edges, slot)

    def _is_doubtful_copy(self, new: Constraint, slot: int) -> bool:
        """Whether a rare copy of a repeat could as well be one of the common copies beside it."""
        copies = [(n, c) for n, c in enumerate(self.constraints) if c.motif.name == new.motif.name]
        beside = [c for n, c in copies if n < slot][-1:] + [c for n, c in copies if n >= slot][:1]
        return any(
            2 * len(set(old.carriers) & set(new.carriers))
            < len(new.carriers)
            < len(old.carriers) / 2
            for old in beside
        )

    def _edges_of(self, spans: Mapping[int, Span]) -> Ints:
        edges = np.full((len(self._evidence.records), 2), ABSENT)
        if spans:
            edges[list(spans)] = list(spans.values())
        return edges

    def _place(self, new: Constraint, edges: Ints, slot: int) -> Place:
        if all(constraint.spans for constraint in (new, *self.constraints)):
            stopped = [
                _out_of_order(old, edges) if n < slot else _out_of_order(edges, old)
                for n, old in enumerate(self.edges)
            ]
            fitting = frozenset(new.carriers).difference(*stopped)
        else:
            trial = [*self.constraints[:slot], new, *self.constraints[slot:]]
            fitting = frozenset(k for k in new.carriers if self._fits(trial, k))
            others = sorted(set(new.carriers) - fitting)
            stopped = [
                [k for k in others if not self._fits([old, new] if n < slot else [new, old], k)]
                for n, old in enumerate(self.constraints)
            ]
        rivals = [old.group for old, own in zip(self.constraints, stopped, strict=True) if own]
        named = " and ".join(dict.fromkeys(rivals)) or "the other constraints"
        return Place(slot, fitting, f"it overlaps, or is out of order with, {named}")

    def _fits(self, constraints: Sequence[Constraint], sequence: int) -> bool:
        return fits(targets_in(constraints, sequence), self._track(sequence))


def _out_of_order(first: Ints, second: Ints) -> list[int]:
    """The sequences in which the first site does not end before the second starts."""
    return np.flatnonzero((second[:, 0] != ABSENT) & (first[:, 1] > second[:, 0])).tolist()


def _verdict(these: Ints, those: Ints) -> int | None:
    """How two sites lie in most of the sequences that have both; None if none has."""
    both = (these[:, 0] != ABSENT) & (those[:, 0] != ABSENT)
    before = np.count_nonzero(both & (these[:, 1] <= those[:, 0]))
    after = np.count_nonzero(both & (those[:, 1] <= these[:, 0]))
    votes = {BEFORE: before, AFTER: after, CLASH: np.count_nonzero(both) - before - after}
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None
