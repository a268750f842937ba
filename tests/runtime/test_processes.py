"""Each case runs in a process without other threads, so that it can fork."""

import subprocess
import sys

import pytest

from conftest import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

SCRIPT = """
import os, signal, threading, time
from multiprocessing import active_children
from recsa.runtime.processes import in_processes

def killed_while_sending():
    os.kill(os.getppid(), signal.SIGSTOP)  # So the result is stuck in the pipe.
    parent = os.getppid()
    def kill():
        os.kill(parent, signal.SIGCONT)
        os.kill(os.getpid(), signal.SIGKILL)
    threading.Timer(0.2, kill).start()
    return bytes(10**8)

def work(task):
    if task == 3:
        time.sleep(0.2)
        {fault}
    time.sleep(0.02)
    return task * task

try:
    print(list(in_processes(work, range(30), range(29, -1, -1), 2)))
except BaseException as error:
    print(type(error).__name__)
print(active_children())
"""


@pytest.mark.parametrize(
    ("fault", "outcome"),
    [
        ("pass", [k * k for k in range(30)]),
        ("raise KeyError", "KeyError"),
        ("return killed_while_sending()", "MemoryError"),
        ("os.kill(os.getpid(), signal.SIGKILL)", "MemoryError"),
        ("os.kill(os.getppid(), signal.SIGINT)", "KeyboardInterrupt"),
    ],
)
def test_workers_end_quietly_and_leave_no_process(fault, outcome):
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + SCRIPT
    command = [sys.executable, "-c", script.format(fault=fault)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True, timeout=60)
    assert (done.stdout, done.stderr) == (f"{outcome}\n[]\n", "")
