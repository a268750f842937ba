"""What a second thread gives one family, and where the serial time lies.

The machine's own speed-up is that of two one-thread runs side by side. A stage's serial seconds
follow from that and from its own speed-up, by Amdahl's law.
"""

import argparse
import json
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from timing import print_table, run_process

STAGES = {
    "find_hits": "scan",
    "select": "pick",
    "align_its_pairs": "pairs",
    "arrange_family": "merge",
    "finish": "check",
}
REST = "start, read, write"


def timed_run(*arguments: str) -> None:
    """`recsa align`, which then prints the seconds of each stage."""
    import recsa.family
    from recsa.cli.main import main

    seconds = {}

    def timed(name: str, stage: Callable[..., Any]) -> Callable[..., Any]:
        def run(*args: Any) -> Any:
            start = time.perf_counter()
            result = stage(*args)
            seconds[name] = time.perf_counter() - start
            return result

        return run

    for function, name in STAGES.items():
        setattr(recsa.family, function, timed(name, getattr(recsa.family, function)))
    main(["align", *arguments])
    print(json.dumps(seconds))


def measure(path: Path, prosite: Path, threads: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        options = "--prosite", prosite, "--threads", threads, "--outdir", folder
        run = run_process([sys.executable, __file__, "--timed", path, *options])
    seconds = json.loads(run.output)
    return seconds | {REST: run.wall - sum(seconds.values()), "all": run.wall}


def compare(args: argparse.Namespace) -> Iterator[tuple[object, ...]]:
    for path in args.families:
        runs: tuple[list[dict[str, float]], ...] = [], [], []
        for _ in range(args.rounds):
            runs[0].append(measure(path, args.prosite, 1))
            runs[1].append(measure(path, args.prosite, 2))
            with ThreadPoolExecutor(2) as pool:
                pair = pool.map(measure, [path] * 2, [args.prosite] * 2, [1, 1])
                runs[2].append(max(pair, key=lambda run: run["all"]))
        one, two, beside = (min(some, key=lambda run: run["all"]) for some in runs)
        gain, possible = one["all"] / two["all"], min(2 * one["all"] / beside["all"], 2)
        serial = {x: (possible * two[x] - one[x]) / (possible - 1) for x in one}
        speeds = f"{one['all']:.1f}", f"{gain:.2f}x", f"{possible:.2f}x", f"{gain / possible:.0%}"
        stages = (f"{serial[x]:.1f} of {one[x]:.1f}" for x in (REST, *STAGES.values()))
        yield path.stem, *speeds, f"{serial['all'] / one['all']:.0%}", *stages


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prosite", type=Path)
    parser.add_argument("families", type=Path, nargs="+")
    parser.add_argument("--rounds", type=int, default=3)
    header = "family", "seconds", "on two threads", "the machine's", "share", "serial"
    print_table((*header, REST, *STAGES.values()), compare(parser.parse_args()))


if __name__ == "__main__":
    timed_run(*sys.argv[2:]) if sys.argv[1:2] == ["--timed"] else main()
