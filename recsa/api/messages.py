"""Turns recsa's warnings into Python's."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from recsa.core.messages import log, noted


@contextmanager
def as_python_warnings() -> Iterator[list[str]]:
    """Give the warnings inside through `warnings`, as from the caller's caller. They are logged
    too, but that prints nothing unless the program has set up logging.
    """
    given, silence = list[str](), logging.NullHandler()
    log.addHandler(silence)
    try:
        with noted(given):
            yield given
    finally:
        log.removeHandler(silence)
        for message in given:
            warnings.warn(message, stacklevel=4)
