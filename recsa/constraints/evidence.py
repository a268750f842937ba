"""What unconstrained pairwise alignments say about occurrences in different sequences."""

import zlib
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

from recsa.compiled.arrays import Ints
from recsa.constraints.detours import Places, SpanCosts
from recsa.constraints.occurrences import choose_occurrences
from recsa.constraints.selection import Constraint
from recsa.pairwise.align import align_pairs
from recsa.pairwise.corpus import Corpus
from recsa.pairwise.kernels.layout import E, F
from recsa.pairwise.options import Options
from recsa.scoring import default_scoring
from recsa.sequences import Record, Span

SIGNIFICANT = 30
"""Unrelated proteins rarely align with free end gaps to a higher score."""

BEFORE, CLASH, AFTER = -1, 0, 1

_WITNESSES = 3
_VOTERS = 8
_SMALL_DOMAIN = 50


def relation(a: Span, b: Span) -> int:
    return BEFORE if a[1] <= b[0] else AFTER if b[1] <= a[0] else CLASH


class Evidence:
    """All of it is under BLOSUM62 with gap costs 11 and 1, for which the thresholds are set."""

    def __init__(self, records: Sequence[Record], threads: int) -> None:
        self.records, self.threads = records, threads
        self._options = Options(default_scoring(), "semiglobal", threads=threads)
        self._rank = [zlib.crc32(record.codes) for record in records]
        self._projections: dict[tuple[int, int], tuple[float, NDArray[np.int64]]] = {}

    def sample(self, sequences: Iterable[int], count: int) -> list[int]:
        """Some of these sequences: as far as possible the same ones, whatever the input's order."""
        return sorted(sorted(sequences, key=self._rank.__getitem__)[:count])

    def span_costs(self, places: Places, pairs: Ints) -> SpanCosts:
        corpus = Corpus(self.records, self._options.scoring, self._options.mode)
        return SpanCosts(corpus, places, pairs, self.threads)

    def projected_relations(
        self, these: Mapping[int, Span], those: Mapping[int, Span]
    ) -> list[int]:
        """How two sites in different sequences lie to each other, in some significant pairs."""
        verdicts = []
        for a, b in product(self.sample(these, _WITNESSES), self.sample(those, _WITNESSES)):
            score, to_b = self._projection(a, b)
            if score > SIGNIFICANT:
                verdicts.append(relation((to_b[these[a][0]], to_b[these[a][1] - 1] + 1), those[b]))
        return verdicts

    def misplaced(self, site: Mapping[int, Span]) -> set[int]:
        """The carriers that have a site at the other end of what they share with non-carriers.

        Their domains are swapped, so binding the site would part them from the rest of the family.
        """
        sides = {k: (start, len(self.records[k]) - start) for k, (start, _) in site.items()}
        usual = sorted(site, key=lambda k: (sides[k][0] / sum(sides[k]), self._rank[k]))[
            len(site) // 2
        ]
        witnesses = self.sample(set(range(len(self.records))).difference(site), _VOTERS)

        def is_far_off(k: int) -> bool:
            overlap = sum(map(min, sides[k], sides[usual]))
            return 2 * overlap < min(sum(sides[k]), sum(sides[usual]))

        def vote(k: int, witness: int) -> int:
            (own, to), (other, usual_to) = (self._projection(x, witness) for x in (k, usual))
            apart = abs(to[site[k][0]] - usual_to[site[usual][0]]) > _SMALL_DOMAIN
            return 0 if min(own, other) <= SIGNIFICANT else 1 if apart else -1

        return {k for k in site if is_far_off(k) and sum(vote(k, x) for x in witnesses) > 0}

    def usual_spans(self, constraints: Sequence[Constraint]) -> list[Mapping[int, Span]]:
        """Where the pairwise RECSA results put each constraint, in some of its carriers."""
        voters = {k for c in constraints if not c.spans for k in self.sample(c.carriers, _VOTERS)}
        among = {
            n: c.narrowed(own) for n, c in enumerate(constraints) if (own := voters & {*c.carriers})
        }
        first, second = np.array([*combinations(sorted(voters), 2)], np.int64).reshape(-1, 2).T
        targets = [constraint.targets for constraint in among.values()]
        pairs = align_pairs(self.records, targets, first, second, self._options)
        chosen = dict(zip(among, choose_occurrences([*among.values()], pairs), strict=True))
        return [constraint.spans or chosen[n] for n, constraint in enumerate(constraints)]

    def _projection(self, a: int, b: int) -> tuple[float, NDArray[np.int64]]:
        """The free score, and for each residue of a the number of b's that come before it."""
        if (a, b) not in self._projections:
            records, sides = [self.records[a], self.records[b]], np.array([[0], [1]])
            table = align_pairs(records, [], sides[0], sides[1], self._options)
            states = np.repeat(*np.array(table.paths.steps(0)).T)
            before = np.cumsum(states != E) - (states != E)
            self._projections[a, b] = table.score(0), before[states != F]
        return self._projections[a, b]
