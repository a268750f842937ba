"""The posteriors between all of a family's groups."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from recsa.kernels.consistency import (
    Links,
    count_links,
    linked_weights,
    links_to,
    place_links,
    sure_weight,
)
from recsa.kernels.layout import Ints
from recsa.kernels.profiles import FIRST, PRESENT, Floats
from recsa.kernels.sparse import Sparse
from recsa.multiple.profiles import Aligner, Profile
from recsa.multiple.tree import Distances
from recsa.parallel import Workers
from recsa.progress import counted

LEAST_LINK = 0.02


class Linked:
    """Profiles whose columns are numbered one profile after another."""

    def __init__(self, aligner: Aligner, profiles: Sequence[Profile], workers: Workers) -> None:
        self.profiles = profiles
        self.widths = np.array([len(profile.counts) for profile in profiles])
        self.bounds = np.cumsum([0, *self.widths])
        self.present = np.concatenate([profile.counts[:, PRESENT] for profile in profiles])
        self.weights = np.array([max(x.counts[:, FIRST].sum(), 1e-9) for x in profiles], np.float32)
        self.distances: Distances = np.zeros((len(profiles),) * 2, np.float32)
        """One minus the share of two profiles' columns that can be aligned with confidence."""
        self._links = self._filed(self._compare(aligner, workers))

    def columns_of(self, members: Sequence[int]) -> Ints:
        chosen = np.zeros(len(self.profiles), bool)
        chosen[members] = True
        return np.flatnonzero(chosen.repeat(self.widths))

    def to(self, members: Sequence[int], places: Ints, via: Ints) -> Sparse:
        """The mean posteriors of the columns `via` with the `members`, in their `places`."""
        shares = self.present / self.weights[members].sum()
        size = len(self.profiles)
        return links_to(self._links, size, via, np.array(members), places, shares, LEAST_LINK)

    def support(self, places: Ints) -> list[tuple[Floats, Floats]]:
        """For each profile's columns, the other profiles' weight there: the likely, and all."""
        likely = linked_weights(self._links, len(self.profiles), places, self.present)
        others = np.bincount(places, self.present)[places] - self.present
        return list(zip(self.split(likely), self.split(others), strict=True))

    def split(self, values: np.ndarray) -> list[np.ndarray]:
        """A value for each column, by profile."""
        return np.split(values, self.bounds[1:-1])

    def _compare(self, aligner: Aligner, workers: Workers) -> dict[tuple[int, int], Sparse]:
        profiles, model = self.profiles, aligner.model
        level = model.family_level
        sides = list(workers.map(lambda x: model.side(x.counts, level, True), profiles))
        occupied = self.split(self.present / self.weights.repeat(self.widths))
        sizes = [max(own.sum(), 1) for own in occupied]

        def compare(x: int, y: int) -> Sparse:
            band = aligner.band(profiles[x], profiles[y])
            found = model.posteriors(
                profiles[x].counts, profiles[y].counts, band, (sides[x], sides[y])
            )
            sure = sure_weight(found, occupied[x], occupied[y]) / min(sizes[x], sizes[y])
            self.distances[x, y] = self.distances[y, x] = 1 - sure
            return found

        pairs = list(combinations(range(len(profiles)), 2))
        found = counted(workers.map(lambda x: compare(*x), pairs), len(pairs), "pair posteriors")
        return dict(zip(pairs, list(found), strict=True))

    def _filed(self, between: Mapping[tuple[int, int], Sparse]) -> Links:
        size, matrices = len(self.profiles), dict(between)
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
