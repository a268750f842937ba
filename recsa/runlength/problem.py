"""Two sequences and their scores, as the kernels take them."""

import math
from collections.abc import Mapping
from fractions import Fraction
from numbers import Real

import numpy as np

from recsa.core.choices import LARGEST_SCORE
from recsa.core.errors import RecsaError
from recsa.core.scoring import Scoring, check_scorable, integer_scores
from recsa.core.sequences import ALPHABET, Record
from recsa.runlength.encoding import Runs
from recsa.runlength.kernels.strips import Plain
from recsa.runtime.compiled.arrays import Ints

MAX_EXPANDED = 2**24

GapCosts = Mapping[str, float] | None

_CODES = np.array([ALPHABET.find(chr(k).upper()) for k in range(128)])


class Problem:
    """`swapped` says that b is taken as runs and a is expanded. By default the cheaper way wins."""

    def __init__(
        self, a: Runs, b: Runs, scoring: Scoring, gap_costs: GapCosts, swapped: bool | None = None
    ) -> None:
        if scoring.gap_open != scoring.gap_extend:
            raise RecsaError(
                f"affine gaps (open {scoring.gap_open:g}, extend {scoring.gap_extend:g}) are"
                " refused: a run is crossed in one step only if a gap's cost is the sum of its"
                " letters' costs. Make the two equal"
            )
        for name, side in (("the letters of sequence a", a), ("the letters of sequence b", b)):
            check_scorable(scoring, [side.record(name)])
        self.swapped = _cost(b, a) < _cost(a, b) if swapped is None else swapped
        self.kept, other = (b, a) if self.swapped else (a, b)
        if other.length > MAX_EXPANDED:
            raise RecsaError(
                f"one side has to be expanded, and can have at most {MAX_EXPANDED:,} letters"
            )
        table, self._gaps, self.scale = _scores(scoring, gap_costs or {})
        if (a.length + b.length + 1) * (
            int(abs(table).max()) + 3 * int(abs(self._gaps).max())
        ) >= 2**60:
            raise RecsaError("the sequences are so long that their scores would overflow")
        self._table = table.T if self.swapped else table
        self.expanded = other.letters.repeat(other.counts)
        codes = _CODES[self.kept.letters]
        self.runs = np.column_stack([codes, self.kept.counts, self._gaps[codes]])

    def plain(self, start: int = 0, stop: int | None = None, step: int = 1) -> Plain:
        """A part of the expanded side, forwards or backwards."""
        codes = _CODES[self.expanded[start:stop][::step]]
        used = np.bincount(codes, minlength=len(ALPHABET)) > 0
        gains = np.ascontiguousarray((self._table - self._gaps)[:, used])
        letters = (used.cumsum() - 1).astype(np.uint8)[codes]
        return Plain(letters, gains, np.concatenate([[0], self._gaps[codes].cumsum()]))

    def unscaled(self, score: int) -> float:
        return int(score) if self.scale == 1 else int(score) / self.scale


def _cost(kept: Runs, expanded: Runs) -> tuple[bool, int]:
    return expanded.length > MAX_EXPANDED, (len(kept.counts) + 1) * (expanded.length + 1)


def _scores(scoring: Scoring, gap_costs: Mapping[str, float]) -> tuple[Ints, Ints, int]:
    """The table and each letter's score against a gap, as whole multiples of one over the scale."""
    scores = integer_scores(scoring)
    own: dict[int, Fraction] = {}
    for letter, cost in gap_costs.items():
        if len(letter) != 1 or not isinstance(cost, Real) or not abs(cost) <= LARGEST_SCORE:
            raise RecsaError(f"gap_costs: {letter!r}: {cost!r} is not a letter and its cost")
        own[Record("gap_costs", letter).codes[0]] = Fraction(float(cost)).limit_denominator(1000)
    scale = math.lcm(scores.scale, *(cost.denominator for cost in own.values()))
    if scale > 10**9:
        raise RecsaError("gap_costs: the fractions are too fine")
    gaps = np.full(len(ALPHABET), -scores.gap_open * (scale // scores.scale))
    gaps[list(own)] = [-int(cost * scale) for cost in own.values()]
    return scores.table * (scale // scores.scale), gaps, scale
