"""Sequences laid out for the kernels, and the narrowest integers their scores fit."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from recsa.kernels.layout import CODES, SEPARATOR, Ints, Model
from recsa.scoring import Scoring, integer_scores
from recsa.sequences import ALPHABET, Record

_TYPES = (np.int16, np.int32, np.int64)
_EIGHTHS = np.array([2 ** (np.iinfo(dtype).bits - 3) for dtype in _TYPES])


def concatenate(records: Sequence[Record]) -> tuple[NDArray[np.uint8], Ints]:
    """The kernels' text, and where each sequence begins in it, followed by its length."""
    text = bytearray([SEPARATOR]).join([b"", *(record.codes for record in records), b""])
    begins = accumulate((len(record) + 1 for record in records), initial=1)
    return np.frombuffer(text, np.uint8), np.array([*begins])


class Corpus:
    """Sequence k runs from position ``begins[k]`` to ``ends[k]`` of one text."""

    def __init__(self, records: Sequence[Record], scoring: Scoring, mode: str) -> None:
        self.records = records
        self.mode = mode
        self.text, bounds = concatenate(records)
        self.begins, self.ends = bounds[:-1], bounds[1:] - 1
        self.lengths = self.ends - self.begins
        self._scores = integer_scores(scoring)
        self._matrix = np.full((CODES, CODES), -1)
        self._matrix[: len(ALPHABET), : len(ALPHABET)] = self._scores.table.T

    def precisions(self, first: Ints, second: Ints, points: int) -> Ints:
        """For each pair, the argument for `model` under which no score can overflow.

        Take an eighth of a type's range as the unit. `dead` is -3 units. If no path gains 2
        units and gaps alone cost under 1 unit, then real scores lie in (-1, 2) and those derived
        from `dead` in (-4, -1): nothing wraps around and the two never meet.
        """
        best = np.maximum(self._matrix, self._matrix.T).max(axis=0, initial=0)
        gains = np.add.reduceat(best[self.text], self.begins)
        scores = self._scores
        detours = (2 * points + 4) * (scores.gap_open + scores.gap_extend - self._matrix.min())
        loss = (self.lengths[first] + self.lengths[second]) * scores.gap_extend + detours
        gain = np.minimum(gains[first], gains[second]) + best.max()
        return np.searchsorted(_EIGHTHS, np.maximum(gain // 2, loss), side="right")

    def model(self, precision: int) -> Model:
        return Model(
            self.text,
            self._matrix.astype(_TYPES[precision]),
            self._scores.gap_open,
            self._scores.gap_extend,
            self.mode == "semiglobal",
            -3 * int(_EIGHTHS[precision]),
        )

    def corners(self, first: Ints, second: Ints) -> Ints:
        """The first and last point of each pair's table: (pairs, 2, 2)."""
        pairs = np.array([first, second]).T
        return np.stack([self.begins[pairs], self.ends[pairs]], axis=1)


def gap_costs(model: Model, positions: Ints) -> tuple[Ints, Ints]:
    """What it costs to open and to extend a gap placed at each position."""
    at_an_end = (model.text[positions - 1] == SEPARATOR) | (model.text[positions] == SEPARATOR)
    charged = ~(at_an_end & model.free_end_gaps)
    return charged * model.gap_open, charged * model.gap_extend
