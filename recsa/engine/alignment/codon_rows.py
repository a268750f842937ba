"""From the rows of a codon alignment to those of its proteins, and back."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from recsa.core.errors import RecsaError
from recsa.core.rows import spelled_row
from recsa.core.sequences import CODON, GAP, Record
from recsa.engine.alignment.result import Alignment, Site


class StopColumns(NamedTuple):
    """Where final stops stand in an alignment that is added to. Columns count codons."""

    inner: Mapping[int, int] = {}
    """By row, for those that do not stand in a last column of their own."""
    has_last: bool = False
    """Whether there is such a column. The proteins' rows lack it."""


NO_STOPS = StopColumns()


def protein_rows(proteins: Sequence[Record], rows: Sequence[str]) -> tuple[list[str], StopColumns]:
    translations, stops = [], {}
    for k, (protein, row) in enumerate(zip(proteins, rows, strict=True)):
        codons = [row[at : at + CODON] for at in range(0, len(row), CODON)]
        filled = [column for column, codon in enumerate(codons) if codon.strip(GAP)]
        if protein.final_stop:
            stops[k] = filled.pop()
        if len(filled) != len(protein) or any(GAP in codons[column] for column in filled):
            raise RecsaError(f"{protein.name}: a gap splits a codon")
        residues = dict(zip(filled, protein.residues, strict=True))
        translations.append("".join(residues.get(column, GAP) for column in range(len(codons))))
    last = len(translations[0]) - 1
    if last in stops.values() and all(row[last] == GAP for row in translations):
        inner = {k: column for k, column in stops.items() if column != last}
        return [row[:last] for row in translations], StopColumns(inner, True)
    return translations, StopColumns(stops)


def stop_columns(
    alignment: Alignment, stops: Sequence[str], given: StopColumns, moved: Sequence[int]
) -> dict[int, int]:
    """For each row with a stop. The given ones stay in their columns, which have `moved`.

    The others share a last column: the given stops' where that is free, or else a new one.
    """
    width, inner = len(alignment.rows[0]), {k: moved[x] for k, x in given.inner.items()}
    is_shared = not given.has_last and width - 1 in inner.values()
    return {
        k: inner.get(k, width - (is_shared and row[-1] == GAP))
        for k, row in enumerate(alignment.rows)
        if stops[k]
    }


def in_codons(
    alignment: Alignment,
    codons: Sequence[str],
    stops: Mapping[int, tuple[str, int]],
    width: int,
) -> Alignment:
    """`codons` has those of each row's residues, and `stops` the bases and column of some rows'."""
    rows, confidence = [], []
    for k, row in enumerate(alignment.rows):
        stop, column = stops.get(k, ("", 0))
        bases = spelled_row(row.ljust(width, GAP), codons[k], CODON)
        rows.append(bases[: CODON * column] + stop + bases[CODON * column + len(stop) :])
        of_codons = alignment.residue_confidence[k].repeat(CODON)
        confidence.append(np.concatenate([of_codons, np.zeros(len(stop), np.float32)]))
    sites = tuple(
        Site(
            site.constraint,
            (CODON * site.columns[0], CODON * site.columns[1]),
            {k: (CODON * start, CODON * end) for k, (start, end) in site.spans.items()},
            site.mismatches,
        )
        for site in alignment.sites
    )
    return replace(alignment, rows=tuple(rows), sites=sites, residue_confidence=tuple(confidence))
