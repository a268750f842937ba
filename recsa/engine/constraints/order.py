"""A growing list of constraints that every sequence can meet, as far as it carries them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby, takewhile
from typing import NamedTuple

import numpy as np

from recsa.core.distinct import Distinct
from recsa.core.flat import Spans
from recsa.core.sequences import Span, overlap
from recsa.engine.constraints.draft import Draft
from recsa.engine.constraints.kinship import Kinship
from recsa.engine.constraints.selection import Constraint, targets_in
from recsa.engine.constraints.sharing import with_anchors
from recsa.engine.motifs.matches import fits
from recsa.engine.motifs.positions import Track
from recsa.runtime.compiled.arrays import ABSENT, Ints

_STRAYING = "it could keep the sequence from aligning with what the family shares"


@dataclass(eq=False)
class Placed:
    constraint: Constraint
    columns: Span
    """Those of its site in the draft."""
    edges: Ints
    """For each sequence, the start and end of the span that it is bound at, or `ABSENT`."""


class Offer(NamedTuple):
    """What can be bound of a constraint."""

    constraint: Constraint
    """With the carriers that fit."""
    columns: Span
    slot: int
    obstacle: str
    """What stops the others."""


class Order:
    def __init__(self, family: Distinct, draft: Draft, kinship: Kinship) -> None:
        self.placed: list[Placed] = []
        self._family, self._records, self._draft = family, family.records, draft
        self._track = cache(lambda k: Track(family.records[k].residues))
        self._kinship, self._shared_sites = kinship, 0

    def columns_of(self, spans: Mapping[int, Span]) -> Span:
        table = Spans.of(spans)
        first, last = self._draft.usual_columns(
            table.sequences, table.rows - np.array([0, 1])
        ).tolist()
        return first, last + 1

    def accept(self, offer: Offer) -> Placed:
        new = Placed(offer.constraint, offer.columns, self._edges_of(offer.constraint))
        self.placed.insert(offer.slot, new)
        if new.constraint.anchors:
            self._share(self._site_before(offer.slot), new)
        return new

    def where_sure(self, new: Constraint, columns: Span) -> Offer:
        """At its columns, as far as that does not make final what the draft has only guessed.

        It guesses how sites lie to each other if only distant relatives carry them. And a sequence
        that it has at a rare site, but not in the family's domain, may have the two swapped.
        """
        slot, carriers = self._slots(columns)[0], set(new.carriers)
        for side in (self.placed[:slot][::-1], self.placed[slot:]):
            for old in takewhile(lambda x: carriers.isdisjoint(x.constraint.carriers), side):
                if not self._kinship.among_some(carriers, old.constraint.carriers):
                    cause = f"it may lie in the columns of {old.constraint.group}"
                    return Offer(
                        new.narrowed(()), columns, 0, f"{cause}, which distant relatives carry"
                    )
        is_rare = 2 * self._family.count(carriers) < len(self._family.everyone)
        if not is_rare or carriers.isdisjoint(self._draft.strays):
            return self._at_its_columns(new, columns)
        offer = self._at_its_columns(new.narrowed(carriers - self._draft.strays), columns)
        return offer._replace(obstacle=offer.obstacle or _STRAYING)

    def _at_its_columns(self, new: Constraint, columns: Span) -> Offer:
        """Where the draft has it. On top of another site, it must share that one."""
        if rivals := [x for x in self.placed if overlap(x.columns, columns)]:
            obstacle = f"it overlaps {rivals[0].constraint.group}"
            shared = self.sharing(new, columns, rivals)
            if shared is None:
                return Offer(new.narrowed(()), columns, 0, obstacle)
            return shared._replace(obstacle=shared.obstacle or obstacle)
        return self._at(new, columns, self._slots(columns)[0])

    def anywhere(self, new: Constraint, columns: Span) -> Offer:
        """Where the most carriers fit; of equals, as near as possible to where the draft has it."""
        offers = [self._at_its_columns(new, columns)]
        if len(offers[0].constraint.carriers) < len(new.carriers):
            offers = [self._at(new, columns, slot) for slot in self._slots(columns)]
        return max(offers, key=lambda offer: len(offer.constraint.carriers))

    def after(self, new: Constraint, columns: Span, first_slot: int) -> Offer:
        """The nearest slot from that one on where all carriers fit, if there is any."""
        offers = (
            self._at(new, columns, slot) for slot in self._slots(columns) if slot >= first_slot
        )
        whole = (offer for offer in offers if len(offer.constraint.carriers) == len(new.carriers))
        return next(whole, Offer(new.narrowed(()), columns, 0, ""))

    def sharing(self, new: Constraint, columns: Span, rivals: Sequence[Placed]) -> Offer | None:
        """For the carriers that the `rivals` lack, if those are one site that can be shared.

        Given rows decide the columns themselves, so nothing is shared where there are any.
        """
        slot = self.placed.index(rivals[-1]) + 1
        olds = [x.constraint for x in rivals]
        new = new.narrowed(set(new.carriers).difference(*(old.carriers for old in olds)))
        if self._family.rows or not new.carriers or list(rivals) != self._site_before(slot):
            return None
        anchored = [with_anchors(x, self._records, self._draft) for x in (*olds, new)]
        if not all(x.anchors for x in anchored) or new.group in {x.group for x in olds}:
            return None
        if not any(self._kinship.pairs_up(old.spans, anchored[-1].spans) for old in anchored[:-1]):
            return None
        return self._at(anchored[-1], columns, slot)

    def _share(self, site: Sequence[Placed], new: Placed) -> None:
        self._shared_sites += 1
        firsts, stops = zip(*(x.columns for x in (*site, new)), strict=True)
        for placed in (*site, new):
            anchored = with_anchors(placed.constraint, self._records, self._draft)
            placed.constraint = replace(anchored, shared_site=self._shared_sites)
            placed.columns, placed.edges = (min(firsts), max(stops)), self._edges_of(anchored)

    def _sites(self) -> list[list[Placed]]:
        return [[*x] for _, x in groupby(self.placed, lambda x: x.constraint.shared_site or id(x))]

    def _site_before(self, slot: int) -> list[Placed]:
        return next(site for site in self._sites() if self.placed[slot - 1] in site)

    def _slots(self, columns: Span) -> list[int]:
        """Those between sites, the nearest to these columns first."""
        natural = sum(x.columns[0] < columns[0] for x in self.placed)
        slots = np.cumsum([0, *map(len, self._sites())]).tolist()
        return sorted(slots, key=lambda slot: abs(slot - natural))

    def _at(self, new: Constraint, columns: Span, slot: int) -> Offer:
        olds, edges = [x.constraint for x in self.placed], self._edges_of(new)
        if all(constraint.spans for constraint in (new, *olds)):
            stopped = [
                _out_of_order(old.edges, edges) if n < slot else _out_of_order(edges, old.edges)
                for n, old in enumerate(self.placed)
            ]
            fitting = set(new.carriers).difference(*stopped)
        else:
            fitting = {k for k in new.carriers if self._fits([*olds[:slot], new, *olds[slot:]], k)}
            others = sorted(set(new.carriers) - fitting)
            stopped = [
                [k for k in others if not self._fits([old, new] if n < slot else [new, old], k)]
                for n, old in enumerate(olds)
            ]
        if len(fitting) == len(new.carriers):
            return Offer(new, columns, slot, "")
        rivals = [old.group for old, some in zip(olds, stopped, strict=True) if some]
        named = " and ".join(dict.fromkeys(rivals)) or "the other constraints"
        obstacle = f"it overlaps, or is out of order with, {named}"
        return Offer(new.narrowed(fitting), columns, slot, obstacle)

    def _fits(self, constraints: Sequence[Constraint], sequence: int) -> bool:
        return fits(targets_in(constraints, sequence), self._track(sequence))

    def _edges_of(self, constraint: Constraint) -> Ints:
        edges, spans = np.full((len(self._records), 2), ABSENT), Spans.of(constraint.spans)
        edges[spans.sequences] = spans.rows
        return edges


def _out_of_order(first: Ints, second: Ints) -> list[int]:
    """The sequences in which the first site does not end before the second starts."""
    return np.flatnonzero((second[:, 0] != ABSENT) & (first[:, 1] > second[:, 0])).tolist()
