"""The table of a family's pairwise alignments. It holds all that the merge needs."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from recsa.formats.tables import format_number, format_table, read_table
from recsa.kernels.layout import ABSENT, STATE_BITS, E, F, M
from recsa.pairwise.paths import Paths
from recsa.pairwise.results import PairTable
from recsa.sequences import Record
from recsa.textfiles import Source

_HEADER = (
    "sequence_a",
    "sequence_b",
    "score",
    "identity",
    "kernel",
    "constraints",
    "spans_a",
    "spans_b",
    "cigar",
)
_OPERATIONS = {M: "M", E: "D", F: "I"}
_STATES = {operation: state for state, operation in _OPERATIONS.items()}
_RUN = re.compile(r"(\d+)([MDI])")


def format_pairs(pairs: PairTable, constraints: Sequence[str]) -> Iterator[str]:
    return format_table(_HEADER, _rows(pairs, constraints))


def _rows(pairs: PairTable, constraints: Sequence[str]) -> Iterator[tuple[str, ...]]:
    for index, (i, j) in enumerate(zip(*pairs.sides, strict=True)):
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
            "".join(f"{length}{_OPERATIONS[state]}" for state, length in pairs.paths.steps(index)),
        )


def read_pairs(
    path: Source, records: Sequence[Record], constraints: Sequence[str], scale: int
) -> PairTable:
    """Read back what `format_pairs` wrote for these sequences and constraints."""
    index = {record.name: k for k, record in enumerate(records)}
    place = {name: 2 * k + 1 for k, name in enumerate(constraints)}
    rows = list(read_table(path))
    partners = np.zeros(len(records), np.int64)
    points = np.full((len(rows), 2 * len(constraints) + 2, 2), ABSENT)
    runs: list[int] = []
    ends = [0]
    for own, row in zip(points, rows, strict=True):
        for side, letter in enumerate("ab"):
            sequence = index[row[f"sequence_{letter}"]]
            partners[sequence] += 1
            own[0, side], own[-1, side] = 0, len(records[sequence])
            spans = row[f"spans_{letter}"].split()
            for name, span in zip(row["constraints"].split(), spans, strict=True):
                start, end = map(int, span.split("-"))
                own[place[name], side], own[place[name] + 1, side] = start - 1, end
        runs += [int(n) << STATE_BITS | _STATES[op] for n, op in _RUN.findall(row["cigar"])]
        ends.append(len(runs))
    scores = np.array([round(float(row["score"]) * scale) for row in rows], np.int64)
    bounds = np.column_stack([ends[:-1], ends[1:]]).astype(np.int64)
    paths = Paths(scores, bounds, np.array(runs, np.uint32))
    by_automata = np.array([row["kernel"] == "slp" for row in rows], bool)
    return PairTable(records, partners == len(records) - 1, points, by_automata, paths, scale)
