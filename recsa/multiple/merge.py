"""From the pairwise results to a verified multiple alignment."""

from collections.abc import Sequence

import numpy as np

from recsa.constraints.selection import Selection
from recsa.distinct import Distinct
from recsa.multiple.arrange import MergeInput
from recsa.multiple.copies import by_copy, copied_confidence, copied_rows, copied_selection
from recsa.multiple.marks import sequence_marks
from recsa.multiple.newick import format_newick
from recsa.multiple.result import FamilyAlignment, Site, calibrated
from recsa.multiple.rounds import arrange_in_rounds
from recsa.multiple.settling import settle_occurrences
from recsa.multiple.tree import Tree, pruned, with_copies
from recsa.multiple.verify import verify, verify_copies
from recsa.pairwise.options import Options
from recsa.pairwise.results import PairTable
from recsa.parallel import Workers


def merge_pairs(
    family: Distinct,
    selection: Selection,
    pairs: PairTable,
    strategy: str,
    options: Options,
    tree: Tree | None = None,
) -> tuple[FamilyAlignment, Sequence[int]]:
    """The alignment of everyone, and where the columns of the given rows stand in it.

    `selection` and `pairs` are about the distinct sequences. `tree` is a guide tree of everyone.
    """
    records, motifs = family.records, selection.motifs
    occurrences = settle_occurrences(family, selection, pairs, options)
    bound = list(zip(selection.constraints, occurrences, strict=True))
    marks, offsets, ends = sequence_marks(bound, len(records))
    guide = tree and pruned(tree, _first_in_tree(family, tree))
    given = dict(enumerate(family.given))
    task = MergeInput(pairs, marks, offsets, selection.labels, strategy, options, given, guide)
    in_domains = {k for x in selection.constraints if x.domain for k in x.carriers}
    with Workers(options.threads) as workers:
        arranged, unrelated = arrange_in_rounds(task, in_domains | given.keys(), workers)

    final = arranged.subalignment.marks.tolist()
    blocks = [(final[first], final[last] + 1) for first, last in ends]
    constraints = copied_selection(family, selection).constraints
    placed = [by_copy(family, c.carriers, x) for c, x in zip(constraints, occurrences, strict=True)]
    rows = copied_rows(family, arranged.rows)
    verify(family.everyone, rows, list(zip(constraints, blocks, placed, strict=True)))
    verify_copies(rows, family.fixed)
    sites = (
        Site(
            motif.name,
            block,
            {k: occurrence.span for k, occurrence in own.items()},
            {k: occurrence.mismatches for k, occurrence in own.items() if occurrence.mismatches},
        )
        for motif, block, own in zip(motifs, blocks, placed, strict=True)
    )
    names = tuple(record.name for record in family.everyone)
    alignment = FamilyAlignment(
        names,
        tuple(rows),
        tuple(sites),
        format_newick(tree or with_copies(arranged.tree, family.copies), names),
        tuple(copied_confidence(family, arranged.rows, map(calibrated, arranged.confidence))),
        tuple(family.names(unrelated)),
    )
    return alignment, arranged.given_columns.tolist()


def _first_in_tree(family: Distinct, tree: Tree) -> list[int]:
    """For each distinct sequence, the copy that the tree joins first."""
    joined_at = np.empty(2 * len(tree) + 1, np.int64)
    for step, join in enumerate(tree):
        joined_at[[join.left, join.right]] = 2 * step, 2 * step + 1
    return [min(own, key=joined_at.__getitem__) for own in family.copies]
