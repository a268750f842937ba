"""Aligns two subalignments so that every constraint is kept."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import ABSENT, Flags, Floats, Ints
from recsa.constraints.labels import NO_LABELS
from recsa.multiple.apart import merge_apart
from recsa.multiple.cores import Core, whole_posteriors
from recsa.multiple.kernels.bands import add_marks, make_band
from recsa.multiple.kernels.chaining import GAP_COST, Merge, best_merge
from recsa.multiple.kernels.counts import FIELDS, LABEL, add_counts
from recsa.multiple.kernels.sparse import Sparse
from recsa.multiple.model import Counted, Model
from recsa.multiple.pieces import posteriors_in_pieces
from recsa.sizes import MOST_MERGE_CELLS


class Subalignment(NamedTuple):
    counts: Floats
    marks: Ints


class Aligner:
    def __init__(self, model: Model, offsets: Ints, apart: Flags = NO_LABELS.apart) -> None:
        self.model = model
        self.offsets = offsets
        self.apart = apart if apart.any() else None
        """As `Labels` has it, if any domains are apart."""
        self._unmarked = np.full(offsets[-1], ABSENT)

    def band(self, rows: Subalignment, columns: Subalignment) -> Ints:
        sizes = len(rows.counts), len(columns.counts)
        return make_band(rows.marks, columns.marks, self.offsets, *sizes)

    def align(self, rows: Subalignment, columns: Subalignment) -> Merge:
        """The merge with the most columns expected to be right."""
        labels = rows.counts[:, LABEL], columns.counts[:, LABEL]
        return self.merge(self.posteriors(rows, columns), self.band(rows, columns), *labels)

    def merge(self, scores: Sparse, band: Ints, rows: Floats, columns: Floats) -> Merge:
        """The best by these scores, for two subalignments whose columns have these labels."""

        def best_in(own: Ints) -> Merge:
            return Merge(*best_merge(scores, own, len(columns), GAP_COST))

        if self.apart is None:
            return best_in(band)
        return merge_apart(best_in, band, rows, columns, self.apart)

    def posteriors(self, rows: Subalignment, columns: Subalignment) -> Sparse:
        return self.between(Core.of(*rows), Core.of(*columns))

    def between(self, rows: Core, columns: Core, *, typical: bool = False) -> Sparse:
        """The posteriors of the subalignments that have these cores. See `Model` for `typical`."""
        sizes = len(rows.columns), len(columns.columns)
        band = make_band(rows.marks, columns.marks, self.offsets, *sizes)
        found = self._table(rows.counted, columns.counted, band, typical)
        return whole_posteriors(found, rows, columns, self._free_table)

    def combine(self, parts: Iterable[tuple[Subalignment, Ints]], width: int) -> Subalignment:
        """The subalignment of `parts`, each given with the columns that its own stand in."""
        whole = Subalignment(np.zeros((width, FIELDS), np.float32), self._unmarked.copy())
        for part, to in parts:
            add_counts(whole.counts, part.counts, to)
            if len(whole.marks):
                add_marks(whole.marks, part.marks, to, self.offsets)
        return whole

    def _free_table(self, rows: Floats, columns: Floats) -> Sparse:
        band = make_band(self._unmarked, self._unmarked, self.offsets, len(rows), len(columns))
        return self._table(Counted(rows), Counted(columns), band, False)

    def _table(self, rows: Counted, columns: Counted, band: Ints, typical: bool) -> Sparse:
        if len(rows.counts) * len(columns.counts) <= MOST_MERGE_CELLS:
            return self.model.posteriors(rows, columns, band, typical=typical)

        def of_piece(some_rows: Floats, some_columns: Floats, own_band: Ints) -> Sparse:
            return self.model.posteriors(Counted(some_rows), Counted(some_columns), own_band)

        word = 2 * self.model.word
        return posteriors_in_pieces(of_piece, rows.counts, columns.counts, band, word)
