"""Tells whoever listens how far long work has got. By default nobody does."""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

COMPILING = "compiling kernels for this processor; that happens once, and takes up to half a minute"

Item = TypeVar("Item")

listener: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("listener", default=None)
"""Called with the work's name, the steps done and all steps."""


def counted(items: Iterable[Item], total: int, work: str) -> Iterator[Item]:
    tell = listener.get()
    for done, item in enumerate(items, 1):
        yield item
        if tell:
            tell(work, done, total)
