"""Messages and warnings. They go to the logger `recsa`; warnings are also kept for the page."""

import logging
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import TypeVar

from recsa.core.errors import located

Value = TypeVar("Value")

log = logging.getLogger("recsa")

_prefix: ContextVar[str] = ContextVar("prefix", default="")
_lists: ContextVar[tuple[list[str], ...]] = ContextVar("lists", default=())
_is_quiet: ContextVar[bool] = ContextVar("is_quiet", default=False)


def tell(message: str) -> None:
    log.info("%s", _prefix.get() + message)


def warn(message: str) -> None:
    if not _is_quiet.get():
        for warnings in _lists.get():
            warnings.append(_prefix.get() + message)
        log.warning("%s", _prefix.get() + message)


@contextmanager
def about(source: str) -> Iterator[None]:
    """Name the `source`, if there is one, in front of every message and error inside."""
    with located(source) if source else nullcontext(), _set(_prefix, source and f"{source}: "):
        yield


def noted(warnings: list[str]) -> AbstractContextManager[None]:
    """Add the warnings that are given inside to this list as well."""
    return _set(_lists, (*_lists.get(), warnings))


def quietly() -> AbstractContextManager[None]:
    """For a first look at a file. Its warnings come when it is read."""
    return _set(_is_quiet, True)


@contextmanager
def _set(variable: ContextVar[Value], value: Value) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
