"""The two ways to put the residues of distinct sequences into columns."""

from dataclasses import replace

import numpy as np

from recsa.engine.merging.adding import add_along, joins_to_leave, with_given_rows
from recsa.engine.merging.builder import Arrangement, Builder
from recsa.engine.merging.consistency import Assembly
from recsa.engine.merging.constants import CLOSE_IN_A_CLOSE_FAMILY, DIRECT_SHARE, DRAFT_GROUPS
from recsa.engine.merging.kernels.groups import Group
from recsa.engine.merging.links import Linked
from recsa.engine.merging.progressive import join_along
from recsa.engine.merging.task import Task, free_pairs
from recsa.engine.posteriors.kernels.closeness import Model
from recsa.engine.posteriors.model import is_close_family
from recsa.engine.sizes import Shape, group_count
from recsa.engine.trees.clustering import cluster, pair_distances, remeasured
from recsa.engine.trees.constants import CLOSE
from recsa.engine.trees.spanning import spanning_guide_tree
from recsa.engine.trees.tree import Tree, grafted, pruned, sequence_weights
from recsa.runtime.parallel import Workers


def arrange(task: Task, workers: Workers) -> Arrangement:
    if task.evidence.homologs and task.strategy == "fast":  # Only small families have any.
        pairs = free_pairs(task.records, "accurate", task.options)
        task = replace(task, pairs=pairs, strategy="accurate")
    return (_fast if task.strategy == "fast" else _accurate)(task, task.model(), workers)


def _fast(task: Task, model: Model, workers: Workers) -> Arrangement:
    """Join all sequences along a tree that needs no table of all pairs."""
    tree = task.tree or spanning_guide_tree(task.records, model.word, workers)
    builder = Builder(task, model, sequence_weights(tree))
    groups, given_columns = _join_groups(task, builder, tree, len(tree), workers)
    (whole,) = groups.values()
    residues = builder.finish(whole.names, np.arange(len(whole.names)), whole.subalignment, workers)
    return Arrangement(builder, *residues, whole.subalignment, tree, given_columns)


def _accurate(task: Task, model: Model, workers: Workers) -> Arrangement:
    """Join the closest sequences into groups, merge those by consistency, and refine."""
    lengths = task.records.lengths.tolist()
    distances = pair_distances(task.pairs, task.options.scoring)
    tree = remeasured(task.tree, distances) if task.tree else cluster(distances, lengths)
    builder = Builder(task, model, sequence_weights(task.tree or tree))

    limit = CLOSE_IN_A_CLOSE_FAMILY if is_close_family(model) else CLOSE
    close_joins = sum(2 * join.height < limit for join in tree)
    most_groups = group_count(Shape.of(lengths))
    if task.is_draft and not model.uses_homologs:
        most_groups = min(most_groups, DRAFT_GROUPS)
    lower_joins = joins_to_leave(tree, len(task.given), most_groups)
    if task.given or model.uses_homologs or close_joins == len(tree):
        lower_joins = max(lower_joins, close_joins)
    # Homologs would blur what the closest relatives have in common, and part a variant from its
    # parent. The groups pool their evidence all the same.
    groups, given_columns = _join_groups(task, builder.by_own_letters(), tree, lower_joins, workers)

    linked = Linked(builder, list(groups.values()), workers)
    top, close_in_top = pruned(tree, list(groups)), max(close_joins - lower_joins, 0)
    top = cluster(linked.distances, start=top if task.tree else top[:close_in_top])
    assembly = Assembly(linked, workers)
    assembly.merge(top, close_in_top, 0 if task.is_draft else DIRECT_SHARE)
    if not task.is_draft:
        assembly.refine()

    if not task.tree and not task.given:
        tree = grafted(tree[:lower_joins], top, list(groups), len(lengths))
    given_columns = assembly.places[given_columns]
    return Arrangement(builder, *assembly.finish(builder), task.tree or tree, given_columns)


def _join_groups(
    task: Task, builder: Builder, tree: Tree, joins: int, workers: Workers
) -> tuple[dict[int, Group], np.ndarray]:
    """The groups that the tree's first `joins` leave, by node; and where the given columns stand in
    the first of them. What is joined to a given row is added to all of them.
    """
    leaves, anchored = len(tree) + 1, with_given_rows(tree, len(task.given))
    made = range(leaves, leaves + joins)
    free = [node for node in made if node not in anchored] if anchored else made
    groups = join_along(builder, tree, free, workers)
    if joins < len(tree) or not tree:
        joined = {side for join in tree[:joins] for side in join[:2]}
        groups |= {k: builder.single(k) for k in range(len(task.given), leaves) if k not in joined}
    if not task.given:
        return dict(sorted(groups.items())), np.empty(0, np.int64)
    node, growing = add_along(builder, task.given, tree, [x for x in made if x in anchored], groups)
    return {node: growing.whole} | dict(sorted(groups.items())), growing.given_columns
