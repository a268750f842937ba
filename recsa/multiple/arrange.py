"""Puts the residues of distinct sequences into columns, by either strategy."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import ABSENT, Floats, Ints
from recsa.constraints.labels import Labels
from recsa.multiple.consistency import Assembly
from recsa.multiple.groups import joins_to_leave, merge_along
from recsa.multiple.kernels.residues import ALL, LIKELY
from recsa.multiple.links import Linked
from recsa.multiple.model import Model
from recsa.multiple.progressive import ColumnBuilder, Group
from recsa.multiple.spanning import Subsequences, spanning_guide_tree
from recsa.multiple.subalignments import Aligner, Subalignment
from recsa.multiple.tree import (
    CLOSE,
    Tree,
    distances,
    grafted,
    guide_tree,
    pruned,
    remeasured,
    sequence_weights,
)
from recsa.pairwise.options import Options
from recsa.pairwise.results import PairTable
from recsa.parallel import Workers
from recsa.sizes import MOST_GROUPS, Shape, group_count

_CLOSE_IN_A_CLOSE_FAMILY = 0.65


class MergeInput(NamedTuple):
    pairs: PairTable
    marks: Ints
    offsets: Ints
    """Both as `sequence_marks` gives them."""
    labels: Labels
    strategy: str
    options: Options
    given: Mapping[int, str]
    """The rows that must keep their columns."""
    tree: Tree | None
    """In place of the strategy's own guide tree."""
    most_groups: int = MOST_GROUPS


class Arrangement(NamedTuple):
    rows: list[str]
    confidence: list[Floats]
    subalignment: Subalignment
    """Of all rows."""
    given_columns: Ints
    tree: Tree
    builder: ColumnBuilder


def arrange(task: MergeInput, workers: Workers) -> Arrangement:
    pairs, given = task.pairs, task.given
    records, lengths = pairs.records, [len(record) for record in pairs.records]
    identity, learned = _family_identity(pairs), task.options.learned_scores
    model = Model(task.options.scoring, records, identity, learned=learned)
    if task.strategy == "fast":
        tree = steps = task.tree or spanning_guide_tree(records, model.word, workers)
        joins = close = len(steps)
    else:
        matrix = distances(pairs, task.options.scoring)
        steps = remeasured(task.tree, matrix) if task.tree else guide_tree(matrix, lengths)
        tree = task.tree or steps
        limit = _CLOSE_IN_A_CLOSE_FAMILY if model.is_close_family else CLOSE
        close = sum(2 * join.height < limit for join in steps)
        joins = joins_to_leave(steps, given, min(group_count(Shape.of(lengths)), task.most_groups))
        if given or close == len(steps):
            joins = max(joins, close)
    weights = sequence_weights(tree).tolist()
    aligner = Aligner(model, task.offsets, task.labels.apart)
    builder = ColumnBuilder(records, weights, task.marks, task.labels, aligner)
    by_node, given_columns = merge_along(builder, steps, joins, given, workers)
    nodes, groups = list(by_node), list(by_node.values())
    top, close = pruned(steps, nodes), max(close - joins, 0)
    places, top = _assemble(builder, groups, top if task.tree else top[:close], close, workers)
    if not task.tree and not given:
        tree = grafted(steps[:joins], top, nodes, len(records))
    rows, confidence = builder.finish(groups, places)
    subalignments = zip((group.subalignment for group in groups), places, strict=True)
    subalignment = builder.aligner.combine(subalignments, len(rows[0]))
    return Arrangement(rows, confidence, subalignment, places[0][given_columns], tree, builder)


def _family_identity(pairs: PairTable) -> float:
    """The median. A pair counts by its aligned residues, as fragments need not overlap."""
    if not len(pairs.first):
        return 0
    order = np.argsort(pairs.identities, kind="stable")
    weights = np.cumsum(pairs.aligned_residues[order])
    return float(pairs.identities[order[weights.searchsorted(weights[-1] / 2)]])


def _assemble(
    builder: ColumnBuilder, groups: Sequence[Group], start: Tree, close: int, workers: Workers
) -> tuple[list[Ints], Tree]:
    """Each group's final columns, and the tree over the groups, whose first joins are `start`."""
    if len(groups) == 1:
        return [np.arange(len(groups[0].names))], []
    linked = Linked(builder.aligner, [group.subalignment for group in groups], workers)
    tree = guide_tree(linked.distances, start=start)
    assembly = Assembly(builder.aligner, linked, workers)
    assembly.merge(tree, close)
    assembly.refine()
    for group, (likely, others) in zip(groups, linked.support(assembly.places), strict=True):
        filled = group.names != ABSENT
        builder.forest.support[group.names[filled], LIKELY] += likely[filled]
        builder.forest.support[group.names[filled], ALL] += others[filled]
    return linked.split(assembly.places), tree


def distance_rows(
    pairs: PairTable, sequences: Sequence[int], strategy: str, options: Options
) -> Iterator[list[float]]:
    """The distances between `sequences`, by the measure that the strategy builds its tree on."""
    chosen = np.array(sequences)
    if strategy == "accurate":
        matrix = distances(pairs, options.scoring)
        yield from (matrix[k, chosen].tolist() for k in sequences)
        return
    with Workers(options.threads) as workers:
        measure = Subsequences(pairs.records, workers)
        for some in np.array_split(chosen, len(chosen) // 256 + 1):
            yield from (row[chosen].tolist() for row in measure.to(some).T)
