"""How conserved each of the reference's residues is."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from recsa.core.rows import columns_of
from recsa.engine.alignment.columns import Columns
from recsa.engine.alignment.numbering import Numbering
from recsa.engine.alignment.result import Alignment
from recsa.runtime.compiled.arrays import Ints

CONSERVATION_COLUMNS = (
    *("position", "residue", "column", "score", "grade"),
    *("gaps", "confidence", "residues"),
)
GRADES = 9
_FEWEST_SEQUENCES = 6
"""With fewer, a free position is often unchanged by chance. ConSurf too doubts such grades."""


def grades_of(scores: NDArray[np.float64], references_columns: Ints) -> Ints:
    """In equal steps from the reference's lowest score to its highest."""
    own = scores[references_columns]
    if not len(own) or not (extent := np.ptp(own)):
        return np.full(len(scores), GRADES)
    steps = (GRADES * (scores - own.min()) / extent).round(6)
    return np.asarray(np.floor(steps).astype(np.int64).clip(0, GRADES - 1) + 1)


class Conservation:
    """Where there is no reference, the first sequence stands in."""

    def __init__(self, alignment: Alignment, columns: Columns) -> None:
        self._alignment, self._columns = alignment, columns
        self._reference = alignment.names.index(alignment.reference) if alignment.reference else 0
        self._own = columns_of(alignment.rows[self._reference])
        self.scores = columns.conservation
        self.grades = grades_of(self.scores, self._own)
        """Both are by column."""

    @property
    def caveat(self) -> str:
        if (count := len(self._columns.distinct)) >= _FEWEST_SEQUENCES:
            return ""
        return f"conservation says little with only {count} distinct sequence{'s' * (count > 1)}"

    def shares(self, column: int) -> list[tuple[str, float]]:
        """Of the column's residues, the commonest first."""
        counts = self._columns.counts[column]
        letters = counts.nonzero()[0].tolist()
        seen = sorted(zip(counts[letters].tolist(), letters, strict=True), key=lambda x: -x[0])
        total = sum(count for count, _ in seen)
        return [(chr(letter), count / total) for count, letter in seen]

    def rows(self) -> Iterator[tuple[object, ...]]:
        """The cells under `CONSERVATION_COLUMNS`."""
        numbers = Numbering(self._alignment).by_column(self._reference)
        row, confidence = self._alignment.rows[self._reference], self._alignment.column_confidence
        for at in self._own.tolist():
            place = numbers[at], row[at].upper(), at + 1
            score, gaps = float(self.scores[at]), round(1 - float(self._columns.filled[at]), 4)
            seen = ",".join(f"{letter}:{share:.3g}" for letter, share in self.shares(at))
            yield *place, score, int(self.grades[at]), gaps, round(float(confidence[at]), 2), seen
