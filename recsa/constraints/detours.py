"""What it costs free pairwise alignments to put two occurrences together."""

from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import Ints
from recsa.pairwise.corpus import Corpus
from recsa.pairwise.detours import Lines, detour_costs


class Places(NamedTuple):
    """Occurrences in a family."""

    sequences: Ints
    spans: Ints
    """(occurrences, 2)"""


class SpanCosts:
    """For occurrences that lie at the `places`, in the `pairs` of sequences (pairs, 2)."""

    def __init__(self, corpus: Corpus, places: Places, pairs: Ints, threads: int) -> None:
        self._begins = corpus.begins
        positions = np.union1d(corpus.begins, self._begins[places.sequences, None] + places.spans)
        bounds = np.r_[positions.searchsorted(corpus.begins), len(positions)]
        self._lines, self._counts = Lines(positions, bounds), np.diff(bounds)
        self._keys = np.unique(self._key(*pairs[pairs[:, 0] != pairs[:, 1]].T))
        first, second = np.divmod(self._keys, len(self._begins))
        self._detours = detour_costs(corpus, self._lines, first, second, threads)

    def between(self, these: Places, those: Places) -> tuple[Ints, Ints]:
        """For each two, the free score of their sequences and the least that aligning them takes
        off it. Within one sequence, these mean nothing.
        """
        a, b = these.sequences[:, None], those.sequences
        is_pair = a != b
        pairs = self._keys.searchsorted(self._key(a, b)) * is_pair
        costs = []
        for in_a, in_b in zip(self._lines_of(these), self._lines_of(those), strict=True):
            own = in_a[:, None]
            at = np.where(a < b, own * self._counts[b] + in_b, in_b * self._counts[a] + own)
            costs.append(self._detours.costs[(self._detours.starts[pairs] + at) * is_pair])
        return self._detours.free_scores[pairs], np.maximum(*costs)

    def _key(self, a: Ints, b: Ints) -> Ints:
        return np.minimum(a, b) * len(self._begins) + np.maximum(a, b)

    def _lines_of(self, places: Places) -> Ints:
        """Among their own sequences' lines, those of the starts and those of the ends."""
        positions = self._begins[places.sequences] + places.spans.T
        return self._lines.positions.searchsorted(positions) - self._lines.bounds[places.sequences]
