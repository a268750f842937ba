"""From the arrangement of a family's distinct sequences to the verified alignment of everyone."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from recsa.core.distinct import Distinct
from recsa.core.flat import Pieces, chunks
from recsa.core.numbers import own_numbers
from recsa.core.rows import PlacedRows
from recsa.engine.alignment.copies import copied_selection
from recsa.engine.alignment.result import Alignment, Site, later
from recsa.engine.alignment.verify import verify, verify_copies
from recsa.engine.constraints.marks import Marks
from recsa.engine.constraints.selection import Selection
from recsa.engine.merging.builder import Arrangement, calibrated, depths_of
from recsa.engine.motifs.occurrences import Occurrences
from recsa.engine.trees.newick import format_newick
from recsa.engine.trees.tree import Tree, with_copies
from recsa.runtime.compiled.arrays import Floats
from recsa.runtime.parallel import Workers


def finish(
    family: Distinct,
    selection: Selection,
    occurrences: Sequence[Occurrences],
    marks: Marks,
    arranged: Arrangement,
    unrelated: Sequence[int],
    tree: Tree | None,
    workers: Workers,
) -> Alignment:
    """`tree` is the user's, of everyone. All else is about the distinct sequences.

    This uses `arranged` up.
    """
    everyone, final = family.everyone, arranged.subalignment.marks.tolist()
    blocks = [(final[first], final[last] + 1) for first, last in marks.ends]
    constraints = copied_selection(family, selection).constraints
    carriers = (np.array(constraint.carriers, np.int64) for constraint in constraints)
    placed = [x.copied(k, family.numbers[k]) for x, k in zip(occurrences, carriers, strict=True)]
    claims = list(zip(constraints, blocks, placed, strict=True))
    starts = arranged.builder.members.bounds[family.numbers]
    rows = PlacedRows(everyone, Pieces(arranged.columns, starts, everyone.lengths), arranged.width)
    verify(everyone, rows, claims, workers)
    verify_copies(rows, family.fixed, everyone.residues)
    return Alignment(
        names=tuple(everyone.names),
        rows=rows,
        sites=tuple(Site(x.motif.name, block, own.spans, own.missed) for x, block, own in claims),
        tree=later(partial(_newick_of, family, tree, arranged.tree)),
        residue_confidence=Pieces(_confidence_of(arranged, family), starts, everyone.lengths),
        unrelated=tuple(family.names(unrelated)),
        numbers=own_numbers(everyone.records.values()),
    )


def _newick_of(family: Distinct, users: Tree | None, of_distinct: Tree) -> str:
    return format_newick(users or with_copies(of_distinct, family.copies), family.everyone.names)


def _confidence_of(arranged: Arrangement, family: Distinct) -> Floats:
    """A residue that shares its column with its copies alone is surely right."""
    confidence, bounds = arranged.confidence, arranged.builder.members.bounds
    depths, sizes = depths_of(arranged.columns, arranged.width), np.diff(bounds)
    is_lonely = np.r_[depths == 1, False]
    for some in chunks(sizes):
        part = slice(bounds[some.start], bounds[some.stop])
        is_sure = is_lonely[arranged.columns[part]] & (family.sizes[some] > 1).repeat(sizes[some])
        confidence[part] = np.where(is_sure, 1, calibrated(confidence[part]))
    return confidence
