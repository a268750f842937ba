"""The table of a family's pairwise alignments."""

from collections.abc import Iterator, Sequence

from recsa.engine.pairwise.results import PairTable
from recsa.io.tables import format_number, format_table
from recsa.runtime.compiled.arrays import ABSENT

_HEADER = (
    *("sequence_a", "sequence_b", "score", "identity", "kernel"),
    *("constraints", "spans_a", "spans_b", "cigar"),
)


def format_pairs(pairs: PairTable, constraints: Sequence[str]) -> Iterator[str]:
    return format_table(_HEADER, _rows(pairs, constraints))


def _rows(pairs: PairTable, constraints: Sequence[str]) -> Iterator[tuple[str, ...]]:
    for index, (i, j) in enumerate(zip(pairs.first.tolist(), pairs.second.tolist(), strict=True)):
        edges = pairs.points[index, 1:-1].reshape(-1, 2, 2).tolist()
        bound = {name: e for name, e in zip(constraints, edges, strict=True) if e[0][0] != ABSENT}
        yield (
            pairs.records[i].name,
            pairs.records[j].name,
            format_number(pairs.score(index)),
            f"{pairs.identities[index]:.4f}",
            "slp" if pairs.by_automata[index] else "simd",
            " ".join(bound),
            *(" ".join(f"{s[k] + 1}-{e[k]}" for s, e in bound.values()) for k in (0, 1)),
            pairs.cigar(index),
        )
