"""The posteriors between all of a family's groups."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from recsa.compiled.arrays import Floats, Ints
from recsa.multiple.cores import Core
from recsa.multiple.kernels.consistency import (
    Links,
    count_links,
    linked_weights,
    links_to,
    place_links,
    sure_weight,
)
from recsa.multiple.kernels.counts import FIRST, LABEL, PRESENT
from recsa.multiple.kernels.sparse import Sparse
from recsa.multiple.subalignments import Aligner, Subalignment
from recsa.multiple.tree import Distances
from recsa.parallel import Workers
from recsa.progress import counted

LEAST_LINK = 0.02


class Linked:
    """Subalignments whose columns are numbered one subalignment after another."""

    def __init__(
        self, aligner: Aligner, subalignments: Sequence[Subalignment], workers: Workers
    ) -> None:
        self.subalignments = subalignments
        self.widths = np.array([len(subalignment.counts) for subalignment in subalignments])
        self.bounds = np.cumsum([0, *self.widths])
        self.present = np.concatenate(
            [subalignment.counts[:, PRESENT] for subalignment in subalignments]
        )
        self.labels = np.concatenate([own.counts[:, LABEL] for own in subalignments])
        self.weights = np.array(
            [max(x.counts[:, FIRST].sum(), 1e-9) for x in subalignments], np.float32
        )
        self.distances: Distances = np.zeros((len(subalignments),) * 2, np.float32)
        """One minus the share of two subalignments' columns that can be aligned with confidence."""
        self._links = self._filed(self._compare(aligner, workers))

    def columns_of(self, members: Sequence[int]) -> Ints:
        chosen = np.zeros(len(self.subalignments), bool)
        chosen[members] = True
        return np.flatnonzero(chosen.repeat(self.widths))

    def to(self, members: Sequence[int], places: Ints, via: Ints) -> Sparse:
        """The mean posteriors of the columns `via` with the `members`, in their `places`."""
        shares = self.present / self.weights[members].sum()
        size = len(self.subalignments)
        return links_to(self._links, size, via, np.array(members), places, shares, LEAST_LINK)

    def support(self, places: Ints) -> list[tuple[Floats, Floats]]:
        """For each group's columns, the other groups' weight there: the likely, and all."""
        likely = linked_weights(self._links, len(self.subalignments), places, self.present)
        others = np.bincount(places, self.present)[places] - self.present
        return list(zip(self.split(likely), self.split(others), strict=True))

    def split(self, values: np.ndarray) -> list[np.ndarray]:
        """A value for each column, by subalignment."""
        return np.split(values, self.bounds[1:-1])

    def _compare(self, aligner: Aligner, workers: Workers) -> dict[tuple[int, int], Sparse]:
        subalignments, model = self.subalignments, aligner.model
        cores = [Core.of(*subalignment) for subalignment in subalignments]
        list(workers.map(lambda core: model.side(core.counted, model.family_kind, True), cores))
        occupied = self.split(self.present / self.weights.repeat(self.widths))
        sizes = [max(own.sum(), 1) for own in occupied]

        def compare(x: int, y: int) -> Sparse:
            found = aligner.between(cores[x], cores[y], typical=True)
            sure = sure_weight(found, occupied[x], occupied[y]) / min(sizes[x], sizes[y])
            self.distances[x, y] = self.distances[y, x] = 1 - sure
            return found

        pairs = list(combinations(range(len(subalignments)), 2))
        found = counted(workers.map(lambda x: compare(*x), pairs), len(pairs), "pair posteriors")
        return dict(zip(pairs, list(found), strict=True))

    def _filed(self, between: Mapping[tuple[int, int], Sparse]) -> Links:
        size, matrices = len(self.subalignments), dict(between)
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
