"""Aligns groups with each other by consistency, and refines the result.

Work is always cut into the same parts, so that sums do not depend on the number of threads.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import ABSENT, Floats, Ints
from recsa.multiple.kernels.bands import add_marks, make_band
from recsa.multiple.kernels.counts import PRESENT
from recsa.multiple.kernels.sparse import Sparse, Term, product, weighted_sum
from recsa.multiple.links import LEAST_LINK, Linked
from recsa.multiple.subalignments import Aligner, Subalignment
from recsa.multiple.tree import Tree
from recsa.parallel import Workers
from recsa.progress import counted

_LEAST_SCORE = 1e-3
_REFINED_AT_ONCE = 4
_DIRECT_SHARE = 0.3
"""Of the posteriors of two subalignments, what is added to their consistency scores."""


class _Side(NamedTuple):
    """Some subalignments as they are aligned, without the columns that only others fill."""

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
            if side.members[0] not in self._held:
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
    """Linked subalignments, and the column that each of their columns stands in."""

    def __init__(self, aligner: Aligner, linked: Linked, workers: Workers) -> None:
        self._aligner, self._linked, self._workers = aligner, linked, workers
        self.places = np.concatenate([np.arange(width) for width in linked.widths])
        self._clusters: list[list[int]] = []

    def merge(self, tree: Tree, close: int) -> None:
        """Merge along a tree over the subalignments, by consistency through all of them.

        Its first `close` joins are between close relatives. These are merged as subalignments and
        stay together, since consistency and refinement would make each only one voice among many.
        """
        members = [[k] for k in range(len(self._linked.subalignments))]
        for join in tree[:close]:
            rows, columns = map(self._side, sorted((members[k] for k in join[:2]), key=len))
            merge = self._aligner.align(self._subalignment(rows), self._subalignment(columns))
            self._move((rows, columns), merge[:2])
            members.append(sorted(rows.members + columns.members))
        joined = {node for join in tree[:close] for node in join[:2]}
        self._clusters = sorted(own for node, own in enumerate(members) if node not in joined)
        halves = np.array_split(np.arange(len(self.places)), 2)
        parts = [_Intermediates(self._linked, via) for via in halves]
        for join in counted(tree[close:], len(tree) - close, "merging by consistency"):
            rows, columns = map(self._side, sorted((members[k] for k in join[:2]), key=len))
            moves = self._realign(rows, columns, *self._scores(rows, columns, parts))
            follow = partial(_Intermediates.join, sides=(rows, columns), moves=moves)
            list(self._workers.map(follow, parts))
            members.append(sorted(rows.members + columns.members))

    def _scores(
        self, rows: _Side, columns: _Side, parts: Sequence[_Intermediates]
    ) -> tuple[Term, Term]:
        """By consistency, and by the two sides' own posteriors."""
        first, second = self._workers.map(lambda part: part.scores(rows, columns), parts)
        if len(rows.members) == len(columns.members) == 1:  # Consistency has these posteriors.
            return first, second
        consistent = weighted_sum(first, second, columns.width, 0.0)
        direct = self._aligner.posteriors(self._subalignment(rows), self._subalignment(columns))
        return Term(consistent, first.to, 1.0), Term(direct, first.to, _DIRECT_SHARE)

    def refine(self) -> None:
        """Align each cluster again with all others, taken both one by one and as a whole.

        A few are scored at once. Their scores then follow the columns that the earlier ones move.
        """
        order = self._clusters[::-1] if len(self._clusters) > 2 else []
        rounds = [order[k : k + _REFINED_AT_ONCE] for k in range(0, len(order), _REFINED_AT_ONCE)]
        for some in counted(rounds, len(rounds), "refining"):
            scored = list(self._workers.map(self._against_the_rest, some))
            for done, (rows, before, matrices) in enumerate(scored):
                now, to = self._side(before.members), np.empty(before.width, np.int64)
                unmoved = sorted(set(now.members).difference(*some[:done]))
                for own in map(self._linked.columns_of, [*some[:done], unmoved]):
                    to[before.places[own]] = now.places[own]
                self._realign(rows, now, *(Term(matrix, to, 0.5) for matrix in matrices))

    def _against_the_rest(self, cluster: list[int]) -> tuple[_Side, _Side, tuple[Sparse, Sparse]]:
        linked, rows = self._linked, self._side(cluster)
        rest = self._side([k for k in range(len(linked.subalignments)) if k not in cluster])
        own, others = self._subalignment(rows), self._subalignment(rest)
        whole = self._aligner.posteriors(own, others)
        each = linked.to(rest.members, rest.places, rows.own)
        if len(cluster) > 1:
            each = self._mean_by_column(each, rows, own, rest.width)
        return rows, rest, (whole, each)

    def _mean_by_column(
        self, matrix: Sparse, side: _Side, subalignment: Subalignment, width: int
    ) -> Sparse:
        """Merge the rows, one for each of the side's own columns, as those are aligned."""
        to = side.places[side.own]
        steps = np.arange(len(to) + 1, dtype=np.int32)
        moves = Sparse(steps, to.astype(np.int32), np.ones(len(to), np.float32))
        shares = self._linked.present[side.own] / subalignment.counts[to, PRESENT].clip(min=1e-9)
        return product(moves, shares, matrix, (side.width, width), _LEAST_SCORE)

    def _subalignment(self, side: _Side) -> Subalignment:
        subalignments, places = self._linked.subalignments, self._linked.split(side.places)
        if len(side.members) == 1:
            return subalignments[side.members[0]]
        return self._aligner.combine(
            ((subalignments[k], places[k]) for k in side.members), side.width
        )

    def _realign(self, rows: _Side, columns: _Side, first: Term, second: Term) -> tuple[Ints, Ints]:
        """Merge two sides by the sum of two scores; return where their columns go."""
        scores = weighted_sum(first, second, columns.width, _LEAST_SCORE)
        labels = self._labels(rows), self._labels(columns)
        moves = self._aligner.merge(scores, self._band(rows, columns), *labels)[:2]
        self._move((rows, columns), moves)
        return moves

    def _move(self, sides: Sequence[_Side], moves: Sequence[Ints]) -> None:
        for side, to in zip(sides, moves, strict=True):
            self.places[side.own] = to[side.places[side.own]]

    def _labels(self, side: _Side) -> Floats:
        """For each column, one that any of its sequences has."""
        labels, own = np.zeros(side.width, np.float32), self._linked.labels[side.own]
        if self._aligner.apart is not None:
            np.maximum.at(labels, side.places[side.own], own)
        return labels

    def _band(self, rows: _Side, columns: _Side) -> Ints:
        """From the marks alone, which is far less work than combining the subalignments."""
        offsets, linked = self._aligner.offsets, self._linked
        marks = np.full((2, offsets[-1]), ABSENT)
        for side, own in zip((rows, columns), marks, strict=True):
            for k in side.members if len(own) else ():
                add_marks(
                    own, linked.subalignments[k].marks, side.places[linked.bounds[k] :], offsets
                )
        return make_band(marks[0], marks[1], offsets, rows.width, columns.width)

    def _side(self, members: list[int]) -> _Side:
        own, places = self._linked.columns_of(members), np.empty_like(self.places)
        before = self.places[own]
        filled = np.cumsum(np.bincount(before) > 0)
        places[own] = filled[before] - 1
        return _Side(members, own, places, int(filled.max(initial=0)))
