"""Estimates which way of finding its points is cheaper for each pair.

Costs count cells of one SIMD lane. They decide the time only: both routes give the same path.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from recsa.kernels.layout import Ints
from recsa.motifs.matches import Matches
from recsa.pairwise.anchored import Chains
from recsa.pairwise.corpus import Corpus
from recsa.pairwise.packing import LANES

_ANCHORED_SHARE = 0.6
"""The part of a table that lies between the points of a typical chain."""
_STATE_PAIR = 500
"""NumPy's cost for one pair of live states in one cell."""
_DIAGONAL = 2_000_000
"""NumPy's cost for one anti-diagonal, however few cells it has."""


def needs_automata(
    corpus: Corpus, matches: Sequence[Sequence[Matches]], chains: Chains, first: Ints, second: Ints
) -> NDArray[np.bool_]:
    """Which pairs should run the automata rather than try every choice of occurrences."""
    choices = chains.counts[first] * chains.counts[second]
    if (choices == 1).all():
        return np.zeros(len(first), bool)
    live = np.array([[sum(map(int.bit_count, m.live)) for m in found] for found in matches], float)
    cells = (corpus.lengths[first] + 1.0) * (corpus.lengths[second] + 1.0)
    flanks = (live.shape[1] + 1) * cells
    anchored = choices * _ANCHORED_SHARE * cells
    states = _STATE_PAIR * (live[first] * live[second]).sum(axis=1)
    forced = choices == 0
    chosen = forced | (flanks + states < anchored)
    if chosen.any() and not forced.any():
        # The automata have a fixed cost and few pairs leave lanes idle: check the total too.
        diagonals = 2 * sum(found.automaton.size for found in matches[0])
        swept = max(flanks[chosen].sum(), LANES * flanks[chosen].max())
        if anchored[chosen].sum() < swept + states[chosen].sum() + _DIAGONAL * diagonals:
            chosen[:] = False
    return chosen
