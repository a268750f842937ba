import os
import shutil
import subprocess
import sys

from conftest import ROOT

SCRIPT = """
import numpy as np
from recsa.engine.posteriors.kernels.subalignments import FIELDS, add_sequence
total = np.zeros((1, FIELDS), np.float32)
add_sequence(total, np.zeros(3, np.uint8), np.zeros(3, np.int64), 1.0)
print(total[0, 0], "loaded" if add_sequence.dispatcher.stats.cache_hits else "compiled")
"""
COMPILED, LOADED = "3.0 compiled\n", "3.0 loaded\n"


def start(cache, cwd=ROOT, **variables):
    environment = os.environ | {"RECSA_CACHE_DIR": str(cache)} | variables
    command = [sys.executable, "-c", SCRIPT]
    return subprocess.Popen(command, cwd=cwd, env=environment, text=True, stdout=subprocess.PIPE)


def run(cache, cwd=ROOT, **variables):
    return start(cache, cwd, **variables).communicate()[0]


def test_eight_cold_starts_leave_one_entry_and_a_damaged_one_is_replaced(tmp_path):
    processes = [start(tmp_path) for _ in range(8)]
    assert {process.communicate()[0] for process in processes} <= {COMPILED, LOADED}
    (entry,) = tmp_path.iterdir()
    entry.write_bytes(entry.read_bytes()[:-9])
    assert [run(tmp_path), run(tmp_path)] == [COMPILED, LOADED]


def test_another_processor_or_changed_code_gets_an_entry_of_its_own(tmp_path):
    shutil.copytree(
        ROOT / "recsa", tmp_path / "recsa", ignore=shutil.ignore_patterns("__pycache__")
    )
    installed = set((tmp_path / "recsa").rglob("*"))
    cache, unwritten = tmp_path / "cache", {"PYTHONDONTWRITEBYTECODE": "1"}
    assert run(cache, tmp_path, **unwritten) == COMPILED
    assert set((tmp_path / "recsa").rglob("*")) == installed
    assert run(cache, NUMBA_CPU_NAME="generic") == COMPILED
    assert run(cache) == LOADED
    with (tmp_path / "recsa/runtime/compiled/arrays.py").open("a") as imported:
        imported.write("from recsa.runtime.compiled.deeper import VERSION\n")
    for version in (1, 2):
        (tmp_path / "recsa/runtime/compiled/deeper.py").write_text(f"VERSION = {version}\n")
        assert run(cache, tmp_path, **unwritten) == COMPILED


def test_a_home_that_cannot_be_written_is_no_error(tmp_path):
    (tmp_path / "file").touch()
    home = {"HOME": str(tmp_path / "file"), "XDG_CACHE_HOME": "", "TMPDIR": str(tmp_path)}
    assert [run("", **home), run("", **home)] == [COMPILED, LOADED]
    assert run(tmp_path / "file" / "cache") == COMPILED
