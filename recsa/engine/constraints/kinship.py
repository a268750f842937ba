"""Tells whether two parts of a family are clearly related, so that a draft of them is trusted."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from itertools import product

import numpy as np

from recsa.core.scoring import default_scoring
from recsa.core.sequences import Record, Span
from recsa.engine.constraints.constants import SIGNIFICANT, WITNESSES
from recsa.engine.constraints.labels import profiles_of
from recsa.engine.pairwise.align import align_pairs
from recsa.engine.pairwise.kernels.layout import E, F, M
from recsa.engine.pairwise.options import Options
from recsa.runtime.compiled.arrays import Floats, Ints


class Kinship:
    def __init__(self, records: Sequence[Record], labels: Mapping[int, Floats]) -> None:
        self._records, self._labels = records, labels
        self._aligned = cache(self._align)

    def among_some(self, these: Collection[int], those: Collection[int]) -> bool:
        return any(self._are_related(a, b) for a, b in _witnesses(these, those))

    def among_most(self, these: Collection[int], those: Collection[int]) -> bool:
        verdicts = [self._are_related(a, b) for a, b in _witnesses(these, those)]
        return 2 * sum(verdicts) > len(verdicts)

    def pairs_up(self, these: Mapping[int, Span], those: Mapping[int, Span]) -> bool:
        """Whether the best local alignment of some of either puts their spans together."""
        for a, b in _witnesses(these, those):
            in_a, in_b = self._aligned(a, b)[1]
            (start, end), (other_start, other_end) = these[a], those[b]
            if ((start <= in_a) & (in_a < end) & (other_start <= in_b) & (in_b < other_end)).any():
                return True
        return False

    def _are_related(self, a: int, b: int) -> bool:
        """Whether they have a domain in common, or align with a significant score."""
        shared = self._profiles_in(a) & self._profiles_in(b)
        return bool(shared) or self._aligned(a, b)[0] >= SIGNIFICANT

    def _align(self, a: int, b: int) -> tuple[float, Ints]:
        """The local score, and the residues of either that are paired: (2, pairs)."""
        records, (first, second) = [self._records[a], self._records[b]], np.array([[0], [1]])
        table = align_pairs(records, [], first, second, Options(default_scoring(), "local"))
        states = table.paths.states(0)
        passed = np.cumsum([states != F, states != E], axis=1)
        return table.score(0), table.points[0, 0, :, None] + passed[:, states == M] - 1

    def _profiles_in(self, sequence: int) -> set[int]:
        if sequence not in self._labels:
            return set()
        return set(profiles_of(self._labels[sequence][:, 0]).tolist()) - {0}


def _witnesses(these: Collection[int], those: Collection[int]) -> Iterator[tuple[int, int]]:
    first, second = (sorted(some)[:: -(-len(some) // WITNESSES)] for some in (these, those))
    return product(first, second)
