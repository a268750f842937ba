"""Makes a whole part of a guide tree's joins in one call."""

from recsa.compiled.arrays import Ints
from recsa.compiled.cache import helper, kernel
from recsa.merging.constants import GAP_COST
from recsa.merging.kernels.apart import best_merge
from recsa.merging.kernels.forest import Forest
from recsa.merging.kernels.groups import (
    Aligner,
    Group,
    Members,
    Stacked,
    all_absent,
    merged,
    single,
)
from recsa.merging.kernels.merges import Merge
from recsa.posteriors.kernels.bands import make_band
from recsa.posteriors.kernels.comparing import posteriors
from recsa.posteriors.kernels.subalignments import Subalignment


@kernel
def make_joins(
    aligner: Aligner,
    members: Members,
    forest: Forest,
    made: Stacked,
    joins: Ints,
    keeps_first: bool,
) -> list[Group]:
    """Each of the `joins` names two sequences, or as ``~k`` group k: first those `made` before, and
    then the results of these joins. Returns the groups that no join has used.

    If it `keeps_first`, nothing is merged. The second side's residues only get the columns of the
    first for their parents in the forest, and the probability of that for their support.
    """
    groups, (model, offsets, apart) = [], aligner
    for k in range(len(made.sizes)):
        start, stop = made.bounds[k], made.bounds[k + 1]
        part = Subalignment(
            made.counts[start:stop], made.marks[k], made.context[: 0 if k else len(made.context)]
        )
        groups.append(Group(part, made.names[start:stop], made.sizes[k]))
    for join in joins:
        a = groups[~join[0]] if join[0] < 0 else single(members, join[0])
        b = groups[~join[1]] if join[1] < 0 else single(members, join[1])
        if keeps_first or (b.size, len(b.names)) < (a.size, len(a.names)):
            a, b = b, a
        rows, columns = a.subalignment, b.subalignment
        scores = posteriors(model, offsets, rows, columns, keeps_first and join[0] < 0)[0]
        band = make_band(rows.marks, columns.marks, offsets, len(a.names), len(b.names))
        merge = best_merge(scores, band, rows.counts, columns.counts, apart, GAP_COST)
        if keeps_first:
            _hang(forest, a.names, b.names, merge)
            continue
        groups.append(merged(forest, offsets, a, b, merge))
        for side in join:
            if side < 0:  # Its memory is freed.
                groups[~side] = Group(
                    Subalignment(made.counts, made.sizes, made.counts), made.names, 0
                )
    return [group for group in groups if group.size]


@helper
def _hang(forest: Forest, rows: Ints, columns: Ints, merge: Merge) -> None:
    names = all_absent(len(merge.probabilities))
    for j in range(len(columns)):
        names[merge.columns_to[j]] = columns[j]
    for i in range(len(rows)):
        forest.parents[rows[i]] = names[merge.rows_to[i]]
        forest.support[rows[i]] = merge.probabilities[merge.rows_to[i]]
