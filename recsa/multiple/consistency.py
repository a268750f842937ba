"""Aligns groups with each other by consistency, and refines the result.

Work is always cut into the same parts, so that sums do not depend on the number of threads.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from recsa.kernels.bands import add_marks, make_band
from recsa.kernels.chaining import best_merge
from recsa.kernels.layout import ABSENT, Ints
from recsa.kernels.sparse import Sparse, Term, product, weighted_sum
from recsa.multiple.links import LEAST_LINK, Linked
from recsa.multiple.profiles import Aligner
from recsa.multiple.tree import Tree
from recsa.parallel import Workers
from recsa.progress import counted

_LEAST_SCORE = 1e-3
_REFINED_AT_ONCE = 4


class _Side(NamedTuple):
    """Some profiles as they are aligned, without the columns that only others fill."""

    members: list[int]
    own: Ints
    """Their columns."""
    places: Ints
    """By column, where it stands. Only their own are set."""
    width: int


class _Intermediates:
    """Some columns, with their mean posteriors against each alignment that is yet to be merged."""

    def __init__(self, linked: Linked, via: Ints) -> None:
        self._linked, self._via = linked, via
        self._shares = linked.present[via] / linked.weights.sum()
        self._held: dict[int, Sparse] = {}

    def scores(self, rows: _Side, columns: _Side) -> Term:
        """How far each two columns go with the same intermediates."""
        for side in (rows, columns):
            if len(side.members) == 1:
                self._held[side.members[0]] = self._linked.to(side.members, side.places, self._via)
        left, right = (self._held[side.members[0]] for side in (rows, columns))
        found = product(left, self._shares, right, (rows.width, columns.width), _LEAST_SCORE / 2)
        return Term(found, np.arange(columns.width), 1.0)

    def join(self, sides: Sequence[_Side], moves: Sequence[Ints]) -> None:
        weights = [float(self._linked.weights[side.members].sum()) for side in sides]
        first, second = (
            Term(self._held.pop(side.members[0]), to, weight / sum(weights))
            for side, to, weight in zip(sides, moves, weights, strict=True)
        )
        joined = weighted_sum(first, second, sum(side.width for side in sides), LEAST_LINK)
        self._held[min(side.members[0] for side in sides)] = joined


class Assembly:
    """Linked profiles, and the column that each of their columns stands in."""

    def __init__(self, aligner: Aligner, linked: Linked, workers: Workers) -> None:
        self._aligner, self._linked, self._workers = aligner, linked, workers
        self.places = np.concatenate([np.arange(width) for width in linked.widths])

    def merge(self, tree: Tree) -> None:
        """Merge along a tree over the profiles, by consistency through all of them."""
        halves = np.array_split(np.arange(len(self.places)), 2)
        parts = [_Intermediates(self._linked, via) for via in halves]
        members = [[k] for k in range(len(self._linked.profiles))]
        for join in counted(tree, len(tree), "merging by consistency"):
            rows, columns = map(self._side, sorted((members[k] for k in join[:2]), key=len))
            score = partial(_Intermediates.scores, rows=rows, columns=columns)
            moves = self._realign(rows, columns, *self._workers.map(score, parts))
            follow = partial(_Intermediates.join, sides=(rows, columns), moves=moves)
            list(self._workers.map(follow, parts))
            members.append(sorted(rows.members + columns.members))

    def refine(self) -> None:
        """Align each profile again with all others, taken both one by one and as a whole profile.

        A few are scored at once. Their scores then follow the columns that the earlier ones move.
        """
        size = len(self._linked.profiles)
        order = range(size if size > 2 else 0)[::-1]
        rounds = [order[k : k + _REFINED_AT_ONCE] for k in range(0, len(order), _REFINED_AT_ONCE)]
        for some in counted(rounds, len(rounds), "refining"):
            scored = list(self._workers.map(self._against_the_rest, some))
            for done, (rows, before, matrices) in enumerate(scored):
                now, to = self._side(before.members), np.empty(before.width, np.int64)
                unmoved = [k for k in now.members if k not in some[:done]]
                for own in map(self._linked.columns_of, [*([k] for k in some[:done]), unmoved]):
                    to[before.places[own]] = now.places[own]
                self._realign(rows, now, *(Term(matrix, to, 1.0) for matrix in matrices))

    def _against_the_rest(self, profile: int) -> tuple[_Side, _Side, tuple[Sparse, Sparse]]:
        linked, rows = self._linked, self._side([profile])
        rest = self._side([k for k in range(len(linked.profiles)) if k != profile])
        places = linked.split(rest.places)
        parts = ((linked.profiles[k], places[k]) for k in rest.members)
        own, others = linked.profiles[profile], self._aligner.combine(parts, rest.width)
        band, model = self._aligner.band(own, others), self._aligner.model
        whole = model.posteriors(own.counts, others.counts, band, model.family_level)
        return rows, rest, (whole, linked.to(rest.members, rest.places, rows.own))

    def _realign(self, rows: _Side, columns: _Side, first: Term, second: Term) -> tuple[Ints, Ints]:
        """Merge two sides by the sum of two scores; return where their columns go."""
        scores = weighted_sum(first, second, columns.width, _LEAST_SCORE)
        moves = best_merge(scores, self._band(rows, columns), columns.width)[:2]
        for side, to in zip((rows, columns), moves, strict=True):
            self.places[side.own] = to[side.places[side.own]]
        return moves

    def _band(self, rows: _Side, columns: _Side) -> Ints:
        """From the marks alone, which is far less work than combining the profiles."""
        offsets, linked = self._aligner.offsets, self._linked
        marks = np.full((2, offsets[-1]), ABSENT)
        for side, own in zip((rows, columns), marks, strict=True):
            for k in side.members if len(own) else ():
                add_marks(own, linked.profiles[k].marks, side.places[linked.bounds[k] :], offsets)
        return make_band(marks[0], marks[1], offsets, rows.width, columns.width)

    def _side(self, members: list[int]) -> _Side:
        own, places = self._linked.columns_of(members), np.empty_like(self.places)
        before = self.places[own]
        filled = np.cumsum(np.bincount(before) > 0)
        places[own] = filled[before] - 1
        return _Side(members, own, places, int(filled.max(initial=0)))
