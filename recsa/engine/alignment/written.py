"""An alignment as it is written out, in the input's own letters or codons."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from recsa.core.markup import Line, match_columns, moved_markup
from recsa.core.rows import as_matrix, spelled_row
from recsa.core.scoring import is_for_bases
from recsa.core.sequences import CODON, GAP, Number, Record, are_nucleic
from recsa.engine.alignment.codon_rows import in_codons, stop_columns
from recsa.engine.alignment.numbering import Numbering
from recsa.engine.alignment.outcome import Outcome
from recsa.engine.alignment.result import Alignment


@dataclass(frozen=True)
class Written:
    records: Sequence[Record]
    alignment: Alignment
    is_nucleic: bool = False
    in_codons: bool = False
    query: int | None = None
    """The sequence whose residues are the match columns."""
    numbers: Sequence[Number] | None = None
    """Its residue's in each column of the whole alignment. Not for columns of bases."""
    with_stops: Sequence[str] = ()
    """The names of the genes whose rows end in a stop."""
    lost_stops: Sequence[str] = ()
    """Those whose stop would have needed a new column, where the length is kept."""
    lost_rows: Sequence[str] = ()
    """Those that trimming has emptied."""
    old_names: Mapping[str, str] = field(default_factory=dict)
    """By the new name, of the rows whose range trimming has changed."""
    markup: Sequence[Line] = ()
    """That of the alignment that was added to."""

    def numbering(self) -> Numbering:
        """Of the letters that are written: with codons, of the bases."""
        if not self.in_codons:
            return Numbering(self.alignment)
        dropped = tuple(
            replace(x, span=(CODON * x.span[0], CODON * x.span[1])) for x in self.alignment.dropped
        )
        return Numbering(replace(self.alignment, dropped=dropped, numbers={}))

    def match_columns(self) -> NDArray[np.bool_]:
        """The query's; or else the markup's; or else those that half of the sequences fill, and the
        motifs'.
        """
        filled = as_matrix(self.alignment.rows) != ord(GAP)
        if self.query is not None:
            return filled[self.query]
        if marked := match_columns(self.markup):
            return np.array(marked)
        matches = 2 * filled.sum(axis=0) >= len(filled)
        for site in self.alignment.sites:
            matches[slice(*site.columns)] = True
        return matches


def as_written(outcome: Outcome) -> Written:
    written, markup = _spelled(outcome), outcome.prepared.markup
    if not markup:
        return written
    # Bases keep their places in a codon. A last column of stops stays the last.
    size, width = CODON if written.in_codons else 1, len(written.alignment.rows[0])
    places = [size * column + n for column in outcome.given_columns for n in range(size)]
    if outcome.prepared.given_stops.has_last and width > size * len(outcome.alignment.rows[0]):
        places += range(width - size, width)
    given_width = max((len(x.text) for x in markup if x.kind != "GF"), default=0)
    origins = {place: old for old, place in enumerate(places[:given_width])}
    return replace(written, markup=moved_markup(markup, list(map(origins.get, range(width)))))


def _spelled(outcome: Outcome) -> Written:
    records, alignment = outcome.family.everyone, outcome.alignment
    query, codons = outcome.reference, outcome.settings.codons
    numbers = None if query is None or codons else Numbering(alignment).by_column(query)
    written = Written(records, alignment, query=query, numbers=numbers)
    if codons:
        return _in_codons(written, outcome)
    if any(record.spelling for record in records.records.values()):
        spellings = zip(alignment.rows, _spellings(records, alignment, 1), strict=True)
        rows = tuple(spelled_row(row, letters) if letters else row for row, letters in spellings)
        alignment = replace(alignment, rows=rows)
    is_nucleic = is_for_bases(outcome.options.scoring) or are_nucleic(records)
    return replace(written, alignment=alignment, is_nucleic=is_nucleic)


def _spellings(records: Sequence[Record], alignment: Alignment, width: int) -> list[str]:
    """Of the residues that the rows still have, at `width` letters each."""
    letters = {record.name: record.spelling[: width * len(record)] for record in records}
    for stretch in reversed(alignment.dropped):
        (start, end), whole = stretch.span, letters[stretch.sequence]
        letters[stretch.sequence] = whole[: width * start] + whole[width * end :]
    return list(letters.values())


def _in_codons(written: Written, outcome: Outcome) -> Written:
    records, alignment, given = written.records, written.alignment, outcome.prepared.given_stops
    stops = [
        record.final_stop if outcome.settings.final_stops == "keep" else "" for record in records
    ]
    columns = stop_columns(alignment, stops, given, outcome.given_columns)
    width = len(alignment.rows[0])
    width += given.has_last if outcome.settings.keep_length else width in columns.values()
    placed = {k: (stops[k], column) for k, column in columns.items() if column < width}
    return replace(
        written,
        alignment=in_codons(alignment, _spellings(records, alignment, CODON), placed, width),
        is_nucleic=True,
        in_codons=True,
        with_stops=[records[k].name for k in placed],
        lost_stops=[records[k].name for k in columns if k not in placed],
    )
