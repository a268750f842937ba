"""A distance that is quick enough for millions of pairs."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from recsa.core.sequences import Record
from recsa.engine.pairwise.corpus import concatenate
from recsa.engine.trees.kernels.subsequences import as_distances, common_lengths
from recsa.engine.trees.tree import Distances
from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.parallel import Workers

Result = TypeVar("Result")

_CHUNK = 512


class Subsequences:
    """Distances from longest common subsequences, as in FAMSA.

    The distance is the square root of the residues left over, divided by those in common.
    """

    def __init__(self, records: Sequence[Record], workers: Workers) -> None:
        self._text, self._bounds = concatenate(records)
        self.lengths, self._workers = np.diff(self._bounds) - 1, workers

    def among(self, members: Ints) -> Distances:
        return self._measure(members, members, True)

    def between(self, these: Ints, those: Ints) -> Distances:
        return self._measure(these, those, False)

    def to(self, centres: Ints) -> Distances:
        """From every sequence to each of `centres`."""
        return np.vstack([*self.in_chunks(centres, lambda _, distances: distances)])

    def in_chunks(
        self, centres: Ints, use: Callable[[Ints, Distances], Result]
    ) -> Iterator[Result]:
        """What `use` makes of each few sequences and their distances to the `centres`."""
        everyone = np.arange(len(self.lengths))
        chunks = np.split(everyone, range(_CHUNK, len(everyone), _CHUNK))
        return self._workers.map(lambda x: use(x, self.between(x, centres)), chunks)

    def _measure(self, these: Ints, those: Ints, symmetric: bool) -> Distances:
        common = np.empty((len(these), len(those)), np.int64)
        common_lengths(self._text, self._bounds, these, those, common, symmetric)
        return as_distances(common, self.lengths[these], self.lengths[those])
