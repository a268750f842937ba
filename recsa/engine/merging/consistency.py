"""Aligns groups with each other by consistency, and refines the result.

Work is always cut into the same parts, so that sums do not depend on the number of threads.
"""

from collections.abc import Sequence
from functools import partial
from operator import call
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.engine.merging.builder import Builder
from recsa.engine.merging.constants import LEAST_LINK, LEAST_SCORE, REFINED_AT_ONCE
from recsa.engine.merging.kernels.groups import stand_together
from recsa.engine.merging.links import Linked
from recsa.engine.merging.pairing import compare, merge_by
from recsa.engine.posteriors.kernels.sparse import Sparse, Term, product, weighted_sum
from recsa.engine.posteriors.kernels.subalignments import PRESENT, Subalignment
from recsa.engine.trees.tree import Tree
from recsa.runtime.compiled.arrays import ABSENT, Floats, Ints
from recsa.runtime.parallel import Workers
from recsa.runtime.progress import counted


class _Side(NamedTuple):
    """Some groups as they are aligned, without the columns that only others fill."""

    members: list[int]
    subalignment: Subalignment
    columns: Ints
    """Those of its members."""
    places: Ints
    """By column of any group, where it stands. Only those of its members are set."""
    width: int


class _Intermediates:
    """Some columns, with their mean posteriors against each side that is yet to be merged."""

    def __init__(self, linked: Linked, via: Ints) -> None:
        self._linked, self._via = linked, via
        self._weights = linked.present[via] / linked.weights.sum()
        self._held: dict[int, Sparse] = {}

    def scores(self, rows: _Side, columns: _Side) -> Sparse:
        """How far each two columns go with the same intermediates."""
        for side in (rows, columns):
            if side.members[0] not in self._held:
                self._held[side.members[0]] = self._linked.to(side.members, side.places, self._via)
        left, right = (self._held[side.members[0]] for side in (rows, columns))
        return product(left, self._weights, right, (rows.width, columns.width), LEAST_SCORE / 2)

    def follow(self, sides: Sequence[_Side], moves: Sequence[Ints]) -> None:
        """The two sides have become one."""
        weights = [float(self._linked.weights[side.members].sum()) for side in sides]
        first, second = (
            Term(self._held.pop(side.members[0]), to, weight / sum(weights))
            for side, to, weight in zip(sides, moves, weights, strict=True)
        )
        joined = weighted_sum(first, second, sum(side.width for side in sides), LEAST_LINK)
        self._held[min(side.members[0] for side in sides)] = joined


class Assembly:
    """Linked groups, and the place in which each of their columns stands."""

    def __init__(self, linked: Linked, workers: Workers) -> None:
        self._aligner, self._linked, self._workers = linked.aligner, linked, workers
        self.places = np.concatenate([np.arange(width) for width in linked.widths])
        self._clusters: list[list[int]] = []

    def merge(self, tree: Tree, close: int, direct_share: float) -> None:
        """Merge along a tree over the groups, by consistency through all of them, and by a share of
        the two sides' posteriors.

        Its first `close` joins are between close relatives. These are merged directly and stay
        together, since consistency and refinement would make each only one voice among many.
        """
        members = [[k] for k in range(len(self._linked.parts))]
        halves = np.array_split(np.arange(len(self.places)), 2)
        intermediates = [_Intermediates(self._linked, via) for via in halves]
        for number, join in enumerate(counted(tree, len(tree), "merging by consistency")):
            rows, columns = map(self._side, sorted((members[k] for k in join[:2]), key=len))
            members.append(sorted(rows.members + columns.members))
            if number < close:
                self._realign(rows, columns, self._compare(rows, columns))
                continue
            scores = self._scores(rows, columns, intermediates, direct_share)
            moves = self._realign(rows, columns, scores)
            list(
                self._workers.map(
                    partial(_Intermediates.follow, sides=(rows, columns), moves=moves),
                    intermediates,
                )
            )
        joined = {node for join in tree[:close] for node in join[:2]}
        nodes = range(len(self._linked.parts) + close)
        self._clusters = sorted(members[node] for node in nodes if node not in joined)

    def refine(self) -> None:
        """Align each cluster again with all others, taken both one by one and as a whole.

        A few are scored at once. Their scores then follow the columns that the earlier ones move.
        """
        order = self._clusters[::-1] if len(self._clusters) > 2 else []
        rounds = [order[k : k + REFINED_AT_ONCE] for k in range(0, len(order), REFINED_AT_ONCE)]
        for some in counted(rounds, len(rounds), "refining"):
            scored = list(self._workers.map(self._against_the_rest, some))
            for done, (rows, before, matrices) in enumerate(scored):
                now = self._side(before.members) if done else before
                to = np.empty(before.width, np.int64)
                unmoved = sorted(set(now.members).difference(*some[:done]))
                for columns in map(self._linked.columns_of, [*some[:done], unmoved]):
                    to[before.places[columns]] = now.places[columns]
                first, second = (Term(matrix, to, 0.5) for matrix in matrices)
                self._realign(rows, now, weighted_sum(first, second, now.width, LEAST_SCORE))

    def finish(self, builder: Builder) -> tuple[NDArray[np.int32], Floats, Subalignment]:
        """Each residue's column and confidence, and the subalignment of all."""
        linked = self._linked
        names, whole = linked.groups.names, self._side(list(range(len(linked.parts)))).subalignment
        is_named = names != ABSENT
        builder.forest.support[names[is_named]] += linked.support(self.places)[is_named]
        return *builder.finish(names, self.places, whole, self._workers), whole

    def _scores(
        self, rows: _Side, columns: _Side, halves: Sequence[_Intermediates], direct_share: float
    ) -> Sparse:
        jobs, weights = [partial(half.scores, rows, columns) for half in halves], [1.0, 1.0]
        # Between two single groups, consistency has their posteriors already.
        if direct_share and len(rows.members) + len(columns.members) > 2:
            jobs, weights = [partial(self._compare, rows, columns), *jobs], [direct_share, *weights]
        staying, found = np.arange(columns.width), self._workers.map(call, jobs)
        *terms, total = (Term(x, staying, weight) for x, weight in zip(found, weights, strict=True))
        while terms:
            matrix = weighted_sum(terms.pop(), total, columns.width, 0.0 if terms else LEAST_SCORE)
            total = Term(matrix, staying, 1.0)
        return total.matrix

    def _against_the_rest(self, cluster: list[int]) -> tuple[_Side, _Side, tuple[Sparse, Sparse]]:
        linked, rows = self._linked, self._side(cluster)
        rest = self._side([k for k in range(len(linked.parts)) if k not in cluster])
        each = linked.to(rest.members, rest.places, rows.columns)
        if len(cluster) > 1:
            each = self._mean_by_place(each, rows, rest.width)
        return rows, rest, (self._compare(rows, rest), each)

    def _mean_by_place(self, matrix: Sparse, side: _Side, width: int) -> Sparse:
        """Merge the rows, one for each column of the side's members, as those are aligned."""
        to = side.places[side.columns]
        steps = np.arange(len(to) + 1, dtype=np.int32)
        moves = Sparse(steps, to.astype(np.int32), np.ones(len(to), np.float32))
        present = side.subalignment.counts[to, PRESENT].clip(min=1e-9)
        weights = self._linked.present[side.columns] / present
        return product(moves, weights, matrix, (side.width, width), LEAST_SCORE)

    def _compare(self, rows: _Side, columns: _Side) -> Sparse:
        return compare(self._aligner, rows.subalignment, columns.subalignment)

    def _realign(self, rows: _Side, columns: _Side, scores: Sparse) -> tuple[Ints, Ints]:
        """Merge two sides by these scores; return where their columns go."""
        moves = merge_by(self._aligner, scores, rows.subalignment, columns.subalignment)[:2]
        for side, to in zip((rows, columns), moves, strict=True):
            self.places[side.columns] = to[side.places[side.columns]]
        return moves

    def _side(self, members: list[int]) -> _Side:
        linked, layout = self._linked, self._aligner.layout
        whole, places = stand_together(linked.groups, layout, np.array(members), self.places)
        whole = linked.parts[members[0]] if len(members) == 1 else whole
        return _Side(members, whole, linked.columns_of(members), places, len(whole.counts))
