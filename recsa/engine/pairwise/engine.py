"""Aligns a batch of pairs that are all bound by the same motifs."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from recsa.core.sequences import Record
from recsa.engine.motifs.matches import locate
from recsa.engine.motifs.targets import Target
from recsa.engine.pairwise.anchored import best_anchors
from recsa.engine.pairwise.automata import MotifStage, best_occurrences
from recsa.engine.pairwise.chains import Chains
from recsa.engine.pairwise.corpus import Corpus
from recsa.engine.pairwise.kernels.layout import ScoredText
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.packing import LANES, packing_order
from recsa.engine.pairwise.paths import Paths, gather_paths, trace
from recsa.engine.pairwise.routes import needs_automata
from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.parallel import in_parallel
from recsa.runtime.progress import counted

_CHUNK_JOBS = 1024
_CHUNK_GRID_POINTS = 2**21

Result = TypeVar("Result")


class Solution(NamedTuple):
    points: Ints
    """(pairs, P, 2): the path's start, each motif's start and end, and the path's end."""
    by_automata: NDArray[np.bool_]
    paths: Paths


def solve(
    records: Sequence[Record],
    targets: Sequence[Sequence[Target]],
    first: Ints,
    second: Ints,
    options: Options,
) -> Solution:
    """Align ``records[first[k]]`` with ``records[second[k]]`` for every k.

    `targets` has each record's list; all are equally long.
    """
    return _Batch(records, targets, first, second, options).solve()


def solve_through(
    records: Sequence[Record], points: Ints, first: Ints, second: Ints, options: Options
) -> Paths:
    """The best paths through given points (pairs, P, 2), of which the first is (0, 0)."""
    corpus = Corpus(records, options.scoring, options.mode)
    in_text = points + corpus.begins[np.array([first, second]).T][:, None]
    chunks = _Chunks(corpus, corpus.precisions(first, second, points.shape[1]), options.threads)
    parts = chunks.run(lambda scored, pairs: trace(scored, in_text[pairs]), packing_order(in_text))
    return gather_paths(parts, len(first))


class _Batch:
    def __init__(
        self,
        records: Sequence[Record],
        targets: Sequence[Sequence[Target]],
        first: Ints,
        second: Ints,
        options: Options,
    ) -> None:
        self.first, self.second, self.options = first, second, options
        self.names = [target.name for target in targets[0]]
        self.matches = cache(lambda sequence: locate(targets[sequence], records[sequence]))
        self.corpus = Corpus(records, options.scoring, options.mode)
        self.chains = Chains(self.corpus, targets)
        for unlisted in np.flatnonzero(self.chains.counts == 0).tolist():
            self.matches(unlisted)  # Raises for the first sequence that cannot meet the motifs.
        self.points = np.empty((len(first), 2 * len(self.names) + 2, 2), np.int64)
        precisions = self.corpus.precisions(first, second, self.points.shape[1])
        self.chunks = _Chunks(self.corpus, precisions, options.threads)

    def solve(self) -> Solution:
        first, second = self.first, self.second
        if self.options.algorithm == "auto":
            by_automata = needs_automata(self.corpus, self.matches, self.chains, first, second)
        else:
            by_automata = np.full(len(first), bool(self.names))
        if by_automata.any():
            self._place_by_automata(by_automata.nonzero()[0])
        self._place_by_anchors((~by_automata).nonzero()[0])
        parts = self.chunks.run(
            lambda scored, pairs: trace(scored, self.points[pairs]), packing_order(self.points)
        )
        points = self.points - self.corpus.begins[np.array([first, second]).T][:, None]
        return Solution(points, by_automata, gather_paths(parts, len(first)))

    def _place_by_anchors(self, pairs: Ints) -> None:
        first, second, chains = self.first, self.second, self.chains
        local = self.options.mode == "local"
        self.points[pairs] = chains.points(first[pairs], second[pairs])
        choices = chains.counts[first] * chains.counts[second]
        undecided = pairs if local else pairs[choices[pairs] > 1]
        if len(undecided):
            self._place(
                lambda scored, some: best_anchors(scored, chains, first[some], second[some], local),
                undecided,
                8 * _CHUNK_JOBS // int(choices[undecided].max()),
            )

    def _place_by_automata(self, pairs: Ints) -> None:
        first, second, corpus = self.first, self.second, self.corpus
        algorithm = self.options.algorithm
        involved = np.union1d(first[pairs], second[pairs]).tolist()
        stages = [
            MotifStage(name, corpus, {s: self.matches(s)[k] for s in involved}, algorithm)
            for k, name in enumerate(self.names)
        ]
        self._place(
            lambda scored, some: best_occurrences(
                scored, corpus, stages, first[some], second[some]
            ),
            pairs,
            _CHUNK_GRID_POINTS // sum(stage.grid_size for stage in stages),
        )

    def _place(self, find: Callable[[ScoredText, Ints], Ints], pairs: Ints, chunk: int) -> None:
        order = packing_order(self.corpus.corners(self.first[pairs], self.second[pairs]))
        for some, points in self.chunks.run(find, pairs[order], chunk):
            self.points[some] = points


class _Chunks(NamedTuple):
    corpus: Corpus
    precisions: Ints
    threads: int

    def run(
        self, work: Callable[[ScoredText, Ints], Result], pairs: Ints, chunk: int = _CHUNK_JOBS
    ) -> list[tuple[Ints, Result]]:
        """Apply `work` to `pairs` a chunk at a time, on as many threads as allowed."""
        tasks = list(self._chunks(pairs, chunk))
        done = in_parallel(lambda task: (task[1], work(*task)), tasks, self.threads)
        return list(counted(done, len(tasks), "aligning pairs"))

    def _chunks(self, pairs: Ints, most: int) -> Iterator[tuple[ScoredText, Ints]]:
        threads = self.threads
        share = len(pairs) if threads == 1 else len(pairs) // (24 * threads)
        size = max(min(most, _CHUNK_JOBS, share + LANES), 1)
        size -= size % LANES if size > LANES else 0
        precisions = self.precisions[pairs]
        for precision in sorted(set(precisions.tolist())):
            scored, alike = self.corpus.scored(precision), pairs[precisions == precision]
            for start in range(0, len(alike), size):
                yield scored, alike[start : start + size]
