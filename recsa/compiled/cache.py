"""The decorators that compile kernels, and the disk cache behind them.

Numba's own cache fails on a read-only install, shares one index between concurrent writers
and misses changes in other files. Here each compiled function is one checksummed file, put in
place by a rename and named after everything it depends on: its module and the kernel modules
that it imports, the Numba and Python versions, the argument types and the processor. A cache
that cannot be read or written only costs a compile.
"""

import contextlib
import hashlib
import pickle
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys

from recsa.caches import cache_folder, keep
from recsa.progress import announce_compiling

Function = TypeVar("Function", bound=Callable[..., Any])

_DIGEST_SIZE = hashlib.sha256().digest_size
_KERNEL_IMPORT = re.compile(r"^from (recsa\.(?:compiled|\w+\.kernels)\.\w+) import", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    return _compile_outer(function, nogil=True)


def brief_kernel(function: Function) -> Function:
    """A kernel that keeps the GIL, because it is done sooner than another thread could wake."""
    return _compile_outer(function, nogil=False)


def _compile_outer(function: Function, nogil: bool) -> Function:
    dispatcher = numba.njit(nogil=nogil, error_model="numpy", no_cfunc_wrapper=True)(function)
    dispatcher._cache = _DiskCache(function.__module__, function.__name__)
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return _compile_inner(function)


def inlined(function: Function) -> Function:
    """Compile a helper for hot loops: always inlined, no reference counts, no new arrays."""
    return _compile_inner(function, forceinline=True, _nrt=False)


def _compile_inner(function: Function, **options: bool) -> Function:
    jit = numba.njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)
    dispatcher = jit(function)
    resolve = dispatcher.get_call_template
    # Left alone, Numba compiles a function again for each constant that it is called with.
    dispatcher.get_call_template = lambda args, keywords: resolve(
        tuple(map(numba.types.unliteral, args)), keywords
    )
    return cast(Function, dispatcher)


@cache
def _sources_digest(module: str) -> str:
    source = (
        Path(__file__)
        .parents[1]
        .joinpath(*module.split(".")[1:])
        .with_suffix(".py")
        .read_text("utf-8")
    )
    imported = [_sources_digest(name) for name in _KERNEL_IMPORT.findall(source)]
    return hashlib.sha256(repr((source, imported)).encode()).hexdigest()


class _DiskCache(caching.NullCache):
    def __init__(self, module: str, function: str) -> None:
        self._module = module
        self._name = f"{module.rpartition('.')[2]}.{function}"

    def _path(self, signature: Any, codegen: Any) -> Path:
        sources = _sources_digest(self._module)
        key = (sources, numba.__version__, sys.version, signature, codegen.magic_tuple())
        return (
            cache_folder() / f"{self._name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:32]}"
        )

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            stored = self._path(sig, target_context.codegen()).read_bytes()
        except OSError:
            announce_compiling()
            return None
        digest, payload = stored[:_DIGEST_SIZE], stored[_DIGEST_SIZE:]
        if hashlib.sha256(payload).digest() != digest:
            return None
        # Numba's own cache loads all of its compiler here; compiled code needs only the runtime.
        rtsys.initialize(target_context)
        return compiler.CompileResult._rebuild(target_context, *pickle.loads(payload))

    def save_overload(self, sig: Any, cres: Any) -> None:
        payload = serialize.dumps(cres._reduce())
        with contextlib.suppress(OSError):
            keep(self._path(sig, cres.codegen), hashlib.sha256(payload).digest() + payload)
