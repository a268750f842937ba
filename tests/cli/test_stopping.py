"""A stopped command starts no more work, and leaves no worker behind."""

import os
import random
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

from conftest import ROOT
from relatives import diverse_family

FAMILIES = 400


def living(group):
    """The processes of a group that have not ended."""
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, _, own_group = path.read_text().rpartition(")")[2].split()[:3]
            if int(own_group) == group and state != "Z":
                found.append(path.parent.name)
    return found


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    assert condition()


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_worker_outlives_the_command(tmp_path, number):
    family = diverse_family(random.Random(1), 30, 300)
    inputs = [tmp_path / f"f{k}.fa" for k in range(FAMILIES)]
    for path in inputs:
        path.write_text("".join(f">{name}\n{x}\n" for name, x in family.items()))
    command = [sys.executable, "-m", "recsa", "align", *inputs, "--outdir", "out", "--threads", "2"]
    process = subprocess.Popen(
        command, cwd=tmp_path, start_new_session=True, stderr=subprocess.PIPE
    )
    wait_until(lambda: list(tmp_path.glob("out/*.fasta")))
    assert len(living(process.pid)) >= 3
    os.kill(process.pid, number)
    _, err = process.communicate()
    wait_until(lambda: not living(process.pid))
    assert process.returncode == (130 if number == signal.SIGINT else -number)
    assert b"Traceback" not in err
    assert len(list(tmp_path.glob("out/*.fasta"))) < FAMILIES / 2
    assert not list(tmp_path.glob("out/.*"))


INTERRUPTED = """
import os, random, signal, threading
import recsa
from recsa.engine.merging import progressive
from relatives import diverse_family

signal.signal(signal.SIGINT, signal.default_int_handler)
family, make_joins = diverse_family(random.Random(1), 200, 300), progressive.make_joins
recsa.align_family(family, strategy="fast")

def interrupted(*args):
    threading.Timer(0.001, os.kill, (os.getpid(), signal.SIGINT)).start()
    while True:
        make_joins(*args)

progressive.make_joins = interrupted
for _ in range(5):
    try:
        recsa.align_family(family, strategy="fast")
    except KeyboardInterrupt:
        print("stopped")
"""


def test_ctrl_c_during_compiled_joins_is_an_ordinary_interrupt():
    environment = os.environ | {"PYTHONPATH": str(ROOT / "tests")}
    command = [sys.executable, "-c", INTERRUPTED]
    done = subprocess.run(
        command, cwd=ROOT, env=environment, capture_output=True, text=True, check=False
    )
    assert (done.returncode, done.stdout) == (0, "stopped\n" * 5)
