"""Finds a pair's points by trying each choice of occurrences in a SIMD lane of its own."""

import numpy as np

from recsa.engine.pairwise.chains import Chains
from recsa.engine.pairwise.kernels.layout import ScoredText
from recsa.engine.pairwise.packing import packing_order, ragged_range
from recsa.engine.pairwise.waypoints import best_points, best_scores, stops_at
from recsa.runtime.compiled.arrays import Ints


def best_anchors(
    scored: ScoredText, chains: Chains, first: Ints, second: Ints, local: bool
) -> Ints:
    """Each pair's best points, with ties broken as `best_points` breaks them."""
    counts = chains.counts[first] * chains.counts[second]
    pair, index = ragged_range(counts)
    points = chains.points(
        first[pair], second[pair], *np.divmod(index, chains.counts[second][pair])
    )
    order = packing_order(points)
    pair, points = pair[order], points[order]
    if local:
        scores, points = best_points(scored, stops_at(points), local=True)
    else:
        scores = best_scores(scored, stops_at(points))
    last_point_first = points[:, :, ::-1].reshape(len(points), -1).T
    ranking = np.lexsort([*last_point_first, -scores, pair])
    return points[ranking[np.cumsum(counts) - counts]]
