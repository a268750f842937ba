"""Groups a pattern's occurrences into homologous sites, with one occurrence a carrier.

Two occurrences *support* each other as far as their sequences can be aligned through both at
little cost. The hits of a panel of sequences are clustered by that, and every sequence's
occurrences then join the clusters that support them. What is left gets a new panel.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from statistics import fmean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.constraints.detours import Places, SpanCosts
from recsa.constraints.evidence import CLASH, SIGNIFICANT, Evidence, relation
from recsa.constraints.repeats import REPEATING_SHARE
from recsa.sequences import Span

WELL_SUPPORTED = 0.5

# The cost at which support turns into doubt. A pattern that comes in repeats could be at
# another copy, which is a close second, so it gets far less credit.
_AFFORDABLE, _AFFORDABLE_IN_REPEATS = 40, 10
_BENEFIT_OF_DOUBT = 0.2
"""The least support between sequences whose free alignment says nothing."""
_WEIGHTS = 10, 200
"""A pair of sequences counts as much as its free score, within these bounds."""
_ROUNDS, _REREADINGS = 3, 2
_PANEL_HITS = 400
_PAIRS_AT_ONCE = 2**17
"""Of an occurrence and a hit of the panel."""

Floats = NDArray[np.float64]


class Reading(NamedTuple):
    span: Span
    is_hit: bool
    """Whether a scan reports it. Others are further readings of a hit, or near matches."""
    mismatches: int


Readings = dict[int, list[Reading]]
"""One pattern's, by sequence."""


class CandidateSite(NamedTuple):
    members: dict[int, Reading]
    support: float


def group(evidence: Evidence, patterns: Sequence[Readings]) -> list[list[CandidateSite]]:
    """Each pattern's sites."""
    sites: list[list[CandidateSite]] = [[] for _ in patterns]
    left = dict(enumerate(patterns))
    for _ in range(_ROUNDS):
        panels = {n: panel for n, own in left.items() if len(panel := _panel(evidence, own)) > 1}
        if not panels:
            break
        places = [_places({k: _spans(own) for k, own in left[n].items()}) for n in panels]
        pairs = [np.dstack(np.meshgrid([*left[n]], x)).reshape(-1, 2) for n, x in panels.items()]
        everywhere = Places(*map(np.concatenate, zip(*places, strict=True)))
        costs = evidence.span_costs(everywhere, np.concatenate(pairs))
        found = {
            n: _Round(costs, patterns[n], left[n], panel).sites(own)
            for (n, panel), own in zip(panels.items(), places, strict=True)
        }
        for n, new in found.items():
            sites[n] += new
        left = {n: unbound(left[n], new) for n, new in found.items() if new}
    return sites


def unbound(occurrences: Readings, sites: Sequence[CandidateSite]) -> Readings:
    """The occurrences that overlap no member of `sites`."""
    left = {}
    for k, own in occurrences.items():
        taken = [site.members[k].span for site in sites if k in site.members]
        if free := [x for x in own if all(relation(x.span, span) != CLASH for span in taken)]:
            left[k] = free
    return left


def _hits(own: list[Reading]) -> list[Span]:
    return [occurrence.span for occurrence in own if occurrence.is_hit]


def _spans(own: list[Reading]) -> list[Span]:
    return [occurrence.span for occurrence in own]


def _places(spans: Mapping[int, Sequence[Span]]) -> Places:
    sequences = np.repeat([*spans], [len(own) for own in spans.values()])
    return Places(sequences, np.array([span for own in spans.values() for span in own]))


def _panel(evidence: Evidence, occurrences: Readings) -> list[int]:
    counts = {k: count for k, own in occurrences.items() if (count := len(_hits(own)))}
    size = min(16, max(4, 1600 // max(len(occurrences), 1)))
    return evidence.sample(counts, max(min(size, _PANEL_HITS // max([1, *counts.values()])), 2))


class _Round:
    def __init__(
        self, costs: SpanCosts, everything: Readings, left: Readings, panel: list[int]
    ) -> None:
        self.costs, self.left, self.panel = costs, left, panel
        hits = [own for own in map(_hits, everything.values()) if own]
        self.repeats = fmean(own[0][1] <= own[-1][0] for own in hits) >= REPEATING_SHARE
        self.hits = _places({k: _hits(left[k])[: _PANEL_HITS // 2] for k in panel})

    def sites(self, places: Places) -> list[CandidateSite]:
        """The `places` are those of all occurrences that are left."""
        clusters = _clusters(*self._evidence(self.hits), self.hits.sequences)
        members: list[dict[int, Reading]] = [{} for _ in clusters.T]
        strengths: list[list[float]] = [[] for _ in clusters.T]
        for k in self.panel * _REREADINGS if members else ():
            self._reread(k, clusters)
        all_means = self._means(places, clusters)
        for k, own in self.left.items() if members else ():
            means = list(islice(all_means, len(own)))
            for occurrence, site in _assigned(own, means):
                members[site][k] = own[occurrence]
                strengths[site].append(means[occurrence][site])
        both = zip(members, strengths, strict=True)
        return [CandidateSite(own, fmean(strength)) for own, strength in both if len(own) > 1]

    def _means(self, places: Places, clusters: Floats) -> Iterator[list[float]]:
        """For each occurrence, each cluster's support."""
        size = max(_PAIRS_AT_ONCE // len(self.hits.sequences), 1)
        for start in range(0, len(places.sequences), size):
            some = Places(*(field[start : start + size] for field in places))
            support, weights = self._evidence(some)
            yield from ((support @ clusters) / (weights @ clusters)).tolist()

    def _reread(self, sequence: int, clusters: Floats) -> None:
        """Replace a panel member's hits by the readings that it would be bound at.

        A scan reads a hit greedily, so hits of one site can start or end at different places.
        """
        own, hits = self.left[sequence], _hits(self.left[sequence])
        if len(own) == len(hits):
            return
        rows = np.flatnonzero(self.hits.sequences == sequence)
        means = list(self._means(_places({sequence: _spans(own)}), clusters))
        for occurrence, site in _assigned(own, means):
            for k in np.flatnonzero(clusters[rows, site]):
                if relation(hits[k], span := own[occurrence].span) == CLASH:
                    self.hits.spans[rows[k]] = span

    def _evidence(self, places: Places) -> tuple[Floats, Floats]:
        """The weighted support of each of the panel's hits for these places, and the weights."""
        free, costs = self.costs.between(places, self.hits)
        affordable = _AFFORDABLE_IN_REPEATS if self.repeats else _AFFORDABLE
        least = np.where((free > SIGNIFICANT) | self.repeats, -1, _BENEFIT_OF_DOUBT)
        support = np.maximum(1 - costs / affordable, least)
        is_other = places.sequences[:, None] != self.hits.sequences
        weights = (free.clip(*_WEIGHTS) * is_other).astype(float)
        # Whole numbers add up to the same total in any order.
        return np.rint(support * weights), weights


def _clusters(support: Floats, weights: Floats, owners: NDArray[np.int64]) -> Floats:
    """Average linkage, while support is positive. Returns a column of 0 and 1 for each cluster.

    At first a cluster has one hit of a sequence at most. Two copies in one sequence can then have
    shared out the others' hits of one site, so clusters that support each other are joined last.
    """
    member = np.eye(len(owners))

    def link(apart: NDArray[np.bool_]) -> None:
        while True:
            means = np.where(apart, 0, support / np.maximum(weights, 1))
            a, b = np.unravel_index(means.argmax(), means.shape)
            if means[a, b] <= 0:
                return
            for table in (support, weights, apart):
                table[a] += table[b]
                table[:, a] += table[:, b]
            apart[b] = apart[:, b] = True
            member[a], member[b] = member[a] + member[b], 0

    link(owners[:, None] == owners)
    lone = member.sum(axis=1) < 2
    link(lone[:, None] | lone | np.eye(len(owners), dtype=bool))
    return member[member.sum(axis=1) > 1].T


def _assigned(own: list[Reading], means: list[list[float]]) -> Iterator[tuple[int, int]]:
    """Match one sequence's occurrences to sites, exact and well supported ones first."""
    eligible = [
        (reading.mismatches, -support, not reading.is_hit, occurrence, site)
        for occurrence, reading in enumerate(own)
        for site, support in enumerate(means[occurrence])
        if support > (WELL_SUPPORTED if reading.mismatches else 0)
    ]
    taken: dict[int, Span] = {}
    for *_, occurrence, site in sorted(eligible):
        span = own[occurrence].span
        if site not in taken and all(relation(span, other) != CLASH for other in taken.values()):
            taken[site] = span
            yield occurrence, site
