"""Sequences laid out for the kernels, and the narrowest integers their scores fit."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.core.members import Sequences
from recsa.core.scoring import Scoring, integer_scores
from recsa.core.sequences import ALPHABET, Record
from recsa.engine.pairwise.kernels.layout import CODES, SEPARATOR, ScoredText
from recsa.engine.pairwise.packing import LANES
from recsa.runtime.compiled.arrays import Ints

_TYPES = (np.int16, np.int32, np.int64)
_EIGHTHS = np.array([2 ** (np.iinfo(dtype).bits - 3) for dtype in _TYPES])


def concatenate(records: Sequence[Record]) -> tuple[NDArray[np.uint8], Ints]:
    """The kernels' text, and where each sequence begins in it, followed by its length."""
    sequences = Sequences.of(records)
    return sequences.text, sequences.bounds


class _Matrix(NamedTuple):
    values: Ints
    gains: Ints
    """The most that each letter can add to a path."""
    lowest: int
    highest: int


@lru_cache(maxsize=16)
def _padded(scoring: Scoring) -> _Matrix:
    values = np.full((CODES, CODES), -1)
    values[: len(ALPHABET), : len(ALPHABET)] = integer_scores(scoring).table.T
    gains = np.maximum(values, values.T).max(axis=0, initial=0)
    return _Matrix(values, gains, int(values.min()), int(gains.max()))


class Corpus:
    """Sequence k runs from position ``begins[k]`` to ``ends[k]`` of one text."""

    def __init__(self, records: Sequence[Record], scoring: Scoring, mode: str) -> None:
        self.records = records
        self.mode = mode
        self.text, bounds = concatenate(records)
        self.begins, self.ends = bounds[:-1], bounds[1:] - 1
        self.lengths = self.ends - self.begins
        self._scores = integer_scores(scoring)
        self._matrix = _padded(scoring)

    def precisions(self, first: Ints | int, second: Ints | int, points: int) -> Ints:
        """For each pair, the argument for `scored` under which no score can overflow.

        Take an eighth of a type's range as the unit. `dead` is -3 units. If no path gains 2
        units and gaps alone cost under 1 unit, then real scores lie in (-1, 2) and those derived
        from `dead` in (-4, -1): nothing wraps around and the two never meet.
        """
        matrix, scores = self._matrix, self._scores
        gains = np.add.reduceat(matrix.gains.take(self.text), self.begins)
        detours = (2 * points + 4) * (scores.gap_open + scores.gap_extend - matrix.lowest)
        loss = (self.lengths[first] + self.lengths[second]) * scores.gap_extend + detours + LANES
        gain = np.minimum(gains[first], gains[second]) + matrix.highest
        return _EIGHTHS.searchsorted(np.maximum(gain // 2, loss), side="right")

    def scored(self, precision: int) -> ScoredText:
        return ScoredText(
            self.text,
            self._matrix.values.astype(_TYPES[precision]),
            self._scores.gap_open,
            self._scores.gap_extend,
            self.mode == "semiglobal",
            -3 * int(_EIGHTHS[precision]),
        )

    def corners(self, first: Ints, second: Ints) -> Ints:
        """The first and last point of each pair's table: (pairs, 2, 2)."""
        pairs = np.array([first, second]).T
        return np.stack([self.begins[pairs], self.ends[pairs]], axis=1)


def gap_costs(scored: ScoredText, positions: Ints) -> tuple[Ints, Ints]:
    """What it costs to open and to extend a gap placed at each position."""
    at_an_end = (scored.text[positions - 1] == SEPARATOR) | (scored.text[positions] == SEPARATOR)
    charged = ~(at_an_end & scored.free_end_gaps)
    return charged * scored.gap_open, charged * scored.gap_extend
