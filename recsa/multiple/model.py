"""The pair hidden Markov models that a `Scoring` stands for: one for each closeness.

At closeness 0 the model is for distant proteins. Its constants were fitted for BLOSUM62 with gap
costs 11 and 1, to the accuracy of posteriors between sequences and between subalignments in half of
the balibase-dev families. At closeness c, a share c of the sites has not changed at all: their
residues are identical, gaps are that much rarer, and a long gap costs little more than a short one.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import Floats, Ints
from recsa.multiple.kernels.bands import make_band
from recsa.multiple.kernels.consensus import consensus_identity
from recsa.multiple.kernels.counts import LETTERS
from recsa.multiple.kernels.hmm import SYMBOLS, Hmm, Side, prepare
from recsa.multiple.kernels.posteriors import match_posteriors
from recsa.multiple.kernels.sparse import Sparse, expected_identity
from recsa.multiple.learned import context_of
from recsa.pairwise.parents import NUCLEIC_WORD, PROTEIN_WORD
from recsa.scoring import Scoring, integer_scores, is_for_proteins
from recsa.sequences import ALPHABET, COMPOSITION, Record
from recsa.sizes import MOST_ACCURATE_SEQUENCES

_SPREAD = 0.51
"""The standard deviation of the log-odds of two random residues."""
_GAP_ODDS, _CLOSE_GAP_ODDS = 0.7, 0.5
"""Those of anything against a gap that a subalignment already has."""
_TERMINAL_SHARE = 0.15
# For short gaps, long gaps, overhangs and flanks, in natural logarithms.
_OPEN = np.array([3.7, 6.5, 1.75, 6])
_EXTEND = np.array([0.72, 0.08, 0.035, 0])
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
_NO_CONTEXT_FROM = 0.15
"""Subalignments whose shared words show this closeness are aligned as well without the network."""
_SURE_ENOUGH = 0.45
"""In a large family the network is most of a merge's time. It is left out of one in which plain
scores are sure of this share of the matches that they find possible."""

LEAST_BITS = 9
"""By which a homolog fits better than its own residues do backwards."""


class Kind(NamedTuple):
    """Which of the models."""

    level: int
    """Of closeness."""
    context: float
    """How far the learned scores count, from 0 to 1."""


PLAIN = Kind(0, 0)


class Counted:
    """A subalignment's counts, and what one `Model` has made of them so far.

    Threads may share it: at worst, two work out the same thing.
    """

    def __init__(self, counts: Floats) -> None:
        self.counts = counts
        self.contexts: dict[float, Floats] = {}
        self.sides: dict[tuple[Kind, bool, type], Side] = {}


class Model:
    """`identity` is the share of equal residues in the family's typical pair."""

    def __init__(
        self, scoring: Scoring, records: Sequence[Record], identity: float, *, learned: bool = False
    ) -> None:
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
        self._is_large = len(records) > MOST_ACCURATE_SEQUENCES
        self._distant = Kind(0, learned and protein)
        self.family_kind = self._kind(0)

    def drop_learned_scores(self) -> None:
        self._distant = PLAIN
        self.family_kind = self._kind(0)

    def side(self, own: Counted, kind: Kind, as_columns: bool, dtype: type = np.float32) -> Side:
        key = kind, as_columns, dtype
        if key not in own.sides:
            if kind.context not in own.contexts:
                own.contexts[kind.context] = context_of(own.counts, kind.context)
            hmm, context = self.hmm(kind.level, dtype), own.contexts[kind.context]
            own.sides[key] = prepare(own.counts, hmm, context, as_columns)
        return own.sides[key]

    def posteriors(
        self, rows: Counted, columns: Counted, band: Ints, *, typical: bool = False
    ) -> Sparse:
        """For each two columns of two subalignments, under the model for their closeness.

        A `typical` pair is taken to be as close as the family's median pair.
        """
        a, b = rows.counts, columns.counts
        if not len(a) or not len(b):
            return Sparse(np.zeros(len(a) + 1, np.int32), np.empty(0, np.int32), a[:0, 0].copy())
        closeness = 0 if typical else self._closeness(consensus_identity(a, b, self.word))
        kind = self._kind(closeness) if closeness else self.family_kind
        if kind.context and not kind.level and self._is_large and not typical:
            plain = self._posteriors(rows, columns, band, PLAIN)
            sure, possible = (np.count_nonzero(plain.values > least) for least in (0.9, 0.1))
            if sure >= _SURE_ENOUGH * possible > 0:
                return plain
        matrix = self._posteriors(rows, columns, band, kind)
        if not kind.level or closeness >= _CLOSE_PAIR[0]:
            return matrix
        # A close family can still have a few distant members.
        if self._closeness(expected_identity(matrix, a, b)) < _DISTANT_PAIR:
            return self._posteriors(rows, columns, band, self._distant)
        return matrix

    def _posteriors(self, rows: Counted, columns: Counted, band: Ints, kind: Kind) -> Sparse:
        for dtype in (np.float32, np.float64):
            sides = self.side(rows, kind, False, dtype), self.side(columns, kind, True, dtype)
            matrix, is_sound, _ = match_posteriors(*sides, band)
            if is_sound:
                break
        return matrix

    def bits(self, rows: Counted, columns: Counted) -> float:
        """The log-odds that they are related, by plain scores and without constraints."""
        no_marks, sizes = np.empty(0, np.int64), (len(rows.counts), len(columns.counts))
        band = make_band(no_marks, no_marks, np.zeros(1, np.int64), *sizes)
        sides = self.side(rows, PLAIN, as_columns=False), self.side(columns, PLAIN, as_columns=True)
        # Rounding hides the last bits, in which processors differ.
        return round(match_posteriors(*sides, band)[2], 2)

    def _closeness(self, identity: float) -> float:
        return max(identity - self._distant_identity, 0) / max(1 - self._distant_identity, 1e-9)

    def _kind(self, closeness: float) -> Kind:
        family = self._family_closeness
        family_trust = _progress(family, _CLOSE_FAMILY)
        trust = max(family_trust, _progress(closeness, _CLOSE_PAIR))
        level = min(round(_LEVELS * trust * max(family, closeness)), _LEVELS - 1)
        context = self._distant.context * (1 - family_trust)
        return Kind(level, round(context, 2) if closeness < _NO_CONTEXT_FROM else 0)

    def hmm(self, level: int, dtype: type) -> Hmm:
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
            _OPEN * self._opening - round(math.log(changed), 4) * np.array([1, 1, 0, 0]),
            _EXTEND * self._extending * np.array([1, changed, changed, changed]),
            self._stiffness * (1 - near),
            _TERMINAL_SHARE,
        )


def _progress(value: float, ends: tuple[float, float]) -> float:
    """From 0 at the lower end to 1 at the upper."""
    return min(max((value - ends[0]) / (ends[1] - ends[0]), 0), 1)
