"""The decorators that compile kernels, and the disk cache behind them.

Numba's cache fails on a read-only install, shares one index between concurrent writers and misses
changes in other files. Here each kernel is one checksummed file, put in place by a rename and named
after everything it depends on: its module, the kernels and constants that it imports, the Numba and
Python versions, the argument types and the processor. A cache that cannot be read or written only
costs a compile.
"""

import contextlib
import hashlib
import re
import signal
import sys
import threading
from collections.abc import Callable
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from recsa.runtime.caches import cache_folder, keep
from recsa.runtime.compiled.internals import compiled_for_linking, compiled_with_store
from recsa.runtime.memory import COMPILING_BYTES, require_address_space
from recsa.runtime.progress import announce_compiling

Function = TypeVar("Function", bound=Callable[..., Any])

_DIGEST_SIZE = hashlib.sha256().digest_size
_KERNEL_IMPORT = re.compile(
    r"^from (recsa[\w.]*\.(?:compiled\.\w+|kernels\.\w+|constants)) import", re.MULTILINE
)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    return cast(Function, _Kernel(function))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, compiled_for_linking(function))


def inlined(function: Function) -> Function:
    """Compile a helper for hot loops: always inlined, no reference counts, no new arrays."""
    return cast(Function, compiled_for_linking(function, is_inlined=True))


class _Kernel:
    """To other kernels it is a helper. Python calls that through a thin function."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self._module, inner = function.__module__, helper(function)
        self._name = f"{self._module.rpartition('.')[2]}.{function.__name__}"
        self._numba_type_ = numba.typeof(inner)

        def outer(*args: Any) -> Any:
            return inner(*args)

        outer.__qualname__ = self._name
        self.dispatcher = compiled_with_store(outer, self._load, self._save)
        self._returns_objects = False
        """Unknown until the first call, which may compile, and so has to stay interruptible."""

    def __call__(self, *args: Any) -> Any:
        if self._returns_objects and threading.current_thread() is threading.main_thread():
            return _uninterrupted(self.dispatcher, args)
        result = self.dispatcher(*args)
        self._returns_objects = not isinstance(result, int | float | None)
        return result

    def _path(self, target: str) -> Path:
        key = _sources_digest(self._module), numba.__version__, sys.version, target
        return (
            cache_folder() / f"{self._name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:32]}"
        )

    def _load(self, target: str) -> bytes | None:
        try:
            stored = self._path(target).read_bytes()
        except OSError:
            remedy = "run once without it, since the kernels are kept"
            require_address_space(COMPILING_BYTES, "compiling the kernels", remedy)
            announce_compiling()
            return None
        digest, code = stored[:_DIGEST_SIZE], stored[_DIGEST_SIZE:]
        return code if hashlib.sha256(code).digest() == digest else None

    def _save(self, target: str, code: bytes) -> None:
        with contextlib.suppress(OSError):
            keep(self._path(target), hashlib.sha256(code).digest() + code)


def _uninterrupted(dispatcher: Callable[..., Any], args: tuple[Any, ...]) -> Any:
    """Ctrl-C waits for the result, since Numba crashes if it comes while objects are made of
    that.
    """
    interrupts: list[tuple[Any, ...]] = []
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler):
        return dispatcher(*args)
    signal.signal(signal.SIGINT, lambda *interrupt: interrupts.append(interrupt))
    try:
        return dispatcher(*args)
    finally:
        signal.signal(signal.SIGINT, handler)
        for interrupt in interrupts:
            handler(*interrupt)


@cache
def _sources_digest(module: str) -> str:
    path = Path(__file__).parents[2].joinpath(*module.split(".")[1:]).with_suffix(".py")
    source = path.read_text("utf-8")
    imported = [_sources_digest(name) for name in _KERNEL_IMPORT.findall(source)]
    return hashlib.sha256(repr((source, imported)).encode()).hexdigest()
