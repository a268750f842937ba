"""The pair hidden Markov models that a `Scoring` stands for: one for each closeness.

At closeness 0 the model is for distant proteins. Its constants were fitted for BLOSUM62 with gap
costs 11 and 1, to the accuracy of posteriors between sequences and between subalignments in half of
the balibase-dev families. At closeness c, a share c of the sites has not changed at all: their
residues are identical, gaps are that much rarer, and a long gap costs little more than a short one.
"""

import math
from collections.abc import Sequence

import numpy as np

from recsa.compiled.arrays import Floats, Ints
from recsa.multiple.kernels.consensus import consensus_identity
from recsa.multiple.kernels.counts import LETTERS
from recsa.multiple.kernels.hmm import SYMBOLS, Hmm, Side, prepare
from recsa.multiple.kernels.posteriors import match_posteriors
from recsa.multiple.kernels.sparse import Sparse, expected_identity
from recsa.pairwise.parents import NUCLEIC_WORD, PROTEIN_WORD
from recsa.scoring import Scoring, integer_scores, is_for_proteins
from recsa.sequences import ALPHABET, COMPOSITION, Record

_SPREAD = 0.51
"""The standard deviation of the log-odds of two random residues."""
_GAP_ODDS, _CLOSE_GAP_ODDS = 0.7, 0.5
"""Those of anything against a gap that a subalignment already has."""
_TERMINAL_SHARE = 0.15
# For short, long and terminal gaps, in natural logarithms.
_OPEN = np.array([3.7, 5.85, 2.75])
_EXTEND = np.array([0.72, 0.15, 0.035])
_FITTED_COSTS = 2.75, 0.25
"""The gap costs 11 and 1 in log-odds. Other costs scale the above, within `_COST_RANGE`."""
_COST_RANGE = 0.7, 3
# Between distant proteins, gaps are rare next to buried residues and common next to those of loops.
_STIFFNESS = dict.fromkeys("ILVFMWYC", 0.243) | dict.fromkeys("GPDNS", -0.23)
_OTHER_STIFFNESS = -0.027

_LEVELS = 20
"""Closeness is rounded to this many steps."""
_FULLY_CLOSE = 0.2
"""From this closeness, the gap odds are the close ones and stiffness is gone."""
# Closeness counts in full only where the family or the two subalignments are past one of these
# ranges. In a distant family, columns that the distant model has kept compact serve later merges
# better.
_CLOSE_FAMILY, _CLOSE_PAIR = (0.17, 0.22), (0.5, 0.75)
_DISTANT_PAIR = 0.07


class Model:
    """`identity` is the share of equal residues in the family's typical pair."""

    def __init__(self, scoring: Scoring, records: Sequence[Record], identity: float) -> None:
        protein = is_for_proteins(scoring) and not all(record.is_nucleic for record in records)
        self.word = PROTEIN_WORD if protein else NUCLEIC_WORD
        background = COMPOSITION if protein else dict.fromkeys("ACGT", 0.25)
        self._shares = np.array([background.get(letter, 0) for letter in ALPHABET])
        pairs, scores = np.outer(self._shares, self._shares), integer_scores(scoring)
        table = (scores.table + scores.table.T) / 2
        table -= (table * pairs).sum()
        unit = _SPREAD / max(math.sqrt((table**2 * pairs).sum()), 1e-9)
        self._odds = np.exp((unit * table).clip(-6, 6))
        self._odds /= (self._odds * pairs).sum()
        self._distant_identity = round(float((self._odds * pairs).trace()), 4)
        costs = unit * np.array([scores.gap_open, scores.gap_extend]) / _FITTED_COSTS
        # Rounding hides the last bits, in which processors' exponentials differ.
        self._opening, self._extending = costs.clip(*_COST_RANGE).round(4)
        self._stiffness = np.array([_STIFFNESS.get(x, _OTHER_STIFFNESS) for x in ALPHABET])
        if not protein:
            self._stiffness[:] = 0
            self._shares[ALPHABET.index("U")] = 0.25
        self._hmms: dict[tuple[int, type], Hmm] = {}
        self._family_closeness = self._closeness(identity)
        self.is_close_family = self._family_closeness >= _CLOSE_FAMILY[1]
        self.family_level = self._level(0)

    def side(self, counts: Floats, level: int, as_columns: bool) -> Side:
        return prepare(counts, self._hmm(level, np.float32), as_columns)

    def posteriors(
        self, rows: Floats, columns: Floats, band: Ints, sides: tuple[Side, Side] | None = None
    ) -> Sparse:
        """For each two columns of two subalignments, under the model for their closeness.

        With their `sides`, which are those of `family_level`, the two are taken as typical.
        """
        if not len(rows) or not len(columns):
            return Sparse(
                np.zeros(len(rows) + 1, np.int32), np.empty(0, np.int32), rows[:0, 0].copy()
            )
        closeness = 0 if sides else self._closeness(consensus_identity(rows, columns, self.word))
        level = self._level(closeness)
        matrix = self._posteriors(rows, columns, band, level, sides)
        if not level or closeness >= _CLOSE_PAIR[0]:
            return matrix
        # A close family can still have a few distant members.
        if self._closeness(expected_identity(matrix, rows, columns)) < _DISTANT_PAIR:
            return self._posteriors(rows, columns, band, 0, None)
        return matrix

    def _posteriors(
        self, rows: Floats, columns: Floats, band: Ints, level: int, sides: tuple[Side, Side] | None
    ) -> Sparse:
        ready = sides or (self.side(rows, level, False), self.side(columns, level, True))
        matrix, sound, _ = match_posteriors(*ready, band)
        if sound:
            return matrix
        wide = self._hmm(level, np.float64)
        return match_posteriors(prepare(rows, wide, False), prepare(columns, wide, True), band)[0]

    def bits(self, rows: Side, columns: Side, band: Ints) -> float:
        """The log-odds that two sides are related. Rounding hides processors' differences."""
        return round(match_posteriors(rows, columns, band)[2], 2)

    def _closeness(self, identity: float) -> float:
        return max(identity - self._distant_identity, 0) / max(1 - self._distant_identity, 1e-9)

    def _level(self, closeness: float) -> int:
        family = self._family_closeness
        trust = max(_progress(family, _CLOSE_FAMILY), _progress(closeness, _CLOSE_PAIR))
        return min(round(_LEVELS * trust * max(family, closeness)), _LEVELS - 1)

    def _hmm(self, level: int, dtype: type) -> Hmm:
        if (level, dtype) not in self._hmms:
            self._hmms[level, dtype] = self._build(level / _LEVELS, dtype)
        return self._hmms[level, dtype]

    def _build(self, closeness: float, dtype: type) -> Hmm:
        changed, near = 1 - closeness, min(closeness / _FULLY_CLOSE, 1)
        odds = np.full((SYMBOLS, SYMBOLS), _GAP_ODDS + near * (_CLOSE_GAP_ODDS - _GAP_ODDS))
        odds[:LETTERS, :LETTERS] = self._odds
        known = np.flatnonzero(self._shares)
        odds[np.ix_(known, known)] *= changed
        odds[known, known] += closeness / self._shares[known]
        for unknown in map(ALPHABET.index, "X*"):
            odds[unknown, :LETTERS] = odds[:LETTERS, unknown] = 1
        return Hmm(
            odds.round(5).astype(dtype),
            _OPEN * self._opening - round(math.log(changed), 4) * np.array([1, 1, 0]),
            _EXTEND * self._extending * np.array([1, changed, changed]),
            self._stiffness * (1 - near),
            _TERMINAL_SHARE,
        )


def _progress(value: float, ends: tuple[float, float]) -> float:
    """From 0 at the lower end to 1 at the upper."""
    return min(max((value - ends[0]) / (ends[1] - ends[0]), 0), 1)
