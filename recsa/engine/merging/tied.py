"""Makes one alignment of two that have rows in common."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from recsa.core.rows import as_matrix, columns_of
from recsa.core.scoring import Scoring
from recsa.core.sequences import GAP, Record, codes_of
from recsa.engine.merging.constants import MOST_IN_A_PART
from recsa.engine.merging.kernels.groups import NONE_APART, Aligner
from recsa.engine.merging.pairing import compare, merge_by
from recsa.engine.posteriors.kernels.subalignments import (
    FIELDS,
    NO_MARKS,
    PLAIN,
    Subalignment,
    add_sequence,
)
from recsa.engine.posteriors.model import model_for
from recsa.runtime.compiled.arrays import Ints

Ties = set[tuple[int, int]]
"""The columns of two alignments that have to be one."""


def with_tie(ties: Ties, ours: str, theirs: str) -> Ties | None:
    """With those of one more sequence's two rows; None, if they contradict the earlier ones."""
    more = ties.union(zip(columns_of(ours).tolist(), columns_of(theirs).tolist(), strict=True))
    return more if all(a < c and b < d for (a, b), (c, d) in pairwise(sorted(more))) else None


def tied_rows(
    first: Sequence[str], second: Sequence[str], ties: Ties, scoring: Scoring
) -> list[str]:
    """The rows of both. Between two ties, their other columns are aligned with each other."""
    records = [Record("", row.replace(GAP, "")) for row in first[:MOST_IN_A_PART]]
    aligner = Aligner(model_for(scoring, records), PLAIN, NONE_APART)
    widths = len(first[0]), len(second[0])
    ours, theirs, width = np.empty(widths[0] + 1, np.int64), np.empty(widths[1] + 1, np.int64), 0
    for (a, b), (c, d) in pairwise([(-1, -1), *sorted(ties), widths]):
        x, y = np.arange(c - a - 1), np.arange(d - b - 1)
        if len(x) and len(y):
            rows, columns = _between(first, a + 1, c), _between(second, b + 1, d)
            x, y, _ = merge_by(aligner, compare(aligner, rows, columns), rows, columns)
        ours[a + 1 : c], theirs[b + 1 : d] = width + x, width + y
        ours[c] = theirs[d] = width + max(x.max(initial=-1), y.max(initial=-1)) + 1
        width = int(ours[c]) + 1
    return _spread(first, ours[:-1], width - 1) + _spread(second, theirs[:-1], width - 1)


def _between(rows: Sequence[str], start: int, stop: int) -> Subalignment:
    """Of a sample of the rows that have residues there."""
    parts = [part for row in rows if (part := row[start:stop]).strip(GAP)]
    counts = np.zeros((stop - start, FIELDS), np.float32)
    for part in parts[:: len(parts) // MOST_IN_A_PART + 1]:
        codes = np.frombuffer(bytearray(codes_of(part.replace(GAP, ""))), np.uint8)
        add_sequence(counts, codes, columns_of(part), 1.0)
    return Subalignment(counts, NO_MARKS)


def _spread(rows: Sequence[str], columns: Ints, width: int) -> list[str]:
    matrix = np.full((len(rows), width), ord(GAP), np.uint8)
    matrix[:, columns] = as_matrix(rows)
    return [row.tobytes().decode() for row in matrix]
