"""Tells whoever listens how far long work has got. By default nobody does."""

import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

COMPILING = "compiling kernels for this processor; that happens once, and takes up to half a minute"

Item = TypeVar("Item")

listener: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("listener", default=None)
"""Called with the work's name, the steps done and all steps."""
shared_turns: list[Any] = []
"""In a worker process: a semaphore that only one of all the workers can take."""


@cache
def announce_compiling() -> None:
    if not shared_turns:
        logging.getLogger("recsa").info(COMPILING)
    elif shared_turns[0].acquire(block=False):
        # A worker's other messages wait until its family is done.
        print(f"recsa: {COMPILING}", file=sys.stderr, flush=True)


def counted(items: Iterable[Item], total: int, work: str) -> Iterator[Item]:
    tell = listener.get()
    for done, item in enumerate(items, 1):
        yield item
        if tell:
            tell(work, done, total)
