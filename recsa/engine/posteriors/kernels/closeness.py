"""The model for two sides of some closeness.

At closeness 0 it is for distant proteins. At closeness c, a share c of the sites has not changed at
all: their residues are identical, gaps are that much rarer, and a long gap costs little more than a
short one.
"""

import math
from typing import NamedTuple

import numpy as np

from recsa.engine.posteriors.constants import (
    CLOSE_FAMILY,
    CLOSE_PAIR,
    CLOSENESS_STEPS,
    FULLY_CLOSE,
    NO_LEARNED_FROM,
)
from recsa.engine.posteriors.kernels.sides import SYMBOLS, Hmm
from recsa.runtime.compiled.arrays import Floats
from recsa.runtime.compiled.cache import helper, inlined
from recsa.runtime.compiled.floats import LANES, read, write
from recsa.runtime.compiled.vectors import fused


class Model(NamedTuple):
    """How a family's subalignments are compared. `model_for` makes one."""

    distant: Hmm
    by_closeness: Floats
    """What the odds gain for each unit of closeness."""
    chance_identity: float
    """That of residues which the distant model aligns."""
    family_closeness: float
    """That of the family's median pair."""
    network: Floats
    """Empty, if there are no learned scores."""
    is_large: bool
    """Whether the family is so large that the network would be most of its time."""
    word: int
    most_cells: int
    uses_homologs: bool = False
    """Whether their letters and gaps count in place of the residues' own."""


@inlined
def closeness_of(model: Model, identity: float) -> float:
    return max(identity - model.chance_identity, 0) / max(1 - model.chance_identity, 1e-9)


@inlined
def modelled_closeness(model: Model, measured: float) -> float:
    """The closeness of the model for two sides.

    It is that of the family or of the sides, whichever is greater. But it counts in full only if
    one of the two is clearly close.
    """
    family_is_close = _progress(model.family_closeness, CLOSE_FAMILY)
    sides_are_close = _progress(measured, CLOSE_PAIR)
    weight, closeness = max(family_is_close, sides_are_close), max(model.family_closeness, measured)
    steps = min(round(CLOSENESS_STEPS * weight * closeness), CLOSENESS_STEPS - 1)
    return steps / CLOSENESS_STEPS


@inlined
def learned_strength(model: Model, measured: float) -> float:
    """How far the learned scores count for two sides: less, the closer the family is."""
    if not len(model.network) or measured >= NO_LEARNED_FROM:
        return 0.0
    return 1 - _progress(model.family_closeness, CLOSE_FAMILY)


@inlined
def _progress(value: float, ends: tuple[float, float]) -> float:
    """From 0 at the lower end to 1 at the upper."""
    return min(max((value - ends[0]) / (ends[1] - ends[0]), 0), 1)


@helper
def hmm_at(model: Model, closeness: float) -> Hmm:
    distant, changed = model.distant, 1 - closeness
    odds = np.empty((SYMBOLS, 2 * LANES), np.float32)
    stiffness = np.empty((1, 2 * LANES), np.float32)
    for k in range(0, odds.size, LANES):
        write(
            odds, 0, k, fused(read(model.by_closeness, 0, k), closeness, read(distant.odds, 0, k))
        )
    for k in range(0, stiffness.size, LANES):
        write(stiffness, 0, k, read(distant.stiffness, 0, k) * max(1 - closeness / FULLY_CLOSE, 0))
    # float32 hides the last bits, in which processors' logarithms differ.
    rarer = -np.float64(np.float32(math.log(changed)))
    opens = distant.gap_open
    extends = distant.gap_extend
    return Hmm(
        odds,
        (opens[0] + rarer, opens[1] + rarer, opens[2], opens[3]),
        (extends[0], extends[1] * changed, extends[2] * changed, extends[3] * changed),
        stiffness,
    )
