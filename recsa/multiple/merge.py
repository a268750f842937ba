"""From the pairwise results to a verified multiple alignment."""

from collections.abc import Iterator, Sequence

import numpy as np

from recsa.constraints.occurrences import choose_occurrences
from recsa.constraints.selection import Selection
from recsa.kernels.layout import ABSENT, Ints
from recsa.kernels.residues import ALL, LIKELY
from recsa.multiple.consistency import Assembly
from recsa.multiple.links import Linked
from recsa.multiple.marks import Occurrence, sequence_marks
from recsa.multiple.model import Model
from recsa.multiple.newick import format_newick
from recsa.multiple.profiles import Aligner
from recsa.multiple.progressive import Builder, Group, merge_along
from recsa.multiple.result import FamilyAlignment, Site
from recsa.multiple.spanning import Subsequences, spanning_guide_tree
from recsa.multiple.tree import Join, Tree, around_given, distances, guide_tree, sequence_weights
from recsa.multiple.verify import verify
from recsa.pairwise.options import Options
from recsa.pairwise.results import PairTable
from recsa.parallel import Workers
from recsa.sizes import Shape, group_count


def merge_pairs(
    selection: Selection,
    pairs: PairTable,
    strategy: str,
    options: Options,
    tree: Tree | None = None,
    given: Sequence[str] = (),
) -> FamilyAlignment:
    """`tree` replaces the guide tree. `given` are the first sequences' rows, which are kept."""
    records, motifs = pairs.records, selection.motifs
    chosen = choose_occurrences(selection.constraints, pairs)
    occurrences = [
        {k: Occurrence.of(motif, records[k], span) for k, span in spans.items()}
        for motif, spans in zip(motifs, chosen, strict=True)
    ]
    marks, offsets = sequence_marks(motifs, occurrences, len(records))
    aligner = Aligner(Model(options.scoring, records), offsets)
    most = group_count(Shape.of([*map(len, records)])) if strategy == "accurate" else 1
    with Workers(options.threads) as workers:
        own_tree = tree is None
        if tree is None and strategy == "accurate":
            tree = guide_tree(distances(pairs, options.scoring))
        elif tree is None:
            tree = spanning_guide_tree(records, workers)
        builder = Builder(records, sequence_weights(tree).tolist(), marks, aligner)
        steps = around_given(tree, len(given)) if given else tree
        joins = max(len(steps) + 1 - most, 0)
        groups = merge_along(
            builder, steps, joins, {0: builder.given(given)} if given else {}, workers
        )
        top = _top(steps, joins, list(groups), len(records))
        places, top = _assemble(builder, list(groups.values()), None if own_tree else top, workers)
    if own_tree and not given:
        tree = _grafted(tree[:joins], top, list(groups), len(records))
    rows, confidence = builder.finish(list(groups.values()), places)
    profiles = zip((group.profile for group in groups.values()), places, strict=True)
    final = aligner.combine(profiles, len(rows[0])).marks.tolist()
    columns = [(final[offset], final[offset + 1] + 1) for offset in offsets[:-1]]
    verify(records, rows, list(zip(selection.constraints, columns, occurrences, strict=True)))
    sites = (
        Site(motif.name, block, spans, {k: x.mismatches for k, x in own.items() if x.mismatches})
        for motif, block, spans, own in zip(motifs, columns, chosen, occurrences, strict=True)
    )
    names = tuple(record.name for record in records)
    newick = format_newick(tree, names)
    return FamilyAlignment(names, tuple(rows), tuple(sites), newick, tuple(confidence))


def _assemble(
    builder: Builder, groups: list[Group], tree: Tree | None, workers: Workers
) -> tuple[list[Ints], Tree]:
    """Each group's final columns, and the tree over the groups: `tree`, or else their own."""
    if len(groups) == 1:
        return [np.arange(len(groups[0].names))], []
    linked = Linked(builder.aligner, [group.profile for group in groups], workers)
    tree = tree or guide_tree(linked.distances)
    assembly = Assembly(builder.aligner, linked, workers)
    assembly.merge(tree)
    assembly.refine()
    for group, (likely, others) in zip(groups, linked.support(assembly.places), strict=True):
        filled = group.names != ABSENT
        builder.forest.support[group.names[filled], LIKELY] += likely[filled]
        builder.forest.support[group.names[filled], ALL] += others[filled]
    return linked.split(assembly.places), tree


def _top(tree: Tree, joins: int, nodes: list[int], leaves: int) -> Tree:
    """The part of a tree after its first `joins`, as a tree whose leaves are `nodes`."""
    number = {
        node: k for k, node in enumerate([*nodes, *range(leaves + joins, leaves + len(tree))])
    }
    return [Join(number[left], number[right], height) for left, right, height in tree[joins:]]


def _grafted(lower: Tree, top: Tree, nodes: list[int], leaves: int) -> Tree:
    """The reverse of `_top`."""
    number = [*nodes, *range(leaves + len(lower), leaves + len(lower) + len(top))]
    heights, whole = [0.0] * leaves + [join.height for join in lower], list(lower)
    for join in top:
        left, right = number[join.left], number[join.right]
        heights.append(max(join.height, heights[left], heights[right]))
        whole.append(Join(left, right, heights[-1]))
    return whole


def distance_rows(pairs: PairTable, strategy: str, options: Options) -> Iterator[list[float]]:
    """The distances between all sequences, by the measure that the strategy builds its tree on."""
    if strategy == "accurate":
        yield from (row.tolist() for row in distances(pairs, options.scoring))
        return
    everyone = np.arange(len(pairs.records))
    with Workers(options.threads) as workers:
        measure = Subsequences(pairs.records, workers)
        for some in np.array_split(everyone, len(everyone) // 256 + 1):
            yield from (row.tolist() for row in measure.to(some).T)
