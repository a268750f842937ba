"""Pairwise alignments: one at a time, and all pairs of a set in compact arrays."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from recsa.core.members import Sequences
from recsa.core.rows import columns_of
from recsa.core.sequences import GAP, Record, Span
from recsa.engine.pairwise.corpus import concatenate
from recsa.engine.pairwise.kernels.agreement import measure_identities
from recsa.engine.pairwise.kernels.layout import STATE_BITS, STATE_MASK, E, F, M
from recsa.engine.pairwise.paths import Paths, gather_paths
from recsa.runtime.compiled.arrays import ABSENT, Ints

if TYPE_CHECKING:
    from pandas import DataFrame

_OPERATIONS = {M: "M", E: "D", F: "I"}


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


def partners_in(pair: PairAlignment, length: int) -> Ints:
    """For each of the first's `length` residues, its partner in the second, or `ABSENT`."""
    theirs, columns = np.full(len(pair.rows[1]), ABSENT), columns_of(pair.rows[1])
    theirs[columns] = np.arange(*pair.extent[1])
    partners = np.full(length, ABSENT)
    partners[slice(*pair.extent[0])] = theirs[columns_of(pair.rows[0])]
    return partners


def all_pairs(size: int) -> tuple[Ints, Ints]:
    """The pairs i < j, by i and then by j."""
    first, second = (np.arange(size)[:, None] < np.arange(size)).nonzero()
    return first, second


@dataclass(frozen=True, eq=False, repr=False)
class PairTable:
    """The alignments of some pairs, with ``first < second``, by `first` and then by `second`."""

    records: Sequence[Record]
    first: Ints
    second: Ints
    points: Ints
    """(pairs, P, 2) as in `Solution`; `ABSENT` for a motif that does not bind the pair."""
    by_automata: NDArray[np.bool_]
    paths: Paths
    scale: int
    """What `paths.scores` are to be divided by."""

    @cached_property
    def identities(self) -> NDArray[np.float64]:
        """For each pair, the share of its aligned residues that are equal."""
        text, begins = concatenate(self.records)
        origins = np.ascontiguousarray(
            begins[np.column_stack([self.first, self.second])] + self.points[:, 0]
        )
        identities = np.empty(len(origins))
        measure_identities(text, origins, self.paths.bounds, self.paths.runs, identities)
        return identities

    @cached_property
    def aligned_residues(self) -> Ints:
        """For each pair, the columns that have two residues."""
        runs, bounds = self.paths.runs, self.paths.bounds
        lengths = np.where(runs & STATE_MASK == M, runs >> STATE_BITS, 0)
        totals = np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])
        return totals[bounds[:, 1]] - totals[bounds[:, 0]]

    def median_identity(self) -> float:
        """A pair counts by its aligned residues, as fragments need not overlap."""
        if not len(self.first):
            return 0.0
        order = np.argsort(self.identities, kind="stable")
        weights = np.cumsum(self.aligned_residues[order])
        return float(self.identities[order[weights.searchsorted(weights[-1] / 2)]])

    def among(self, sequences: Ints) -> "PairTable":
        """The pairs of these sequences, which ascend, as if there were no others."""
        number = np.full(len(self.records), ABSENT)
        number[sequences] = np.arange(len(sequences))
        first, second = number[self.first], number[self.second]
        kept = (first != ABSENT) & (second != ABSENT)
        return PairTable(
            Sequences.of(self.records).among(sequences),
            first[kept],
            second[kept],
            self.points[kept],
            self.by_automata[kept],
            Paths(self.paths.scores[kept], self.paths.bounds[kept], self.paths.runs),
            self.scale,
        )

    @cached_property
    def _keys(self) -> Ints:
        return self.first * len(self.records) + self.second

    def index(self, i: Ints | int, j: Ints | int) -> Any:
        """Where the pairs i < j stand in the table, which must have them."""
        return self._keys.searchsorted(i * len(self.records) + j)

    def score(self, index: int) -> float:
        return self.paths.score(index, self.scale)

    def cigar(self, index: int) -> str:
        return "".join(f"{length}{_OPERATIONS[state]}" for state, length in self.paths.steps(index))

    def alignment(self, i: int, j: int) -> PairAlignment:
        index, records = self.index(i, j), (self.records[i], self.records[j])
        return spell_out(records, self.points[index].tolist(), self.paths, index, self.scale)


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

    def to_frame(self) -> "DataFrame":
        """A row for each pair: `i`, `j`, the names, and the `score`, `identity` and `cigar`."""
        import pandas as pd

        table = self._table
        names, pairs = np.array([record.name for record in table.records]), range(len(self))
        return pd.DataFrame(
            {
                "i": table.first,
                "j": table.second,
                "sequence_a": names[table.first],
                "sequence_b": names[table.second],
                "score": list(map(table.score, pairs)),
                "identity": table.identities,
                "cigar": list(map(table.cigar, pairs)),
            }
        )

    def __repr__(self) -> str:
        return f"<PairAlignments of {len(self._table.records)} sequences>"


def spell_out(
    records: Sequence[Record], points: list[list[int]], paths: Paths, index: int, scale: int
) -> PairAlignment:
    """The alignment of two records along the path `index`, which runs through `points`."""
    begin, *inner, end = points
    runs = paths.steps(index)
    rows = (
        _gapped(records[0].residues, begin[0], runs, F),
        _gapped(records[1].residues, begin[1], runs, E),
    )
    edges = zip(inner[::2], inner[1::2], strict=True)
    spans = tuple(_spans(start, stop) for start, stop in edges if start[0] != ABSENT)
    return PairAlignment(paths.score(index, scale), rows, spans, _spans(begin, end))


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


def joined(parts: Sequence[PairTable]) -> PairTable:
    """One table from consecutive parts of it."""
    fields = ("first", "second", "points", "by_automata")
    arrays: dict[str, Any] = {x: np.concatenate([getattr(p, x) for p in parts]) for x in fields}
    size = len(arrays["first"])
    indices = np.split(np.arange(size), np.cumsum([len(part.first) for part in parts])[:-1])
    paths = gather_paths([(own, p.paths) for own, p in zip(indices, parts, strict=True)], size)
    return replace(parts[0], paths=paths, **arrays)
