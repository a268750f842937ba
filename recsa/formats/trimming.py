"""Leaves the unsure or sparse columns out of an alignment."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from recsa.alignment.columns import kept_columns
from recsa.alignment.fixed_width import keep_columns, keep_rows
from recsa.errors import RecsaError
from recsa.formats.codons import CODON
from recsa.formats.measures import with_reference
from recsa.formats.written import Written
from recsa.sequences import GAP


class Trimming(NamedTuple):
    confidence: float | None
    """The least that a column must have."""
    gaps: float | None
    """The greatest share of the rows that may have one."""


def sure_columns(written: Written, trimming: Trimming) -> list[int]:
    kept = kept_columns(written.alignment, *trimming)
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


def format_kept_columns(written: Written, columns: Sequence[int]) -> Iterator[str]:
    confidence = written.alignment.column_confidence
    header = ("column", "trimmed_column", "confidence")
    rows = ((old + 1, new, f"{confidence[old]:.2f}") for new, old in enumerate(columns, 1))
    return with_reference(header, rows, columns, written.numbers)
