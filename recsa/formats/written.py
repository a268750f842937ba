"""An alignment as it is written out, in the input's own letters or codons."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from recsa.alignment.numbering import Numbering
from recsa.alignment.result import FamilyAlignment
from recsa.family import Outcome
from recsa.formats.codon_rows import StopColumns, in_codons, stop_columns
from recsa.formats.codons import CODON, Coding, final_stop
from recsa.formats.names import written_names
from recsa.naming import find_reference
from recsa.rows import as_matrix, spelled_row
from recsa.scoring import is_for_bases
from recsa.sequences import GAP, Record, are_nucleic

NO_STOPS = StopColumns()


@dataclass(frozen=True)
class Written:
    records: Sequence[Record]
    alignment: FamilyAlignment
    is_nucleic: bool = False
    in_codons: bool = False
    query: int | None = None
    """The sequence whose residues are the match columns."""
    numbers: Sequence[int] | None = None
    """Its residue's in each column of the whole alignment, or 0. Not for columns of bases."""
    with_stops: Sequence[str] = ()
    """The names of the genes whose rows end in a stop."""
    lost_stops: Sequence[str] = ()
    """Those whose stop would have needed a new column, where the length is kept."""
    lost_rows: Sequence[str] = ()
    """Those that trimming has emptied."""

    def names_in(self, kind: str) -> list[str]:
        return written_names(kind, self.alignment.names, self.in_codons)

    def match_columns(self) -> NDArray[np.bool_]:
        """The query's; or else those that half of the sequences fill, and the motifs'."""
        filled = as_matrix(self.alignment.rows) != ord(GAP)
        if self.query is not None:
            return filled[self.query]
        matches = 2 * filled.sum(axis=0) >= len(filled)
        for site in self.alignment.sites:
            matches[slice(*site.columns)] = True
        return matches


def as_written(
    outcome: Outcome, coding: Coding | None, given_stops: StopColumns = NO_STOPS
) -> Written:
    records, alignment = outcome.family.everyone, outcome.alignment
    query = find_reference(outcome.recipe.reference, records)
    numbers = None if query is None or coding else Numbering(alignment).by_column(query).tolist()
    written = Written(records, alignment, query=query, numbers=numbers)
    if coding:
        return _in_codons(written, outcome, coding, given_stops)
    spellings = zip(alignment.rows, _spellings(records, alignment, 1), strict=True)
    rows = tuple(spelled_row(row, letters) if letters else row for row, letters in spellings)
    is_nucleic = is_for_bases(outcome.recipe.options.scoring) or are_nucleic(records)
    return replace(written, alignment=replace(alignment, rows=rows), is_nucleic=is_nucleic)


def _spellings(records: Sequence[Record], alignment: FamilyAlignment, width: int) -> list[str]:
    """Of the residues that the rows still have, at `width` letters each."""
    letters = {record.name: record.spelling[: width * len(record)] for record in records}
    for stretch in reversed(alignment.dropped):
        (start, end), whole = stretch.span, letters[stretch.sequence]
        letters[stretch.sequence] = whole[: width * start] + whole[width * end :]
    return list(letters.values())


def _in_codons(written: Written, outcome: Outcome, coding: Coding, given: StopColumns) -> Written:
    records, alignment = written.records, written.alignment
    stops = [final_stop(record) if coding.final_stops == "keep" else "" for record in records]
    columns = stop_columns(alignment, stops, given, outcome.given_columns)
    width = len(alignment.rows[0])
    width += given.has_last if outcome.recipe.keep_length else width in columns.values()
    placed = {k: (stops[k], column) for k, column in columns.items() if column < width}
    return replace(
        written,
        alignment=in_codons(alignment, _spellings(records, alignment, CODON), placed, width),
        is_nucleic=True,
        in_codons=True,
        with_stops=[records[k].name for k in placed],
        lost_stops=[records[k].name for k in columns if k not in placed],
    )
