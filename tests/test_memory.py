import resource
import subprocess
import sys

import pytest

from recsa.memory import available_memory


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
    script = "from recsa.memory import available_memory; print(available_memory())"
    shown = subprocess.check_output(
        [sys.executable, "-c", script],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28)),
    )
    assert int(shown) == 2**28
