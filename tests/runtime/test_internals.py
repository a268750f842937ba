"""If one of these fails, Numba has changed a private part that `compiled/internals.py` uses."""

import re
import weakref

import numpy as np
from numba.core import codegen, runtime

from recsa.runtime.compiled.internals import CPU_FEATURES, compiled_for_linking, compiled_with_store


@compiled_for_linking
def _filled(size, value):
    return np.full(size, value)


def _total(size):
    return _filled(size, 1).sum() + _filled(size, 2).sum()


def test_stored_code_runs_without_compiling_and_is_small():
    store = {}
    for expected_hits in (0, 1):
        total = compiled_with_store(_total, store.get, store.__setitem__)
        assert total(4) == 12
        assert sum(total.stats.cache_hits.values()) == expected_hits
    assert len(total.overloads[total.signatures[0]].library._shared_module.as_bitcode()) < 4000


def test_a_helper_is_compiled_once_and_only_into_its_caller():
    assert compiled_with_store(_total, {}.get, {}.__setitem__)(1) == 3
    (result,) = _filled.overloads.values()
    assert result.library.get_pointer_to_function(result.fndesc.llvm_func_name) == 0
    for overridden in ("_optimize_functions", "finalize", "_get_module_for_linking", "codegen"):
        assert hasattr(codegen.JITCodeLibrary, overridden)


def test_an_inlined_helper_counts_no_references():
    first = compiled_for_linking(lambda values: values[1:][0], is_inlined=True)
    assert compiled_with_store(lambda x: first(x), {}.get, {}.__setitem__)(np.arange(3)) == 1
    (result,) = first.overloads.values()
    assert "NRT_incref" not in str(result.library._final_module)
    assert callable(runtime.rtsys.initialize)
    assert isinstance(CPU_FEATURES, str)


def _views(values):
    views = [values[k:] for k in range(len(values))]
    return views[-1], _filled(len(views), 1)[1:]


def test_references_are_counted_without_atomic_steps_and_all_are_given_back():
    views, values = compiled_with_store(_views, {}.get, {}.__setitem__), np.arange(5)
    last, filled = views(values)
    assert (last.tolist(), filled.tolist(), filled.base.refcount) == ([4], [1] * 4, 1)
    code = str(views.overloads[views.signatures[0]].library._final_module)
    assert re.search(r"define internal .*@NRT_decref", code)
    assert "atomicrmw" not in code
    gone = weakref.ref(values)
    del values
    assert gone() is not None
    del last
    assert gone() is None
