"""Leaves the unsure columns out of an alignment."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from recsa.alignment.fixed_width import keep_columns, keep_rows
from recsa.alignment.result import FamilyAlignment
from recsa.errors import RecsaError
from recsa.formats.codons import CODON
from recsa.formats.tables import format_table
from recsa.formats.written import Written
from recsa.sequences import GAP


def sure_columns(written: Written, least: float) -> list[int]:
    """The motifs' columns, and those whose confidence is `least` or more to two decimals."""
    alignment = written.alignment
    shown = np.array([float(f"{value:.2f}") for value in alignment.column_confidence])
    kept = (shown >= least) | (len(alignment.rows) == 1)
    for site in alignment.sites:
        kept[slice(*site.columns)] = True
    if not kept.any():
        raise RecsaError(
            f"no column has a confidence of {least:g} or more, so trimming leaves none"
        )
    return np.flatnonzero(kept[::CODON].repeat(CODON) if written.in_codons else kept).tolist()


def trimmed(written: Written, columns: Sequence[int]) -> Written:
    """Without the rows that have no known residue left, which tree builders refuse."""
    alignment, query = keep_columns(written.alignment, columns), written.query
    blank = GAP + ("?!XN" if written.is_nucleic else "?!X")
    rows = [k for k, row in enumerate(alignment.rows) if row.strip(blank)]
    if not rows or query not in (None, *rows):
        emptied = "any sequence" if query is None else f"the query {alignment.names[query]}"
        raise RecsaError(f"trimming leaves no residue of {emptied}")
    return replace(
        written,
        records=[written.records[k] for k in rows],
        alignment=keep_rows(alignment, rows),
        query=None if query is None else rows.index(query),
        lost_rows=[
            x
            for x, row in zip(alignment.names, alignment.rows, strict=True)
            if not row.strip(blank)
        ],
    )


def format_kept_columns(alignment: FamilyAlignment, columns: Sequence[int]) -> Iterator[str]:
    confidence = alignment.column_confidence
    rows = ((old + 1, new, f"{confidence[old]:.2f}") for new, old in enumerate(columns, 1))
    return format_table(("column", "trimmed_column", "confidence"), rows)
