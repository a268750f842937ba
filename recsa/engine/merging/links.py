"""The posteriors between all of a family's groups."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import combinations

import numpy as np

from recsa.engine.merging.builder import Builder
from recsa.engine.merging.constants import LEAST_LINK
from recsa.engine.merging.kernels.groups import Group
from recsa.engine.merging.kernels.links import (
    Links,
    count_links,
    linked_weights,
    links_to,
    place_links,
    sure_weight,
)
from recsa.engine.merging.pairing import compare
from recsa.engine.posteriors.kernels.sparse import Sparse
from recsa.engine.posteriors.kernels.subalignments import FIRST, PRESENT
from recsa.engine.posteriors.model import with_learned_scores
from recsa.engine.trees.tree import Distances
from recsa.runtime.compiled.arrays import Floats, Ints
from recsa.runtime.parallel import Workers
from recsa.runtime.progress import counted


class Linked:
    """Groups whose columns are numbered one group after another."""

    def __init__(self, builder: Builder, groups: Sequence[Group], workers: Workers) -> None:
        self.aligner, self.groups = builder.aligner, builder.stacked(groups)
        parts, model = [group.subalignment for group in groups], builder.aligner.model
        if len(parts) > 1:
            parts = list(workers.map(partial(with_learned_scores, model), parts))
        self.parts = parts
        self.bounds, self.widths = self.groups.bounds, np.diff(self.groups.bounds)
        self.present = self.groups.counts[:, PRESENT].copy()
        self.weights = np.array([max(x.counts[:, FIRST].sum(), 1e-9) for x in parts], np.float32)
        self.distances: Distances = np.zeros((len(parts), len(parts)), np.float32)
        """One minus the share of two groups' columns that can be aligned with confidence."""
        self._links = self._filed(self._compare(workers))

    def columns_of(self, members: Sequence[int]) -> Ints:
        is_chosen = np.zeros(len(self.parts), bool)
        is_chosen[members] = True
        return is_chosen.repeat(self.widths).nonzero()[0]

    def to(self, members: Sequence[int], places: Ints, via: Ints) -> Sparse:
        """The mean posteriors of the columns `via` with the `members`, in their `places`."""
        weights, size = self.present / self.weights[members].sum(), len(self.parts)
        return links_to(self._links, size, via, np.array(members), places, weights, LEAST_LINK)

    def support(self, places: Ints) -> Floats:
        """For each column, the other groups' weight in its place, each times its posterior."""
        return linked_weights(self._links, len(self.parts), places, self.present)

    def _compare(self, workers: Workers) -> dict[tuple[int, int], Sparse]:
        occupied = np.split(self.present / self.weights.repeat(self.widths), self.bounds[1:-1])
        sizes = [max(filled.sum(), 1) for filled in occupied]

        def compare_pair(pair: tuple[int, int]) -> Sparse:
            x, y = pair
            found = compare(self.aligner, self.parts[x], self.parts[y], typical=True)
            sure = sure_weight(found, occupied[x], occupied[y]) / min(sizes[x], sizes[y])
            self.distances[x, y] = self.distances[y, x] = 1 - sure
            return found

        pairs = list(combinations(range(len(self.parts)), 2))
        found = counted(workers.map(compare_pair, pairs), len(pairs), "pair posteriors")
        return dict(zip(pairs, list(found), strict=True))

    def _filed(self, between: Mapping[tuple[int, int], Sparse]) -> Links:
        size, matrices = len(self.parts), dict(between)
        for x, width in enumerate(self.widths):
            steps = np.arange(width + 1, dtype=np.int32)
            matrices[x, x] = Sparse(steps, steps[:-1], np.ones(width, np.float32))
        starts = np.zeros(self.bounds[-1] * size + 2, np.uint32)
        for (x, y), matrix in matrices.items():
            count_links(starts, size, x, y, self.bounds, matrix)
        np.cumsum(starts, out=starts)
        links = Links(starts, np.empty(starts[-1], np.uint32), np.empty(starts[-1], np.float32))
        for (x, y), matrix in matrices.items():
            place_links(links, size, x, y, self.bounds, matrix)
        return links
