"""From the arrangement of a family's distinct sequences to the verified alignment of everyone."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from recsa.core.distinct import Distinct
from recsa.core.numbers import own_numbers
from recsa.core.rows import rows_at_once
from recsa.core.sequences import GAP, Record
from recsa.engine.alignment.copies import by_copy, copied_rows, copied_selection
from recsa.engine.alignment.result import Alignment, Site
from recsa.engine.alignment.verify import verify, verify_copies
from recsa.engine.constraints.marks import Marks
from recsa.engine.constraints.selection import Selection
from recsa.engine.constraints.settling import Occurrences
from recsa.engine.merging.builder import Arrangement, calibrated
from recsa.engine.trees.newick import format_newick
from recsa.engine.trees.tree import Tree, with_copies
from recsa.runtime.compiled.arrays import Floats


def finish(
    family: Distinct,
    selection: Selection,
    occurrences: Sequence[Occurrences],
    marks: Marks,
    arranged: Arrangement,
    unrelated: Sequence[int],
    tree: Tree | None,
) -> Alignment:
    """`tree` is the user's, of everyone. All else is about the distinct sequences."""
    final = arranged.subalignment.marks.tolist()
    blocks = [(final[first], final[last] + 1) for first, last in marks.ends]
    constraints = copied_selection(family, selection).constraints
    placed = [by_copy(family, c.carriers, x) for c, x in zip(constraints, occurrences, strict=True)]
    claims = list(zip(constraints, blocks, placed, strict=True))
    rows = copied_rows(family, _rows_of(arranged, family.records))
    verify(family.everyone, rows, claims)
    verify_copies(rows, family.fixed)
    sites = []
    for constraint, block, carried in claims:
        spans = {k: occurrence.span for k, occurrence in carried.items()}
        missed = {k: x.mismatches for k, x in carried.items() if x.mismatches}
        sites.append(Site(constraint.motif.name, block, spans, missed))
    names = tuple(record.name for record in family.everyone)
    newick = format_newick(tree or with_copies(arranged.tree, family.copies), names)
    confidence = tuple(map(_confidence_of(arranged, family).__getitem__, family.index))
    apart, numbers = tuple(family.names(unrelated)), own_numbers(family.everyone)
    return Alignment(names, tuple(rows), tuple(sites), newick, confidence, apart, numbers=numbers)


def _rows_of(arranged: Arrangement, records: Sequence[Record]) -> list[str]:
    bounds, width = arranged.builder.members.bounds, arranged.width
    rows, step = [], rows_at_once(width)
    for first in range(0, len(records), step):
        some, edges = records[first : first + step], bounds[first : first + step + 1]
        # What stands between two sequences goes into a spare column at the end of the first.
        letters = np.frombuffer("".join([x.residues + " " for x in some]).encode(), np.uint8)
        table = np.full((len(some), width + 1), ord(GAP), np.uint8)
        table[
            np.arange(len(some)).repeat(np.diff(edges)), arranged.columns[edges[0] : edges[-1]]
        ] = letters
        rows += table.tobytes().decode().split(" ")[:-1]
    return rows


def _confidence_of(arranged: Arrangement, family: Distinct) -> list[Floats]:
    """A residue that shares its column with its copies alone is surely right."""
    confidence, bounds = calibrated(arranged.confidence), arranged.builder.members.bounds
    has_copies = np.array([len(copies) > 1 for copies in family.copies])
    if has_copies.any():
        depths = np.zeros(arranged.width + 1, np.int64)
        np.add.at(depths, arranged.columns, 1)  # Unlike `bincount`, this copies nothing.
        is_alone = (depths == 1)[arranged.columns[1:]]
        confidence[1:][is_alone & has_copies.repeat(np.diff(bounds))] = 1
    return [confidence[start : stop - 1] for start, stop in pairwise(bounds.tolist())]
