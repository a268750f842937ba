"""Which pairs of a family are aligned: those with a *seed* sequence."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from recsa.choices import STRATEGIES, check_choice
from recsa.sequences import Record

FAST_SEEDS = 48
MOST_FOR_ACCURATE = 1_500


def choose_seeds(records: Sequence[Record], strategy: str) -> NDArray[np.bool_]:
    """Every sequence, or for the fast strategy a sample that is spread evenly by length."""
    check_choice("strategy", strategy, STRATEGIES)
    size = len(records)
    if strategy == "accurate" or (strategy == "auto" and size <= MOST_FOR_ACCURATE):
        return np.ones(size, bool)
    by_length = np.argsort([len(record) for record in records], kind="stable")
    seeds = np.zeros(size, bool)
    seeds[by_length[(2 * np.arange(FAST_SEEDS) + 1) * size // (2 * FAST_SEEDS)]] = True
    # With one sequence left out, every pair has a seed anyway.
    return seeds if size > FAST_SEEDS + 1 else np.ones(size, bool)
