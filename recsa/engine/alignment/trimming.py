"""Leaves the unsure or sparse columns out of an alignment."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.core.errors import RecsaError, listing
from recsa.core.markup import moved_markup
from recsa.core.messages import warn
from recsa.core.names import free_name, stated_part
from recsa.core.sequences import CODON, GAP, Record
from recsa.engine.alignment.columns import Columns
from recsa.engine.alignment.fixed_width import keep_columns, keep_rows
from recsa.engine.alignment.result import Alignment
from recsa.engine.alignment.written import Written
from recsa.engine.trees.newick import renamed_newick
from recsa.runtime.compiled.arrays import ABSENT, Ints


class Limits(NamedTuple):
    confidence: float | None
    """A column needs this to two decimals, unless it is a motif's."""
    gaps: float | None
    """It may have at most this share of gaps."""
    ends: float | None
    """And so may the first and the last column."""


def sure_columns(written: Written, limits: Limits) -> list[int]:
    """Those that trimming keeps. A codon stays or goes as a whole."""
    kept = _kept_columns(written.alignment, limits)
    return np.flatnonzero(kept[::CODON].repeat(CODON) if written.in_codons else kept).tolist()


def trimmed(written: Written, columns: Sequence[int]) -> Written:
    """Without the rows that have no known residue left, which tree builders refuse."""
    alignment, query = keep_columns(written.alignment, columns), written.query
    blank = GAP + ("?!XN" if written.is_nucleic else "?!X")
    has_residues = [bool(row.strip(blank)) for row in alignment.rows]
    rows = np.flatnonzero(has_residues).tolist()
    if not rows or query not in (None, *rows):
        emptied = "any sequence" if query is None else f"the query {alignment.names[query]}"
        raise RecsaError(f"trimming leaves no residue of {emptied}")
    lost_rows = [name for k, name in enumerate(alignment.names) if not has_residues[k]]
    if lost_rows:
        listed = listing(lost_rows, len(lost_rows))
        warn(f"trimming leaves no residue of {listed}, whose rows are left out")
    alignment, names = keep_rows(alignment, rows), true_names(written, columns, rows)
    old_names = {new: old for new, old in zip(names, alignment.names, strict=True) if new != old}
    if old_names:
        tree = renamed_newick(alignment.tree, alignment.names, names)
        alignment = replace(alignment, names=tuple(names), tree=tree)
    return replace(
        written,
        records=[replace(written.records[k], name=x) for k, x in zip(rows, names, strict=True)],
        alignment=replace(alignment, numbers={}),
        query=None if query is None else rows.index(query),
        lost_rows=lost_rows,
        old_names=old_names,
        markup=moved_markup(written.markup, columns),
    )


def true_names(written: Written, columns: Sequence[int], rows: Sequence[int]) -> list[str]:
    """For these `rows`, once they have only these `columns`. Changes are reported."""
    old_names, numbering = [written.alignment.names[k] for k in rows], written.numbering()
    names, taken = list(old_names), set(written.alignment.names)
    for n, k in enumerate(rows):
        if stated_part(names[n]):
            whole = numbering.positions(k)
            kept = whole[columns][whole[columns] != ABSENT]
            if len(kept) < (whole != ABSENT).sum():
                name = _name_of_part(written.records[k], kept, written.in_codons)
                names[n] = free_name(name, taken.__contains__)
                taken.add(names[n])
    if changes := [f"{x} is now {y}" for x, y in zip(old_names, names, strict=True) if x != y]:
        warn(f"trimming changes the ranges in names: {listing(changes, 4)}")
    return names


def _name_of_part(record: Record, positions: Ints, in_codons: bool) -> str:
    """For a name with a range. It has none any more if inner residues are lost."""
    whole, first, last = stated_part(record.name) or (record.name, 0, 0)
    step, length = 1 if first <= last else -1, abs(last - first) + 1
    if in_codons and length == len(record):  # It counts codons, and not the stop.
        positions = np.unique(positions[positions < CODON * length] // CODON)
    elif length != len(record.spelling or record):
        return whole
    if not len(positions) or positions[-1] - positions[0] >= len(positions):
        return whole
    return f"{whole}/{first + step * positions[0]}-{first + step * positions[-1]}"


def _kept_columns(alignment: Alignment, limits: Limits) -> NDArray[np.bool_]:
    rows, (confidence, gaps, ends) = alignment.rows, limits
    kept = np.ones(len(rows[0]), bool)
    for name, share in limits._asdict().items():
        if share is not None and not 0 <= share <= 1:
            raise RecsaError(f"{name} must be a number from 0 to 1, not {share!r}")
    if confidence is not None and len(rows) > 1:
        kept = (
            np.array([float(f"{value:.2f}") for value in alignment.column_confidence]) >= confidence
        )
        for site in alignment.sites:
            kept[slice(*site.columns)] = True
        if not kept.any():
            raise RecsaError(
                f"no column has a confidence of {confidence:g} or more, so trimming leaves none"
            )
    if gaps is not None:
        kept &= (1 - Columns(rows).filled).round(9) <= gaps
        if not kept.any():
            raise RecsaError(f"with a share of gaps of at most {gaps:g}, trimming leaves no column")
    if ends is not None:
        may_end = np.flatnonzero(kept & ((1 - Columns(rows).filled).round(9) <= ends))
        if not len(may_end):
            raise RecsaError(f"with a share of gaps of at most {ends:g}, trimming leaves no column")
        kept[: may_end[0]] = kept[may_end[-1] + 1 :] = False
    return kept
