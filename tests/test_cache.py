import os
import subprocess
import sys

SCRIPT = """
import numpy as np
from recsa.kernels.profiles import add_products
scores = np.zeros((1, 1), np.float32)
add_products(scores, scores + 2, scores + 3)
print(scores[0, 0], "loaded" if add_products.stats.cache_hits else "compiled")
"""


def run_with_cache(folder):
    environment = os.environ | {"RECSA_CACHE_DIR": str(folder)}
    return subprocess.check_output([sys.executable, "-c", SCRIPT], env=environment, text=True)


def test_kernels_are_cached_and_a_damaged_entry_is_replaced(tmp_path):
    assert run_with_cache(tmp_path) == "6.0 compiled\n"
    (entry,) = tmp_path.iterdir()
    entry.write_bytes(entry.read_bytes()[:-9])
    assert run_with_cache(tmp_path) == "6.0 compiled\n"
    assert run_with_cache(tmp_path) == "6.0 loaded\n"


def test_a_cache_that_cannot_be_written_is_no_error(tmp_path):
    (tmp_path / "file").touch()
    assert run_with_cache(tmp_path / "file" / "cache") == "6.0 compiled\n"
