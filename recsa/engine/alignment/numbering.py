"""The number that each residue of an alignment has in its protein."""

from collections import defaultdict

import numpy as np

from recsa.core.names import origin_of
from recsa.core.rows import columns_of
from recsa.core.sequences import Span
from recsa.engine.alignment.result import Alignment
from recsa.runtime.compiled.arrays import Ints


class Numbering:
    """Residues that were dropped count too, and a row NAME/START-END begins at START."""

    def __init__(self, alignment: Alignment) -> None:
        self._alignment = alignment
        self.dropped: dict[int, list[Span]] = defaultdict(list)
        index = {name: k for k, name in enumerate(alignment.names if alignment.dropped else ())}
        for stretch in alignment.dropped:
            self.dropped[index[stretch.sequence]].append(stretch.span)

    def first(self, k: int) -> int:
        name = self._alignment.names[k]
        return origin_of(name, self._length(k))[1] if "/" in name else 1

    def by_column(self, k: int) -> Ints:
        """0 at a gap."""
        row, positions = self._alignment.rows[k], np.arange(self._length(k))
        lost = [at for span in self.dropped.get(k, ()) for at in range(*span)]
        numbers = np.zeros(len(row), np.int64)
        numbers[columns_of(row)] = np.delete(positions, lost) + self.first(k)
        return numbers

    def columns(self, k: int) -> dict[int, int]:
        """By the position in the sequence as it was read, from 0."""
        numbers, first = self.by_column(k), self.first(k)
        filled = np.flatnonzero(numbers)
        return dict(zip((numbers[filled] - first).tolist(), filled.tolist(), strict=True))

    def _length(self, k: int) -> int:
        lost = sum(end - start for start, end in self.dropped.get(k, ()))
        return len(self._alignment.residue_confidence[k]) + lost


def reference_numbers(alignment: Alignment) -> list[int] | None:
    """For each column; 0 where the reference has a gap."""
    if alignment.reference is None:
        return None
    return list(Numbering(alignment).by_column(alignment.names.index(alignment.reference)).tolist())
