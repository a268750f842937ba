"""Groups a pattern's occurrences into homologous sites, with one occurrence a carrier.

Two occurrences *support* each other as far as their sequences can be aligned through both at
little cost. The hits of a panel of sequences are clustered by that, and every sequence's
occurrences then join the clusters that support them. What is left gets a new panel.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import mean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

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
        spans: dict[int, list[Span]] = defaultdict(list)
        pairs = set()
        for n, panel in panels.items():
            for k, own in left[n].items():
                spans[k] += [occurrence.span for occurrence in own]
                pairs |= {(min(k, other), max(k, other)) for other in panel if other != k}
        evidence.measure(spans, pairs)
        found = {n: _Round(evidence, patterns[n], left[n], x).sites() for n, x in panels.items()}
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


def _panel(evidence: Evidence, occurrences: Readings) -> list[int]:
    counts = {k: count for k, own in occurrences.items() if (count := len(_hits(own)))}
    size = min(16, max(4, 1600 // max(len(occurrences), 1)))
    return evidence.sample(counts, max(min(size, _PANEL_HITS // max([1, *counts.values()])), 2))


class _Round:
    def __init__(
        self, evidence: Evidence, everything: Readings, left: Readings, panel: list[int]
    ) -> None:
        self.evidence, self.left = evidence, left
        hits = [own for own in map(_hits, everything.values()) if own]
        self.repeats = mean(own[0][1] <= own[-1][0] for own in hits) >= REPEATING_SHARE
        self.panel = {k: evidence.edges(k, _hits(left[k])[: _PANEL_HITS // 2]) for k in panel}
        self.owners = np.concatenate([[k] * edges.shape[1] for k, edges in self.panel.items()])

    def sites(self) -> list[CandidateSite]:
        rows = [self._evidence(k, edges) for k, edges in self.panel.items()]
        support, weights = (np.concatenate(part) for part in zip(*rows, strict=True))
        clusters = _clusters(support, weights, self.owners)
        members: list[dict[int, Reading]] = [{} for _ in clusters.T]
        strengths: list[list[float]] = [[] for _ in clusters.T]
        for k in [*self.panel] * _REREADINGS if members else ():
            self._reread(k, clusters)
        for k, own in self.left.items() if members else ():
            means = self._means(k, clusters)
            for occurrence, site in _assigned(own, means):
                members[site][k] = own[occurrence]
                strengths[site].append(means[occurrence, site])
        return [
            CandidateSite(x, mean(y)) for x, y in zip(members, strengths, strict=True) if len(x) > 1
        ]

    def _means(self, sequence: int, clusters: Floats) -> Floats:
        """Each cluster's support for each of a sequence's occurrences."""
        edges = self.evidence.edges(sequence, [x.span for x in self.left[sequence]])
        support, weights = self._evidence(sequence, edges)
        return (support @ clusters) / (weights @ clusters)

    def _reread(self, sequence: int, clusters: Floats) -> None:
        """Replace a panel member's hits by the readings that it would be bound at.

        A scan reads a hit greedily, so hits of one site can start or end at different places.
        """
        own, hits = self.left[sequence], _hits(self.left[sequence])
        if len(own) == len(hits):
            return
        for occurrence, site in _assigned(own, self._means(sequence, clusters)):
            for k in np.flatnonzero(clusters[self.owners == sequence, site]):
                if relation(hits[k], span := own[occurrence].span) == CLASH:
                    self.panel[sequence][:, k] = self.evidence.edges(sequence, [span])[:, 0]

    def _evidence(self, sequence: int, edges: NDArray[np.int64]) -> tuple[Floats, Floats]:
        """The weighted support of each of the panel's hits for these spans, and the weights."""
        costs, scores = [], []
        for other, theirs in self.panel.items():
            score, own = -1, np.zeros((edges.shape[1], theirs.shape[1]), np.int64)
            if other != sequence:
                score, own = self.evidence.costs(sequence, edges, other, theirs)
            costs.append(own)
            scores += [score] * theirs.shape[1]
        free = np.array(scores)
        affordable = _AFFORDABLE_IN_REPEATS if self.repeats else _AFFORDABLE
        least = np.where((free > SIGNIFICANT) | self.repeats, -1, _BENEFIT_OF_DOUBT)
        support = np.maximum(1 - np.hstack(costs) / affordable, least)
        weights = free.clip(*_WEIGHTS) * (self.owners != sequence) * np.ones_like(support)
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


def _assigned(own: list[Reading], means: Floats) -> Iterator[tuple[int, int]]:
    """Match one sequence's occurrences to sites, exact and well supported ones first."""
    mismatches = np.array([occurrence.mismatches for occurrence in own])[:, None]
    eligible = np.argwhere(means > np.where(mismatches, WELL_SUPPORTED, 0)).tolist()
    eligible.sort(key=lambda x: (own[x[0]].mismatches, -means[*x], not own[x[0]].is_hit))
    taken: dict[int, Span] = {}
    for occurrence, site in eligible:
        span = own[occurrence].span
        if site not in taken and all(relation(span, other) != CLASH for other in taken.values()):
            taken[site] = span
            yield occurrence, site
