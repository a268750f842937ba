"""Finds a pair's points by trying each choice of occurrences in a SIMD lane of its own."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from recsa.kernels.layout import Ints, Model
from recsa.motifs.matches import Matches
from recsa.pairwise.corpus import Corpus
from recsa.pairwise.packing import packing_order, ragged_range
from recsa.pairwise.waypoints import best_points, best_scores, stops_at

MAX_CHAINS = 256


class Chains:
    """The ways to pick one occurrence of every motif, in order, in each sequence.

    A chain lists the sequence's first position, each motif's start and end, and the last
    position. `counts` is 0 for a sequence with over `MAX_CHAINS`, whose chains are not listed.
    """

    def __init__(self, corpus: Corpus, matches: Sequence[Sequence[Matches]]) -> None:
        listed = [_chains(found) for found in matches]
        self.counts = np.array([len(chains) for chains in listed])
        self.offsets = np.cumsum(self.counts) - self.counts
        rows = [
            [0, *chain, len(record)]
            for record, chains in zip(corpus.records, listed, strict=True)
            for chain in chains
        ]
        self.positions = np.array(rows, np.int64).reshape(len(rows), 2 * len(matches[0]) + 2)
        self.positions += np.repeat(corpus.begins, self.counts)[:, None]

    def points(self, first: Ints, second: Ints, a: Ints | int = 0, b: Ints | int = 0) -> Ints:
        """The points of chain `a` of the sequences `first` against chain `b` of `second`."""
        sides = self.offsets[first] + a, self.offsets[second] + b
        return np.stack([self.positions[side] for side in sides], axis=2)


def best_anchors(model: Model, chains: Chains, first: Ints, second: Ints, local: bool) -> Ints:
    """Each pair's best points, with ties broken as `best_points` breaks them."""
    counts = chains.counts[first] * chains.counts[second]
    pair, index = ragged_range(counts)
    points = chains.points(
        first[pair], second[pair], *np.divmod(index, chains.counts[second][pair])
    )
    order = packing_order(points)
    pair, points = pair[order], points[order]
    if local:
        scores, points = best_points(model, stops_at(points), local=True)
    else:
        scores = best_scores(model, stops_at(points))
    last_point_first = points[:, :, ::-1].reshape(len(points), -1).T
    ranking = np.lexsort([*last_point_first, -scores, pair])
    return points[ranking[np.cumsum(counts) - counts]]


def _chains(matches: Sequence[Matches]) -> list[tuple[int, ...]]:
    """All chains of one sequence. Each occurrence is in some chain, so no list ever shrinks."""
    chains: list[tuple[int, ...]] = [()]
    for found in matches:
        if max(len(found.starts), len(found.ends)) > MAX_CHAINS:
            return []
        reached = [chain[-1] if chain else 0 for chain in chains]
        fitting = [bisect_right(reached, start) for start, _ in found.spans]
        if sum(fitting) > MAX_CHAINS:
            return []
        chains = [
            chain + span
            for span, count in zip(found.spans, fitting, strict=True)
            for chain in chains[:count]
        ]
    return chains
