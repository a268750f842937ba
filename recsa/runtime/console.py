"""What goes to standard error: messages, and on a terminal a line of progress."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from recsa.core.messages import log
from recsa.runtime.progress import listener

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.1
_CLEAR_LINE = "\r\x1b[K"


class _Console(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._next_drawing, self._drawn = time.monotonic() + _QUIET_SECONDS, False

    def emit(self, record: logging.LogRecord) -> None:
        level = f"{record.levelname.lower()}: " if record.levelno > logging.INFO else ""
        self.wipe()
        print(f"recsa: {level}{self.format(record)}", file=sys.stderr, flush=True)

    def show_progress(self, work: str, done: int, total: int) -> None:
        if done == total:
            self.wipe()
        elif time.monotonic() >= self._next_drawing:
            self._next_drawing, self._drawn = time.monotonic() + _REDRAW_SECONDS, True
            print(
                f"{_CLEAR_LINE}{work}: {100 * done // total}%", end="", file=sys.stderr, flush=True
            )

    def wipe(self) -> None:
        if self._drawn:
            self._drawn = False
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)


@contextmanager
def console() -> Iterator[None]:
    handler = _Console()
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    token = listener.set(handler.show_progress if sys.stderr.isatty() else None)
    try:
        yield
    finally:
        handler.wipe()
        listener.reset(token)
        log.removeHandler(handler)


@contextmanager
def held_back() -> Iterator[list[tuple[int, str]]]:
    """In a worker process: collect the messages, for the main one to give in order."""
    messages: list[tuple[int, str]] = []

    class Holder(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            messages.append((record.levelno, record.getMessage()))

    inherited, log.handlers = log.handlers, [Holder()]
    log.setLevel(logging.INFO)
    token = listener.set(None)
    try:
        yield messages
    finally:
        listener.reset(token)
        log.handlers = inherited
