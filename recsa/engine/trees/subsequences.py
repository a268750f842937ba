"""A distance that is quick enough for millions of pairs."""

from collections.abc import Sequence

import numpy as np

from recsa.core.sequences import Record
from recsa.engine.pairwise.corpus import concatenate
from recsa.engine.trees.kernels.subsequences import Nearest, measure
from recsa.engine.trees.tree import Distances
from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.parallel import Workers

_CELLS_A_CALL, _CELLS_A_PAIR = 2e10, 3000
"""A call takes a few hundredths of a second. A pair costs so many cells beside its table's."""
_NO_TABLE = np.empty((0, 0), np.float32)


class Subsequences:
    """Distances from longest common subsequences, as in FAMSA.

    The distance is the square root of the residues left over, divided by those in common.
    """

    def __init__(self, records: Sequence[Record], workers: Workers) -> None:
        self._text, self._bounds = concatenate(records)
        self.lengths, self._workers = np.diff(self._bounds) - 1, workers

    def among(self, members: Ints) -> Distances:
        return self._table(members, members, is_symmetric=True)

    def to(self, centres: Ints) -> Distances:
        """From every sequence to each of `centres`."""
        tables = self._workers.map(lambda some: self._table(some, centres), self._chunks(centres))
        return np.vstack(list(tables))

    def nearest(self, these: Ints, those: Ints, counts: tuple[int, int]) -> tuple[Nearest, Nearest]:
        """For each of either list, so many of the other."""
        found = (
            _unfilled(len(these), min(counts[0], len(those))),
            _unfilled(len(those), min(counts[1], len(these))),
        )
        measure(self._text, self._bounds, these, those, _NO_TABLE, *found, False)
        return found

    def nearest_of_all(self, centres: Ints, counts: tuple[int, int]) -> tuple[Nearest, Nearest]:
        """As `nearest` for every sequence and the `centres`, on threads."""
        chunks = self._chunks(centres)
        found = list(self._workers.map(lambda some: self.nearest(some, centres, counts), chunks))
        of_sequences = Nearest(*map(np.vstack, zip(*(ours for ours, _ in found), strict=True)))
        of_centres = [
            theirs._replace(places=some[theirs.places])
            for some, (_, theirs) in zip(chunks, found, strict=True)
        ]
        return of_sequences, least_of(of_centres, counts[1])

    def _chunks(self, centres: Ints) -> list[Ints]:
        cells = np.cumsum(self.lengths * self.lengths[centres].sum() + _CELLS_A_PAIR * len(centres))
        count = (
            max(int(cells[-1] / _CELLS_A_CALL) // self._workers.threads, 1) * self._workers.threads
        )
        cuts = np.unique(cells.searchsorted(np.arange(1, count) * cells[-1] / count))
        return [some for some in np.split(np.arange(len(cells)), cuts) if len(some)]

    def _table(self, these: Ints, those: Ints, *, is_symmetric: bool = False) -> Distances:
        table, none = np.empty((len(these), len(those)), np.float32), _unfilled(0, 0)
        measure(self._text, self._bounds, these, those, table, none, none, is_symmetric)
        return table


def least_of(parts: Sequence[Nearest], count: int) -> Nearest:
    """For the same sequences. Of equals, those of an earlier part go first."""
    distances, places = map(np.hstack, zip(*parts, strict=True))
    order = np.argsort(distances, axis=1, kind="stable")[:, :count]
    return Nearest(*(np.take_along_axis(x, order, axis=1) for x in (distances, places)))


def _unfilled(sequences: int, count: int) -> Nearest:
    shape = sequences, count
    return Nearest(np.full(shape, np.inf, np.float32), np.empty(shape, np.int64))
