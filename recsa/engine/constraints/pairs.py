"""Which pairs of a family RECSA aligns."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from recsa.core.sequences import Record
from recsa.engine.constraints.occurrences import panel_of
from recsa.engine.constraints.selection import Selection
from recsa.engine.merging.task import sample_of
from recsa.engine.pairwise.align import align_pairs
from recsa.engine.pairwise.chains import list_spans
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.results import PairTable, all_pairs
from recsa.runtime.compiled.arrays import Ints


def family_pairs(
    records: Sequence[Record],
    selection: Selection,
    strategy: str,
    options: Options,
    part: tuple[int, int] = (0, 1),
) -> PairTable:
    """Align the strategy's pairs with free end gaps, each under the constraints that both carry.

    With `part` (k, n), only the k-th of n consecutive parts of them.
    """
    every = all_pairs(len(records)) if strategy == "accurate" else _needed(records, selection)
    first, second = (np.array_split(side, part[1])[part[0]] for side in every)
    targets = [constraint.targets for constraint in selection.constraints]
    return align_pairs(records, targets, first, second, replace(options, mode="semiglobal"))


def _needed(records: Sequence[Record], selection: Selection) -> tuple[Ints, Ints]:
    """A sample for the report, and what it takes to choose among occurrences."""
    pairs = set(combinations(sample_of(records).tolist(), 2))
    for constraint in selection.constraints:
        if constraint.is_settled:
            continue
        undecided = [
            k
            for k, target in constraint.targets.items()
            if len(list_spans(target, records[k].codes) or ()) != 1
        ]
        panel = panel_of(constraint) if undecided else []
        pairs |= {(min(a, b), max(a, b)) for a in [*undecided, *panel] for b in panel}
    first, second = np.array(sorted(x for x in pairs if x[0] < x[1]), np.int64).reshape(-1, 2).T
    return first, second
