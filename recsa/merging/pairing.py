"""Compares, merges and combines subalignments one call at a time, for steps that Python leads."""

from collections.abc import Iterable

import numpy as np

from recsa.compiled.arrays import ABSENT, Ints
from recsa.merging.constants import GAP_COST
from recsa.merging.kernels.apart import best_merge
from recsa.merging.kernels.groups import Aligner
from recsa.merging.kernels.merges import Merge
from recsa.posteriors.kernels.bands import make_band
from recsa.posteriors.kernels.comparing import posteriors
from recsa.posteriors.kernels.sparse import Sparse
from recsa.posteriors.kernels.subalignments import FIELDS, NO_CONTEXT, Subalignment, add_part


def compare(
    aligner: Aligner, rows: Subalignment, columns: Subalignment, *, typical: bool = False
) -> Sparse:
    """Their `posteriors`."""
    return posteriors(aligner.model, aligner.offsets, rows, columns, typical)[0]


def merge_by(
    aligner: Aligner,
    scores: Sparse,
    rows: Subalignment,
    columns: Subalignment,
    gap_cost: float = GAP_COST,
) -> Merge:
    """The best by these scores that keeps every constraint."""
    sizes = len(rows.counts), len(columns.counts)
    band = make_band(rows.marks, columns.marks, aligner.offsets, *sizes)
    return best_merge(scores, band, rows.counts, columns.counts, aligner.apart, gap_cost)


def combine(
    aligner: Aligner, parts: Iterable[tuple[Subalignment, Ints]], width: int
) -> Subalignment:
    """The subalignment of `parts`, each given with the columns that it goes to."""
    counts, marks = np.zeros((width, FIELDS), np.float32), np.full(aligner.offsets[-1], ABSENT)
    whole = Subalignment(counts, marks, NO_CONTEXT)
    for part, to in parts:
        add_part(whole, part, to, aligner.offsets)
    return whole
