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

_SWEEPS = 4
"""The automata's passes over the flanks cost about as much as trying this many choices."""
_STATE_PAIR = 500
"""NumPy's cost for one pair of live states in one cell."""
_FEW_CHOICES = 8 * LANES
"""A batch with no more choices than this in all is done before NumPy has got going."""


def needs_automata(
    corpus: Corpus, matches: Sequence[Sequence[Matches]], chains: Chains, first: Ints, second: Ints
) -> NDArray[np.bool_]:
    """Which pairs should run the automata rather than try every choice of occurrences."""
    choices = chains.counts[first] * chains.counts[second]
    unlisted = choices == 0
    if choices.sum() <= _FEW_CHOICES and not unlisted.any():
        return unlisted
    live = np.array([[sum(map(int.bit_count, m.live)) for m in found] for found in matches], float)
    ambiguous = np.array([[not m.is_anchored for m in found] for found in matches], bool).any(0)
    states = (live[first] * live[second] * ambiguous).sum(axis=1)
    cells = (corpus.lengths[first] + 1.0) * (corpus.lengths[second] + 1.0)
    return unlisted | (_SWEEPS * cells + _STATE_PAIR * states < choices * cells)
