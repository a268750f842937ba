"""An alignment as it is written out: in the input's own letters or codons, whole or trimmed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from recsa.alignment.fixed_width import keep_columns
from recsa.alignment.result import FamilyAlignment, Site
from recsa.errors import RecsaError
from recsa.formats.codons import CODON
from recsa.formats.tables import format_table
from recsa.rows import as_matrix, columns_of
from recsa.sequences import GAP, Record


@dataclass(frozen=True)
class Written:
    records: Sequence[Record]
    alignment: FamilyAlignment
    in_codons: bool = False
    query: int | None = None
    """The sequence whose residues are the match columns."""

    @property
    def is_nucleic(self) -> bool:
        letters = set("".join(map("".join, map(set, self.alignment.rows))).upper()) - set("-?!")
        if self.in_codons or ("U" in letters and letters <= set("ACGUN")):
            return True
        return all(x.is_nucleic for x in self.records) and letters <= set("ACGTUMRWSYKVHDBN")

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
    records: Sequence[Record], alignment: FamilyAlignment, in_codons: bool, query: str | None
) -> Written:
    check_query(query, records)
    spelled = _in_codons(records, alignment) if in_codons else _respelled(records, alignment)
    return Written(records, spelled, in_codons, alignment.names.index(query) if query else None)


def check_query(query: str | None, records: Sequence[Record]) -> None:
    if query and all(record.name != query for record in records):
        raise RecsaError(f"the family has no sequence {query!r} to be the query")


def spelled_row(row: str, letters: str, width: int = 1) -> str:
    """`row` with `width` of the `letters` in place of each residue."""
    spelled = np.full((len(row), width), ord(GAP), np.uint8)
    spelled[columns_of(row)] = np.frombuffer(letters.encode(), np.uint8).reshape(-1, width)
    return spelled.tobytes().decode()


def _respelled(records: Sequence[Record], alignment: FamilyAlignment) -> FamilyAlignment:
    letters = {record.name: list(record.spelling) for record in records if record.spelling}
    for stretch in reversed(alignment.dropped):
        del letters.get(stretch.sequence, [])[slice(*stretch.span)]
    rows = (
        spelled_row(row, "".join(letters[name])) if name in letters else row
        for name, row in zip(alignment.names, alignment.rows, strict=True)
    )
    return replace(alignment, rows=tuple(rows))


def _in_codons(records: Sequence[Record], alignment: FamilyAlignment) -> FamilyAlignment:
    """Final stops get a last column of their own."""
    stops = [record.spelling[CODON * len(record) :] for record in records]
    width, rows, confidence = max(map(len, stops)), [], []
    for k, (record, stop) in enumerate(zip(records, stops, strict=True)):
        coding = record.spelling[: CODON * len(record)]
        rows.append(spelled_row(alignment.rows[k], coding, CODON) + stop.ljust(width, GAP))
        own = alignment.residue_confidence[k].repeat(CODON)
        confidence.append(np.concatenate([own, np.zeros(len(stop), np.float32)]))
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


def sure_columns(alignment: FamilyAlignment, least: float) -> list[int]:
    """The motifs' columns, and those whose confidence is `least` or more to two decimals."""
    shown = np.array([float(f"{value:.2f}") for value in alignment.column_confidence])
    kept = (shown >= least) | (len(alignment.rows) == 1)
    for site in alignment.sites:
        kept[slice(*site.columns)] = True
    if not kept.any():
        raise RecsaError(
            f"no column has a confidence of {least:g} or more, so trimming leaves none"
        )
    return np.flatnonzero(kept).tolist()


def trimmed(written: Written, columns: Sequence[int]) -> Written:
    return replace(written, alignment=keep_columns(written.alignment, columns))


def format_kept_columns(alignment: FamilyAlignment, columns: Sequence[int]) -> Iterator[str]:
    confidence = alignment.column_confidence
    rows = ((old + 1, new, f"{confidence[old]:.2f}") for new, old in enumerate(columns, 1))
    return format_table(("column", "trimmed_column", "confidence"), rows)
