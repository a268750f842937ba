"""The number that each residue of an alignment has in its protein."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from recsa.core.names import origin_of
from recsa.core.rows import columns_of
from recsa.core.sequences import NO_NUMBER, Number, Span
from recsa.engine.alignment.result import Alignment
from recsa.runtime.compiled.arrays import ABSENT, Ints


class Numbering:
    """Residues that were dropped count too, and a row NAME/START-END begins at START.

    A residue's *position* is its place in the sequence as that was read, from 0.
    """

    def __init__(self, alignment: Alignment) -> None:
        self._alignment = alignment
        self.dropped: dict[int, list[Span]] = defaultdict(list)
        index = {name: k for k, name in enumerate(alignment.names if alignment.dropped else ())}
        for stretch in (x for x in alignment.dropped if x.sequence in index):
            self.dropped[index[stretch.sequence]].append(stretch.span)

    def numbers(self, k: int) -> Sequence[Number]:
        """By position."""
        name, length = self._alignment.names[k], self._length(k)
        first = origin_of(name, length)[1] if "/" in name else 1
        return self._alignment.numbers.get(name) or range(first, first + length)

    def positions(self, k: int) -> Ints:
        """By column; `ABSENT` at a gap."""
        row = self._alignment.rows[k]
        lost = [at for span in self.dropped.get(k, ()) for at in range(*span)]
        positions = np.full(len(row), ABSENT, np.int64)
        positions[columns_of(row)] = np.delete(np.arange(self._length(k)), lost)
        return positions

    def by_column(self, k: int) -> list[Number]:
        numbers = self.numbers(k)
        return [NO_NUMBER if at == ABSENT else numbers[at] for at in self.positions(k).tolist()]

    def columns(self, k: int) -> dict[int, int]:
        """By position."""
        return {at: column for column, at in enumerate(self.positions(k).tolist()) if at != ABSENT}

    def _length(self, k: int) -> int:
        lost = sum(end - start for start, end in self.dropped.get(k, ()))
        return len(self._alignment.residue_confidence[k]) + lost


def reference_numbers(alignment: Alignment) -> list[Number] | None:
    """For each column; `NO_NUMBER` where the reference has a gap."""
    if alignment.reference is None:
        return None
    return Numbering(alignment).by_column(alignment.names.index(alignment.reference))
