"""What the timing scripts share."""

import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

Runs = dict[str, Callable[[], object]]


def fastest_times(runs: Runs, rounds: int, repeats: int = 1) -> dict[str, float]:
    """Each run's seconds. They take turns, so that a slow spell of the machine hits them all."""
    times = dict.fromkeys(runs, float("inf"))
    for _ in range(rounds):
        for name, run in runs.items():
            start = time.perf_counter()
            for _ in range(repeats):
                run()
            times[name] = min(times[name], (time.perf_counter() - start) / repeats)
    return times


class Process(NamedTuple):
    output: str
    wall: float
    cpu: float
    megabytes: int


def run_process(command: Sequence[object]) -> Process:
    """Run a command under GNU time, whose peak memory, unlike Python's, is the child's alone."""
    if not shutil.which("time"):
        raise SystemExit("this needs GNU time (Debian's package 'time')")
    with tempfile.NamedTemporaryFile("r") as report:
        timed = ["time", "-o", report.name, "-f", "%e %U %S %M", *map(str, command)]
        result = subprocess.run(timed, capture_output=True, text=True, check=False)
        if result.returncode:
            raise SystemExit(result.stderr)
        wall, user, system, kilobytes = map(float, report.read().split())
    return Process(result.stdout, wall, user + system, round(kilobytes / 1024))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is known."""
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
