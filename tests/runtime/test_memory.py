import os
import re
import resource
import subprocess
import sys

import pytest

from conftest import EXAMPLE
from recsa.runtime.memory import available_memory


@pytest.mark.parametrize(
    ("groups", "limits"),
    [
        (
            "0::/slurm/job_7/step_0\n",
            {
                "slurm/job_7/memory.max": 5000,
                "slurm/job_7/step_0/memory.max": "max",
                "slurm/job_8/memory.max": 1,
            },
        ),
        (
            "5:cpu:/\n4:memory,io:/job_7\n",
            {"memory/job_7/memory.limit_in_bytes": 5000, "memory/memory.limit_in_bytes": 2**62},
        ),
        ("", {"memory.max": 5000}),
    ],
)
def test_the_jobs_own_control_group_counts(tmp_path, groups, limits):
    files = {f"sys/fs/cgroup/{name}": x for name, x in limits.items()} | {
        "proc/self/cgroup": groups
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(str(content))
    assert available_memory(tmp_path) == 5000


def test_a_limit_on_the_address_space_counts():
    script = "from recsa.runtime.memory import available_memory; print(available_memory())"
    shown = subprocess.check_output(
        [sys.executable, "-c", script],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28)),
    )
    assert int(shown) == 2**28


@pytest.mark.parametrize(
    ("megabytes", "is_cold"), [(250, False), (365, False), (420, False), (500, True)]
)
def test_under_a_limit_on_the_address_space_a_run_works_or_says_why_not(
    tmp_path, megabytes, is_cold
):
    options = (
        "--prosite",
        EXAMPLE / "patterns.dat",
        "--threads",
        "2",
        "--outdir",
        tmp_path,
        "--report",
    )
    done = subprocess.run(
        [sys.executable, "-m", "recsa", "align", EXAMPLE / "flavodoxins.fasta", *options],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes * 2**20,) * 2),
        env=os.environ | ({"RECSA_CACHE_DIR": str(tmp_path)} if is_cold else {}),
        capture_output=True,
        text=True,
        check=False,
    )
    is_refused = done.returncode > 0 and re.search(
        r"error: .*memory, \w+ the limit.*\n$", done.stderr
    )
    assert is_refused or (done.returncode == 0 and not is_cold), done.stderr
