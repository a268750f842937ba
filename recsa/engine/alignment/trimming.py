"""Leaves the unsure or sparse columns out of an alignment."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from recsa.core.errors import RecsaError
from recsa.core.sequences import CODON, GAP
from recsa.engine.alignment.columns import Columns
from recsa.engine.alignment.fixed_width import keep_columns, keep_rows
from recsa.engine.alignment.result import Alignment
from recsa.engine.alignment.written import Written


def sure_columns(written: Written, confidence: float | None, gaps: float | None) -> list[int]:
    """Those that trimming keeps. A codon stays or goes as a whole."""
    kept = _kept_columns(written.alignment, confidence, gaps)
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
    return replace(
        written,
        records=[written.records[k] for k in rows],
        alignment=keep_rows(alignment, rows),
        query=None if query is None else rows.index(query),
        lost_rows=[name for k, name in enumerate(alignment.names) if not has_residues[k]],
    )


def _kept_columns(
    alignment: Alignment, confidence: float | None, gaps: float | None
) -> NDArray[np.bool_]:
    """Those of this `confidence` to two decimals, or of a motif; and with at most this share of
    `gaps`.
    """
    rows = alignment.rows
    kept = np.ones(len(rows[0]), bool)
    for name, share in (("confidence", confidence), ("gaps", gaps)):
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
    return kept
