"""What it costs a pair's free alignment to pass through given points."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import ABSENT, Ints
from recsa.pairwise.corpus import Corpus
from recsa.pairwise.packing import LANES, packing_order
from recsa.pairwise.waypoints import Stop, passing_scores, stops_at
from recsa.parallel import in_parallel

_CHUNK_POINTS = 2**20
_CHUNK_PAIRS = 128


class Detours(NamedTuple):
    pair: int
    free_score: int
    costs: Ints
    """For each line of the first sequence and each of the second."""


def detour_costs(
    corpus: Corpus, lines: Sequence[Ints], first: Ints, second: Ints, threads: int
) -> Iterator[Detours]:
    """`lines` are each sequence's ascending positions; they start with 0. Two sweeps do a pair."""
    table = np.full((len(lines), max(map(len, lines))), ABSENT)
    for sequence, own in enumerate(lines):
        table[sequence, : len(own)] = corpus.begins[sequence] + own
    corners, precisions = corpus.corners(first, second), corpus.precisions(first, second, 3)
    order = packing_order(corners)
    size = max(min(_CHUNK_POINTS // table.shape[1] ** 2, _CHUNK_PAIRS) // LANES * LANES, 1)

    def sweep(pairs: Ints) -> list[Detours]:
        begin, end = stops_at(corners[pairs])
        inner = Stop(table[first[pairs]], table[second[pairs]])
        scores = passing_scores(corpus.scored(precisions[pairs].max()), begin, inner, end)
        return [
            Detours(pair, int(own[0, 0]), own[0, 0] - own[: len(lines[a]), : len(lines[b])])
            for pair, a, b, own in zip(
                pairs.tolist(), first[pairs], second[pairs], scores, strict=True
            )
        ]

    chunks = [order[start : start + size] for start in range(0, len(order), size)]
    return chain.from_iterable(in_parallel(sweep, chunks, threads))
