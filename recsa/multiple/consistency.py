"""Aligns groups with each other by consistency, and refines the result."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations

import numpy as np

from recsa.kernels.consistency import (
    Links,
    add_consistent,
    count_links,
    linked_weights,
    place_links,
)
from recsa.kernels.layout import Ints
from recsa.kernels.profiles import FIRST, PRESENT, Floats
from recsa.kernels.sparse import Sparse, add_sparse, sparse_of
from recsa.multiple.profiles import Aligner, Profile
from recsa.multiple.tree import Distances, Tree
from recsa.parallel import Workers
from recsa.progress import counted

_LEAST_SCORE = np.float32(1e-4)
_PROFILE_WEIGHT = 2.0
"""In refinement, what the posteriors of the two sides count against those of their members."""


class Assembly:
    """Profiles with the posteriors between all of them, and the column each column stands in."""

    def __init__(self, aligner: Aligner, profiles: Sequence[Profile], workers: Workers) -> None:
        self._aligner, self._profiles, self._workers = aligner, profiles, workers
        widths = [len(profile.counts) for profile in profiles]
        self._bounds = np.cumsum([0, *widths])
        self._owner = np.repeat(np.arange(len(profiles)), widths)
        self._column_of = np.arange(self._bounds[-1]) - self._bounds[self._owner]
        self._present = np.concatenate([profile.counts[:, PRESENT] for profile in profiles])
        self._weights = np.array(
            [max(x.counts[:, FIRST].sum(), 1e-9) for x in profiles], np.float32
        )
        self.distances: Distances = np.zeros((len(profiles),) * 2, np.float32)
        """One minus the share of two profiles' columns that can be aligned with confidence."""
        self._links = self._link()

    @property
    def places(self) -> list[Ints]:
        return np.split(self._column_of, self._bounds[1:-1])

    def merge(self, tree: Tree) -> None:
        """Merge along a tree over the profiles, then realign the two sides of each of its edges.

        Merges go by consistency through all profiles, which is hard to mislead. Refinement starts
        at the root, and goes mainly by the two sides as whole profiles, which see more.
        """
        members = [[k] for k in range(len(self._profiles))]
        for join in counted(tree, len(tree), "merging by consistency"):
            self._realign(members[join.left], members[join.right], refining=False)
            members.append(members[join.left] + members[join.right])
        sides = members[-2::-1]
        for side in counted(sides, len(sides), "refining"):
            self._realign(side, sorted(set(members[-1]).difference(side)), refining=True)

    def support(self) -> list[tuple[Floats, Floats]]:
        """For each profile's columns, the other profiles' weight there: the likely, and all."""
        likely = linked_weights(self._links, len(self._profiles), self._column_of, self._present)
        others = np.bincount(self._column_of, self._present)[self._column_of] - self._present
        return list(zip(*(np.split(x, self._bounds[1:-1]) for x in (likely, others)), strict=True))

    def _link(self) -> Links:
        profiles, model, bounds = self._profiles, self._aligner.model, self._bounds
        sides = [model.side(profile.counts, True) for profile in profiles]
        occupied = np.split(self._present / self._weights[self._owner], bounds[1:-1])

        def compare(pair: tuple[int, int]) -> Sparse:
            x, y = pair
            band = self._aligner.band(profiles[x], profiles[y])
            found = model.posteriors(
                profiles[x].counts, profiles[y].counts, band, (sides[x], sides[y])
            )
            shared = np.minimum(
                occupied[x].repeat(np.diff(found.starts)), occupied[y][found.columns]
            )
            sure = (found.values**2 * shared).sum() / max(
                min(occupied[x].sum(), occupied[y].sum()), 1
            )
            self.distances[x, y] = self.distances[y, x] = 1 - sure
            return found

        size = len(profiles)
        pairs = list(combinations(range(size), 2))
        found = counted(self._workers.map(compare, pairs), len(pairs), "pair posteriors")
        matrices = dict(zip(pairs, list(found), strict=True))
        for x, profile in enumerate(profiles):
            steps = np.arange(len(profile.counts) + 1, dtype=np.int32)
            matrices[x, x] = Sparse(steps, steps[:-1], np.ones(len(steps) - 1, np.float32))
        starts = np.zeros(bounds[-1] * size + 2, np.uint32)
        for (x, y), matrix in matrices.items():
            count_links(starts, size, x, y, bounds, matrix)
        np.cumsum(starts, out=starts)
        links = Links(starts, np.empty(starts[-1], np.uint32), np.empty(starts[-1], np.float32))
        for (x, y), matrix in matrices.items():
            place_links(links, size, x, y, bounds, matrix)
        return links

    def _realign(self, these: list[int], those: list[int], refining: bool) -> None:
        these, those = sorted((these, those), key=len)
        (rows, in_rows), (columns, in_columns) = self._side(these), self._side(those)
        places, weights = self._column_of.astype(np.uint32), self._present.copy()
        places[in_columns] += len(rows.counts)
        weights[in_rows] /= self._weights[these].sum()
        weights[in_columns] /= self._weights[those].sum()
        members = np.sort(these + those)

        def support(via: Ints, via_weights: Floats) -> Floats:
            scores = np.zeros((len(rows.counts), len(columns.counts)), np.float32)
            size = len(self._profiles)
            add_consistent(scores, self._links, members, places, weights, via, via_weights, size)
            return scores

        if refining:
            band = self._aligner.band(rows, columns)
            own, scores = self._workers.both(
                partial(self._aligner.model.posteriors, rows.counts, columns.counts, band),
                partial(support, in_rows, weights),
            )
            add_sparse(scores, own, _PROFILE_WEIGHT)
        else:
            shares = self._present / self._weights.sum()
            halves = np.array_split(np.arange(len(places)), 2)
            scores, rest = self._workers.both(*(partial(support, via, shares) for via in halves))
            scores += rest
        merge = self._aligner.align(rows, columns, sparse_of(scores, _LEAST_SCORE))
        self._column_of[in_rows] = merge.rows_to[self._column_of[in_rows]]
        self._column_of[in_columns] = merge.columns_to[self._column_of[in_columns]]

    def _side(self, members: list[int]) -> tuple[Profile, Ints]:
        """Close up the columns that only others fill; return the members' profile and columns."""
        own = np.concatenate([np.arange(*self._bounds[k : k + 2]) for k in members])
        filled = np.cumsum(np.bincount(self._column_of[own]) > 0)
        self._column_of[own] = filled[self._column_of[own]] - 1
        parts = (
            (self._profiles[k], self._column_of[slice(*self._bounds[k : k + 2])]) for k in members
        )
        return self._aligner.combine(parts, int(filled.max(initial=0))), own
