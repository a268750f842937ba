"""Makes a whole part of a guide tree's joins in one call."""

from recsa.engine.merging.constants import GAP_COST
from recsa.engine.merging.kernels.apart import best_merge
from recsa.engine.merging.kernels.forest import Forest
from recsa.engine.merging.kernels.groups import (
    Aligner,
    Group,
    Members,
    Stacked,
    group_in,
    merged,
    single,
)
from recsa.engine.merging.kernels.merges import Merge
from recsa.engine.posteriors.kernels.bands import make_band
from recsa.engine.posteriors.kernels.comparing import posteriors
from recsa.engine.posteriors.kernels.subalignments import all_absent, empty_subalignment
from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.compiled.cache import helper, kernel


@kernel
def make_joins(
    aligner: Aligner, members: Members, forest: Forest, made: Stacked, joins: Ints, follows: bool
) -> list[Group]:
    """Each of the `joins` has two sides. The sequences are numbered first, then the groups that
    were `made` before, and then the results of these joins. Returns the groups that none has used.

    If the second side only `follows` the first, nothing is merged: its residues get the first's
    columns as their parents in the forest. One kernel does both, since each takes long to compile.
    """
    sequences = len(members.weights)
    groups = [group_in(made, k) for k in range(len(made.sizes))]
    used_up = Group(empty_subalignment(aligner.layout, 0), all_absent(0), 0)
    for first, second in joins:
        a = single(members, first) if first < sequences else groups[first - sequences]
        b = single(members, second) if second < sequences else groups[second - sequences]
        if follows:
            _hang(forest, b.names, a.names, _merge_of(aligner, b, a, first >= sequences))
            continue
        if (b.size, len(b.names)) < (a.size, len(a.names)):
            a, b = b, a
        groups.append(merged(forest, aligner.layout, a, b, _merge_of(aligner, a, b, False)))
        for side in (first, second):
            if side >= sequences:
                groups[side - sequences] = used_up  # That frees its memory.
    return [group for group in groups if group.size]


@helper
def _merge_of(aligner: Aligner, a: Group, b: Group, typical: bool) -> Merge:
    rows, columns = a.subalignment, b.subalignment
    scores = posteriors(aligner.model, aligner.layout, rows, columns, typical)[0]
    band = make_band(rows.marks, columns.marks, aligner.layout.offsets, len(a.names), len(b.names))
    return best_merge(scores, band, rows.counts, columns.counts, aligner.apart, GAP_COST)


@helper
def _hang(forest: Forest, rows: Ints, columns: Ints, merge: Merge) -> None:
    """Give each row the column that it is matched with as its parent, and the probability."""
    names = all_absent(len(merge.probabilities))
    for j in range(len(columns)):
        names[merge.columns_to[j]] = columns[j]
    for i in range(len(rows)):
        forest.parents[rows[i]] = names[merge.rows_to[i]]
        forest.support[rows[i]] = merge.probabilities[merge.rows_to[i]]
