"""What the timing scripts share."""

import time
from collections.abc import Callable, Iterable, Sequence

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


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is known."""
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
