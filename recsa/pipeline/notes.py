"""Warnings about a family: given, and kept for its page."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from recsa.errors import listing
from recsa.motifs.library import Library
from recsa.sequences import Record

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
    if any(record.is_nucleic for record in records):
        log.warning(
            "%s: this has DNA or RNA where protein is expected, and that gets no PROSITE"
            " constraints. Translate it, or score it with the matrix NUC.4.4",
            source,
        )
    if library and (warning := library.warning_for(records)):
        log.warning("%s: %s", source, warning)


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
