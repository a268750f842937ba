"""Aligns two subalignments so that every constraint is kept."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import ABSENT, Floats, Ints
from recsa.multiple.kernels.bands import add_marks, make_band
from recsa.multiple.kernels.chaining import best_merge
from recsa.multiple.kernels.counts import FIELDS, add_counts
from recsa.multiple.kernels.hmm import Side
from recsa.multiple.kernels.sparse import Sparse
from recsa.multiple.model import Model
from recsa.multiple.pieces import posteriors_in_pieces
from recsa.sizes import MOST_MERGE_CELLS


class Subalignment(NamedTuple):
    counts: Floats
    marks: Ints


class Merge(NamedTuple):
    """Where the columns of two subalignments go, and each new column's probability."""

    rows_to: Ints
    columns_to: Ints
    probabilities: Floats


class Aligner:
    def __init__(self, model: Model, offsets: Ints) -> None:
        self.model = model
        self.offsets = offsets
        self._unmarked = np.full(offsets[-1], ABSENT)

    def band(self, rows: Subalignment, columns: Subalignment) -> Ints:
        sizes = len(rows.counts), len(columns.counts)
        return make_band(rows.marks, columns.marks, self.offsets, *sizes)

    def align(self, rows: Subalignment, columns: Subalignment) -> Merge:
        """The merge with the most columns expected to be right."""
        band = self.band(rows, columns)
        return Merge(*best_merge(self.posteriors(rows, columns, band), band, len(columns.counts)))

    def posteriors(
        self,
        rows: Subalignment,
        columns: Subalignment,
        band: Ints,
        sides: tuple[Side, Side] | None = None,
    ) -> Sparse:
        if len(rows.counts) * len(columns.counts) <= MOST_MERGE_CELLS:
            return self.model.posteriors(rows.counts, columns.counts, band, sides)
        word = 2 * self.model.word
        return posteriors_in_pieces(self.model.posteriors, rows.counts, columns.counts, band, word)

    def combine(self, parts: Iterable[tuple[Subalignment, Ints]], width: int) -> Subalignment:
        """The subalignment of `parts`, each given with the columns that its own stand in."""
        whole = Subalignment(np.zeros((width, FIELDS), np.float32), self._unmarked.copy())
        for part, to in parts:
            add_counts(whole.counts, part.counts, to)
            if len(whole.marks):
                add_marks(whole.marks, part.marks, to, self.offsets)
        return whole
