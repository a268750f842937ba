"""Each case runs in a process without other threads, so that it can fork."""

import subprocess
import sys

import pytest

from conftest import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

SCRIPT = """
import os, signal, time
from multiprocessing import active_children
from recsa.processes import in_forks

def work(task):
    if task == 3:
        time.sleep(0.2)
        {fault}
    time.sleep(0.05)
    return task * task

try:
    print(sum(in_forks(work, range(30), 2)))
except BaseException as error:
    print(type(error).__name__)
print(active_children())
"""


@pytest.mark.parametrize(
    ("fault", "outcome"),
    [
        ("pass", sum(k * k for k in range(30))),
        ("os.kill(os.getpid(), signal.SIGKILL)", "MemoryError"),
        ("os.kill(os.getppid(), signal.SIGINT)", "KeyboardInterrupt"),
    ],
)
def test_forks_end_quietly_and_leave_no_process(fault, outcome):
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + SCRIPT
    command = [sys.executable, "-c", script.format(fault=fault)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == (f"{outcome}\n[]\n", "")
