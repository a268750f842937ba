import numpy as np
import pytest

from recsa.runtime.compiled.floats import (
    exponential,
    flipped,
    lane_sum,
    largest,
    read,
    running_sums,
    write,
)
from recsa.runtime.compiled.internals import compiled_with_store


def _all_of_them(table):
    x = read(table, 0, 0)
    write(table, 1, 0, exponential(x))
    write(table, 2, 0, running_sums(x))
    write(table, 3, 0, 2 / flipped(x, True) - 1)
    return lane_sum(x), largest(x)


def test_vectors_give_what_numpy_does():
    run, rng = compiled_with_store(_all_of_them, {}.get, {}.__setitem__), np.random.default_rng(1)
    for _ in range(50):
        table = rng.uniform(-60, 60, (4, 16)).astype(np.float32)
        x = table[0].astype(float)
        assert run(table) == (pytest.approx(x.sum(), abs=1e-3), x.max())
        assert table[1] == pytest.approx(np.exp(x), rel=1e-6, abs=0)
        assert table[2] == pytest.approx(x.cumsum(), abs=1e-3)
        assert table[3] == pytest.approx(2 / x[::-1] - 1, abs=1e-6, rel=1e-6)
