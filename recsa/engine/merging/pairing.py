"""Compares, merges and combines subalignments one call at a time, for steps that Python leads."""

from collections.abc import Iterable

import numpy as np

from recsa.engine.merging.constants import GAP_COST
from recsa.engine.merging.kernels.apart import best_merge
from recsa.engine.merging.kernels.groups import Aligner
from recsa.engine.merging.kernels.merges import Merge
from recsa.engine.posteriors.kernels.bands import make_band
from recsa.engine.posteriors.kernels.comparing import posteriors
from recsa.engine.posteriors.kernels.sparse import Sparse
from recsa.engine.posteriors.kernels.subalignments import Subalignment, add_part
from recsa.runtime.compiled.arrays import ABSENT, Ints


def compare(
    aligner: Aligner, rows: Subalignment, columns: Subalignment, *, typical: bool = False
) -> Sparse:
    """Their `posteriors`."""
    return posteriors(aligner.model, aligner.layout, rows, columns, typical)[0]


def merge_by(
    aligner: Aligner,
    scores: Sparse,
    rows: Subalignment,
    columns: Subalignment,
    gap_cost: float = GAP_COST,
) -> Merge:
    """The best by these scores that keeps every constraint."""
    sizes = len(rows.counts), len(columns.counts)
    band = make_band(rows.marks, columns.marks, aligner.layout.offsets, *sizes)
    return best_merge(scores, band, rows.counts, columns.counts, aligner.apart, gap_cost)


def combine(
    aligner: Aligner, parts: Iterable[tuple[Subalignment, Ints]], width: int
) -> Subalignment:
    """The subalignment of `parts`, each given with the columns that it goes to."""
    layout = aligner.layout
    counts = np.zeros((width, layout.fields), np.float32)
    whole = Subalignment(counts, np.full(layout.offsets[-1], ABSENT))
    for part, to in parts:
        add_part(whole, part, to, layout)
    return whole
