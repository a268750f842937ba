"""Estimates which way of finding its points is cheaper for each pair.

Costs count cells of one SIMD lane. They decide the time only: both routes give the same path.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from recsa.engine.motifs.matches import Matches
from recsa.engine.pairwise.chains import Chains
from recsa.engine.pairwise.corpus import Corpus
from recsa.runtime.compiled.arrays import Ints

_SWEEPS = 4
"""The automata's passes over the flanks cost about as much as trying this many choices."""
_STATE_PAIR = 500
"""NumPy's cost for one pair of live states in one cell."""
_FEW_CELLS = 2**23
"""A batch whose choices have no more cells than this in all is done before NumPy has got going."""


def needs_automata(
    corpus: Corpus,
    matches: Callable[[int], Sequence[Matches]],
    chains: Chains,
    first: Ints,
    second: Ints,
) -> NDArray[np.bool_]:
    """Which pairs should run the automata rather than try every choice of occurrences."""
    choices = chains.counts[first] * chains.counts[second]
    needed = choices == 0
    open_pairs = np.flatnonzero(choices > _SWEEPS)
    cells = (corpus.lengths[first] + 1.0) * (corpus.lengths[second] + 1.0)
    if not len(open_pairs) or ((choices * cells).sum() <= _FEW_CELLS and not needed.any()):
        return needed
    involved, sides = np.unique([first[open_pairs], second[open_pairs]], return_inverse=True)
    found = [matches(sequence) for sequence in involved.tolist()]
    live = np.array([[m.live_count for m in own] for own in found], float)
    ambiguous = np.array([[not m.is_anchored for m in own] for own in found], bool).any(axis=0)
    states = (live[sides].prod(axis=0) * ambiguous).sum(axis=1)
    needed[open_pairs] = _STATE_PAIR * states < ((choices - _SWEEPS) * cells)[open_pairs]
    return needed
