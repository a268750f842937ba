"""What it costs a pair's free alignment to pass through given points."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.compiled.arrays import ABSENT, Ints
from recsa.pairwise.corpus import Corpus
from recsa.pairwise.packing import LANES, packing_order
from recsa.pairwise.waypoints import Stop, passing_scores, stops_at
from recsa.parallel import in_parallel

_CHUNK_POINTS = 2**20
_CHUNK_PAIRS = 512


class Lines(NamedTuple):
    """Sequence k has ``positions[bounds[k]:bounds[k + 1]]``. They ascend from its beginning."""

    positions: Ints
    """In the corpus."""
    bounds: Ints

    def padded(self, sequences: Ints) -> Ints:
        """A row for each of the `sequences`, filled up with `ABSENT`."""
        starts, stops = self.bounds[sequences, None], self.bounds[sequences + 1, None]
        at = starts + np.arange((stops - starts).max())
        return np.where(at < stops, self.positions.take(at, mode="clip"), ABSENT)


class Detours(NamedTuple):
    free_scores: Ints
    starts: Ints
    """For each pair, where its table starts in `costs`."""
    costs: NDArray[np.int32]
    """A table has a row for each line of the first sequence, and a column for the second's."""


def detour_costs(corpus: Corpus, lines: Lines, first: Ints, second: Ints, threads: int) -> Detours:
    """Two sweeps do a pair."""
    corners, precisions = corpus.corners(first, second), corpus.precisions(first, second, 3)
    order, counts = packing_order(corners), np.diff(lines.bounds)
    most = min(_CHUNK_POINTS // counts.max() ** 2, _CHUNK_PAIRS, len(order) // threads + LANES)
    size = max(most // LANES * LANES, 1)

    def sweep(pairs: Ints) -> tuple[Ints, NDArray[np.int32]]:
        begin, end = stops_at(corners[pairs])
        inner = Stop(lines.padded(first[pairs]), lines.padded(second[pairs]))
        scores = passing_scores(corpus.scored(precisions[pairs].max()), begin, inner, end)
        is_point = (inner.rows != ABSENT)[:, :, None] & (inner.columns != ABSENT)[:, None]
        return scores[:, 0, 0].copy(), (scores[:, :1, :1] - scores)[is_point].astype(np.int32)

    chunks = [order[start : start + size] for start in range(0, len(order), size)]
    scores, costs = map(np.concatenate, zip(*in_parallel(sweep, chunks, threads), strict=True))
    sizes, place = (counts[first] * counts[second])[order], np.argsort(order)
    return Detours(scores[place], (sizes.cumsum() - sizes)[place], costs)
