"""What the constraints cost the pairwise alignments."""

from typing import NamedTuple

import numpy as np

from recsa.core.scoring import Scoring
from recsa.engine.pairwise.align import align_pairs
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.results import PairTable
from recsa.runtime.compiled.arrays import ABSENT

_MOST_PAIRS = 300
_MOST_CELLS = 5e7


class Cost(NamedTuple):
    a: int
    b: int
    free_score: float
    cost: float


def constraint_costs(pairs: PairTable, scoring: Scoring) -> list[Cost]:
    """For an even sample of the pairs that a constraint binds, the costliest first."""
    bound = np.flatnonzero((pairs.points[:, 1:-1, 0] != ABSENT).any(axis=1))
    if not len(bound):
        return []
    cells = pairs.points[bound, -1].prod(axis=1).mean()
    sample = bound[:: -(-len(bound) // int(np.clip(_MOST_CELLS / cells, 3, _MOST_PAIRS)))]
    first, second = pairs.first[sample], pairs.second[sample]
    free = align_pairs(pairs.records, [], first, second, Options(scoring, "semiglobal"))
    costs = (
        Cost(int(first[k]), int(second[k]), free.score(k), free.score(k) - pairs.score(index))
        for k, index in enumerate(sample)
    )
    return sorted(costs, key=lambda pair: -pair.cost)
