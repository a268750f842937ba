"""Pairwise alignments: one at a time, and all pairs of a set in compact arrays."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from recsa.kernels.layout import ABSENT, STATE_BITS, E, F, Ints
from recsa.pairwise.paths import Paths
from recsa.sequences import GAP, Record, Span


@dataclass(frozen=True)
class PairAlignment:
    """An optimal alignment of two sequences. Spans are 0-based and half-open."""

    score: float
    rows: tuple[str, str]
    """The gapped sequences; in local mode, their aligned parts."""
    spans: tuple[tuple[Span, Span], ...]
    """For each motif, the occurrence bound in the first sequence and that in the second."""
    extent: tuple[Span, Span]
    """The part of each sequence that `rows` holds."""


@dataclass(frozen=True, eq=False, repr=False)
class PairTable:
    """The alignments of all pairs i < j, in the order (0, 1), (0, 2), ... (1, 2), ..."""

    records: Sequence[Record]
    points: Ints
    """(pairs, P, 2) as in `Solution`; `ABSENT` for a motif that does not bind the pair."""
    by_automata: NDArray[np.bool_]
    paths: Paths
    scale: int
    """What `paths.scores` are to be divided by."""

    def index(self, i: int, j: int) -> int:
        return i * (2 * len(self.records) - i - 3) // 2 + j - 1

    def score(self, index: int) -> float:
        score = int(self.paths.scores[index])
        return score if self.scale == 1 else score / self.scale

    def runs(self, index: int) -> list[tuple[int, int]]:
        """The state and length of each run of like columns."""
        begin, end = self.paths.bounds[index].tolist()
        runs = self.paths.runs[begin:end].tolist()
        return [(run & (1 << STATE_BITS) - 1, run >> STATE_BITS) for run in runs]

    def alignment(self, i: int, j: int) -> PairAlignment:
        index = self.index(i, j)
        begin, *inner, end = self.points[index].tolist()
        runs = self.runs(index)
        rows = (
            _gapped(self.records[i].residues, begin[0], runs, F),
            _gapped(self.records[j].residues, begin[1], runs, E),
        )
        edges = zip(inner[::2], inner[1::2], strict=True)
        spans = tuple(_spans(start, stop) for start, stop in edges if start[0] != ABSENT)
        return PairAlignment(self.score(index), rows, spans, _spans(begin, end))


class PairAlignments(Mapping[tuple[int, int], PairAlignment]):
    """Maps (i, j) with i < j to a `PairAlignment`, whose rows are spelled out on access."""

    def __init__(self, table: PairTable) -> None:
        self._table = table

    def __getitem__(self, pair: tuple[int, int]) -> PairAlignment:
        match pair:
            case (i, j) if 0 <= i < j < len(self._table.records):
                return self._table.alignment(i, j)
        raise KeyError(pair)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return combinations(range(len(self._table.records)), 2)

    def __len__(self) -> int:
        return len(self._table.points)

    def __repr__(self) -> str:
        return f"<PairAlignments of {len(self._table.records)} sequences>"


def _spans(start: list[int], end: list[int]) -> tuple[Span, Span]:
    return (start[0], end[0]), (start[1], end[1])


def _gapped(residues: str, at: int, runs: list[tuple[int, int]], gap_state: int) -> str:
    pieces = []
    for state, length in runs:
        if state == gap_state:
            pieces.append(GAP * length)
        else:
            pieces.append(residues[at : at + length])
            at += length
    return "".join(pieces)
