"""The pair hidden Markov model that a `Scoring` stands for.

The constants were fitted for BLOSUM62 with gap costs 11 and 1, to the accuracy of posteriors
between sequences and between profiles in half of the balibase-dev families.
"""

import math
from collections.abc import Sequence

import numpy as np

from recsa.kernels.hmm import SYMBOLS, Hmm, Side, prepare
from recsa.kernels.layout import Ints
from recsa.kernels.posteriors import match_posteriors
from recsa.kernels.profiles import LETTERS, Floats
from recsa.kernels.sparse import Sparse
from recsa.scoring import Scoring, integer_scores, is_for_proteins
from recsa.sequences import ALPHABET, COMPOSITION, Record

_SPREAD = 0.51
"""The standard deviation of the log-odds of two random residues."""
_GAP_ODDS = 0.7
"""Those of anything against a gap that a profile already has."""
_TERMINAL_SHARE = 0.15
# For short, long and terminal gaps, in natural logarithms.
_OPEN = np.array([3.7, 5.85, 2.75])
_EXTEND = np.array([0.72, 0.15, 0.035])
_FITTED_COSTS = 2.75, 0.25
"""The gap costs 11 and 1 in log-odds. Other costs scale the above, within `_COST_RANGE`."""
_COST_RANGE = 0.7, 3
# Gaps are rare next to buried residues, and common next to those of loops.
_STIFFNESS = dict.fromkeys("ILVFMWYC", 0.243) | dict.fromkeys("GPDNS", -0.23)
_OTHER_STIFFNESS = -0.027


class Model:
    def __init__(self, scoring: Scoring, records: Sequence[Record]) -> None:
        protein = is_for_proteins(scoring) and not all(record.is_nucleic for record in records)
        background = COMPOSITION if protein else dict.fromkeys("ACGT", 0.25)
        shares = np.array([background.get(letter, 0) for letter in ALPHABET])
        pairs, scores = np.outer(shares, shares), integer_scores(scoring)
        table = (scores.table + scores.table.T) / 2
        table -= (table * pairs).sum()
        unit = _SPREAD / max(math.sqrt((table**2 * pairs).sum()), 1e-9)
        odds = np.full((SYMBOLS, SYMBOLS), _GAP_ODDS)
        odds[:LETTERS, :LETTERS] = np.exp((unit * table).clip(-6, 6))
        odds[:LETTERS, :LETTERS] /= (odds[:LETTERS, :LETTERS] * pairs).sum()
        for unknown in map(ALPHABET.index, "X*"):
            odds[unknown, :LETTERS] = odds[:LETTERS, unknown] = 1
        costs = unit * np.array([scores.gap_open, scores.gap_extend]) / _FITTED_COSTS
        # Rounding hides the last bits, in which processors' exponentials differ.
        opening, extending = costs.clip(*_COST_RANGE).round(4)
        stiffness = np.array([_STIFFNESS.get(x, _OTHER_STIFFNESS) * protein for x in ALPHABET])
        self._narrow, self._wide = (
            Hmm(
                odds.round(5).astype(dtype),
                _OPEN * opening,
                _EXTEND * extending,
                stiffness,
                _TERMINAL_SHARE,
            )
            for dtype in (np.float32, np.float64)
        )

    def side(self, counts: Floats, as_columns: bool) -> Side:
        return prepare(counts, self._narrow, as_columns)

    def posteriors(
        self, rows: Floats, columns: Floats, band: Ints, sides: tuple[Side, Side] | None = None
    ) -> Sparse:
        """For each two columns of two profiles. `sides` are theirs, where they are at hand."""
        if not len(rows) or not len(columns):
            return Sparse(
                np.zeros(len(rows) + 1, np.int32), np.empty(0, np.int32), rows[:0, 0].copy()
            )
        ready = sides or (self.side(rows, False), self.side(columns, True))
        matrix, sound = match_posteriors(*ready, band)
        if sound:
            return matrix
        wide = prepare(rows, self._wide, False), prepare(columns, self._wide, True)
        return match_posteriors(*wide, band)[0]
