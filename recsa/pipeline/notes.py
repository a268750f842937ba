"""Warnings about a family: given, and kept for its page."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from recsa.motifs.library import Library
from recsa.sequences import Record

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
