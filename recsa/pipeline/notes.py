"""Warnings about a family: given, and kept for its page."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from recsa.errors import listing
from recsa.motifs.library import Library
from recsa.scoring import Scoring, is_for_proteins
from recsa.sequences import BASES, Record, are_nucleic

if TYPE_CHECKING:
    from recsa.alignment.result import FamilyAlignment

_MOST_NAMED = 50

log = logging.getLogger("recsa")


@contextmanager
def noted(warnings: list[str]) -> Iterator[None]:
    """Add the warnings logged inside to `warnings` as well."""

    def keep(record: logging.LogRecord) -> bool:
        if record.levelno == logging.WARNING:
            warnings.append(record.getMessage())
        return True

    log.addFilter(keep)
    try:
        yield
    finally:
        log.removeFilter(keep)


def warn_about(records: Sequence[Record], library: Library | None, source: str) -> None:
    """Say what is odd about a family's type, or about the library for it."""
    is_nucleic = are_nucleic(records)
    genes = [] if is_nucleic else [record.name for record in records if record.is_nucleic]
    if genes or (is_nucleic and library):
        log.warning(
            "%s: this has DNA or RNA where protein is expected, and that gets no PROSITE"
            " constraints. %s",
            source,
            f"Translate {listing(genes)}"
            if genes
            else "Genes get them if they are aligned as codons",
        )
    if is_nucleic and (strays := [x.name for x in records if x.residues.upper().strip(BASES)]):
        log.warning("%s: in DNA or RNA, letters are no bases in %s", source, listing(strays))
    if library and (warning := library.warning_for(records)):
        log.warning("%s: %s", source, warning)


def tell_scores(records: Sequence[Record], matrix: Scoring | None, source: str) -> None:
    """Say how DNA or RNA is scored, unless the user has named a `matrix` that suits it."""
    if not are_nucleic(records):
        return
    if matrix is None:
        log.info("%s: this is DNA or RNA, so it is scored with NUC.4.4", source)
    elif is_for_proteins(matrix) and not matrix.name.startswith("match "):
        log.warning(
            "%s: this is DNA or RNA, and %s is for proteins; without a matrix it gets NUC.4.4",
            *(source, matrix.name),
        )


def warn_about_alignment(alignment: "FamilyAlignment", source: str) -> None:
    if alignment.unrelated:
        names = listing(alignment.unrelated, _MOST_NAMED)
        log.warning("%s: no homology to the rest of the family was found for %s", source, names)


def warn_about_dropped(alignment: "FamilyAlignment", source: str, table: object) -> None:
    if not alignment.dropped:
        log.info("%s: 0 residues were dropped to keep the length", source)
        return
    residues = sum(len(stretch.residues) for stretch in alignment.dropped)
    sequences = len({stretch.sequence for stretch in alignment.dropped})
    log.warning(
        "%s: %d residues of %d sequences were dropped to keep the length; %s lists them",
        *(source, residues, sequences, table),
    )
    for stretch in alignment.dropped:
        for constraint in stretch.constraints:
            log.warning("%s: %s has lost part of %s", source, stretch.sequence, constraint)
