"""All that recsa uses of Numba's private parts, to compile and to load code sooner.

pyproject.toml bounds Numba's version for their sake, and tests/runtime/test_internals.py fails if
one of them changes.
"""

import pickle
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numba
from llvmlite import binding
from numba.core import caching, codegen, compiler, serialize
from numba.core.codegen import get_host_cpu_features
from numba.core.runtime import rtsys

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}

CPU_FEATURES: str = (
    get_host_cpu_features() if numba.config.CPU_FEATURES is None else numba.config.CPU_FEATURES
)
"""Those that code is compiled for."""
_PLAIN_COUNTING = """
declare void @NRT_MemInfo_call_dtor(ptr)

define void @NRT_incref(ptr %info) {
  %is_null = icmp eq ptr %info, null
  br i1 %is_null, label %done, label %count
count:
  %before = load i64, ptr %info
  %after = add i64 %before, 1
  store i64 %after, ptr %info
  br label %done
done:
  ret void
}

define void @NRT_decref(ptr %info) {
  %is_null = icmp eq ptr %info, null
  br i1 %is_null, label %done, label %count
count:
  %before = load i64, ptr %info
  %after = sub i64 %before, 1
  store i64 %after, ptr %info
  %is_last = icmp eq i64 %after, 0
  br i1 %is_last, label %free, label %done
free:
  call void @NRT_MemInfo_call_dtor(ptr %info)
  br label %done
done:
  ret void
}
"""
"""The count is the first field of Numba's record of an array's memory."""


def compiled_for_linking(function: Callable[..., Any], *, is_inlined: bool = False) -> Any:
    """A function that only compiled code can call."""
    options = {"forceinline": is_inlined, "_nrt": not is_inlined, "no_cpython_wrapper": True}
    dispatcher = numba.njit(pipeline_class=_LinkingCompiler, **options, **_OPTIONS)(function)
    resolve = dispatcher.get_call_template
    # Left alone, Numba compiles a function again for each constant that it is called with.
    dispatcher.get_call_template = lambda args, keywords: resolve(
        tuple(map(numba.types.unliteral, args)), keywords
    )
    return dispatcher


class _UnfinishedLibrary(codegen.JITCodeLibrary):
    """Left alone, Numba optimizes all that a function calls again, at every level of calls."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:  # Setting the passes up is most of their time.
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """With all that it calls. LLVM takes from a library only what is called by then."""
        libraries = [self]
        for library in libraries:
            if isinstance(library, _UnfinishedLibrary):
                libraries += [
                    x for x in dict.fromkeys(library._linking_libraries) if x not in libraries
                ]
        module = self._final_module.clone()
        for library in sorted(libraries[1:], key=lambda x: not isinstance(x, _UnfinishedLibrary)):
            module.link_in(codegen.JITCodeLibrary._get_module_for_linking(library), preserve=True)
        for function in module.functions:
            if not function.is_declaration and function.linkage == binding.Linkage.external:
                function.linkage = "linkonce_odr"  # So it is dropped once it is inlined.
        return module

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None)


class _LinkingCompiler(compiler.Compiler):
    def __init__(self, typing: Any, target: Any, _: Any, *others: Any) -> None:
        super().__init__(typing, target, _UnfinishedLibrary(target.codegen(), "helper"), *others)


class _KernelLibrary(codegen.JITCodeLibrary):
    """One round of optimizing, without the loop vectorizer: the hot loops have vectors already.

    Numba counts an array's references with atomic steps, which take a tenth of a small join's
    time. Each call wraps its arguments anew and runs on one thread, so plain steps do.
    """

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager(opt=2, loop_vectorize=False)
        passes.run(self._final_module, builder)  # They know Numba's own counting, and prune it.
        counting = binding.parse_assembly(_PLAIN_COUNTING)
        counting.triple, counting.data_layout = (
            self._final_module.triple,
            self._codegen._data_layout,
        )
        self._final_module.link_in(counting)
        for function in self._final_module.functions:
            if function.name in ("NRT_incref", "NRT_decref"):
                function.linkage = "internal"


class _KernelCompiler(compiler.Compiler):
    def __init__(self, typing: Any, target: Any, _: Any, *others: Any) -> None:
        library = _KernelLibrary(target.codegen(), "kernel")
        library.enable_object_caching()
        super().__init__(typing, target, library, *others)


def compiled_with_store(
    function: Callable[..., Any],
    load: Callable[[str], bytes | None],
    save: Callable[[str, bytes], None],
) -> Any:
    """A function that only Python can call. Its code is stored by its types and the processor."""
    dispatcher = numba.njit(nogil=True, pipeline_class=_KernelCompiler, **_OPTIONS)(function)
    dispatcher._cache = _Store(load, save)
    return dispatcher


class _Store(caching.NullCache):
    def __init__(
        self, load: Callable[[str], bytes | None], save: Callable[[str, bytes], None]
    ) -> None:
        self._load, self._save = load, save

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        code = self._load(repr((sig, target_context.codegen().magic_tuple())))
        if code is None:
            return None
        # Numba's cache loads all of its compiler here; compiled code needs only the runtime.
        rtsys.initialize(target_context)
        return compiler.CompileResult._rebuild(target_context, *pickle.loads(code))

    def save_overload(self, sig: Any, cres: Any) -> None:
        (name, kind, (machine_code, _)), *others = cres._reduce()
        # Numba would keep and parse all of its LLVM code too. Only the entry's name is needed.
        entry = cres.fndesc.llvm_cpython_wrapper_name
        stub = binding.parse_assembly(f'define void @"{entry}"() {{ ret void }}').as_bitcode()
        code = serialize.dumps([(name, kind, (machine_code, stub)), *others])
        self._save(repr((sig, cres.codegen.magic_tuple())), code)
