"""Finds a pair's points with the motifs' automata, however many occurrences there are."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from recsa.core.errors import located
from recsa.engine.maxima.tables import ALGORITHMS
from recsa.engine.motifs.matches import Matches
from recsa.engine.pairwise.corpus import Corpus
from recsa.engine.pairwise.kernels.layout import Grid, ScoredText
from recsa.engine.pairwise.recurrence import check_live_states, cross_motif
from recsa.engine.pairwise.waypoints import Stop, best_points, stops_at
from recsa.engine.pairwise.windows import Windows
from recsa.runtime.compiled.arrays import ABSENT, Ints


class MotifStage:
    """One motif in the sequences that `matches` has: a stop at its starts and one at its ends."""

    def __init__(
        self, name: str, corpus: Corpus, matches: dict[int, Matches], algorithm: str
    ) -> None:
        self._name = name
        self._corpus = corpus
        self._matches = matches
        self._factory = ALGORITHMS["slp" if algorithm == "auto" else algorithm]
        self._plain = algorithm == "auto" and all(m.is_anchored for m in matches.values())
        if not self._plain:
            with located(name):
                check_live_states([found.live_count for found in matches.values()])
            self._windows = Windows(corpus, matches)
        self._starts = self._padded({k: found.starts for k, found in matches.items()})
        self._ends = self._padded({k: found.ends for k, found in matches.items()})

    @property
    def grid_size(self) -> int:
        """The most points that a pair can have at these two stops."""
        return int(self._starts.shape[1] ** 2 + self._ends.shape[1] ** 2)

    def stops(self, first: Ints, second: Ints) -> list[Stop]:
        starts = _trimmed(self._starts[first]), _trimmed(self._starts[second])
        ends = _trimmed(self._ends[first]), _trimmed(self._ends[second])
        if self._plain:
            return [Stop(*starts), Stop(*ends)]
        return [
            Stop(*starts, narrow=self._starts_of),
            Stop(*ends, cross=partial(self._cross, first, second)),
        ]

    def _padded(self, positions: dict[int, list[int]]) -> Ints:
        table = np.full((len(self._corpus.records), max(map(len, positions.values()))), ABSENT)
        for sequence, own in positions.items():
            table[sequence, : len(own)] = self._corpus.begins[sequence] + own
        return table

    def _cross(
        self, first: Ints, second: Ints, scored: ScoredText, starts: Grid, ends: Grid
    ) -> None:
        with located(self._name):
            cross_motif(self._windows, self._factory, first, second, scored, starts, ends)

    def _starts_of(self, starts: Ints, chosen_ends: Ints) -> Ints:
        ends, inverse = np.unique(chosen_ends[:, 0], return_inverse=True)
        sequences = np.searchsorted(self._corpus.begins, ends, side="right") - 1
        valid = np.zeros((len(ends), starts.shape[1]), bool)
        for row, end, sequence in zip(valid, ends, sequences, strict=True):
            begin = self._corpus.begins[sequence]
            own = self._matches[sequence].starts_of(int(end - begin))
            row[self._windows.start_line[begin + own]] = True
        return np.where(valid[inverse], starts, ABSENT)


def best_occurrences(
    scored: ScoredText, corpus: Corpus, stages: Sequence[MotifStage], first: Ints, second: Ints
) -> Ints:
    """Each pair's best points."""
    begin, end = stops_at(corpus.corners(first, second))
    inner = [stop for stage in stages for stop in stage.stops(first, second)]
    return best_points(scored, [begin, *inner, end], corpus.mode == "local")[1]


def _trimmed(lines: Ints) -> Ints:
    return lines[:, : np.count_nonzero((lines != ABSENT).any(axis=0))]
