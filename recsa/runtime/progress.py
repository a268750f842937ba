"""Tells whoever listens how far long work has got. By default nobody does."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from functools import cache
from typing import TypeVar

from recsa.core.messages import log

COMPILING = "compiling kernels for this processor; that happens once, and takes up to a minute"

Item = TypeVar("Item")

listener: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("listener", default=None)
"""Called with the work's name, the steps done and all steps."""
worker_number: ContextVar[int | None] = ContextVar("worker_number", default=None)
"""In a worker process, which one it is."""


@cache
def announce_compiling() -> None:
    if worker_number.get() is None:
        log.info(COMPILING)
    elif worker_number.get() == 0:
        # A worker's other messages wait until its family is done.
        print(f"recsa: {COMPILING}", file=sys.stderr, flush=True)


def counted(items: Iterable[Item], total: int, work: str) -> Iterator[Item]:
    show = listener.get()
    for done, item in enumerate(items, 1):
        yield item
        if show:
            show(work, done, total)
