"""Time run-length alignment as the runs grow, beside parasail on the expanded sequences.

One side is 100 runs of DNA and the other 5,000 random bases. Both programs give the global score
with match 2, mismatch -1 and a gap cost of 2.
"""

import argparse
import random
from collections.abc import Iterator
from functools import partial

import parasail

from recsa import Scoring, runlength
from timing import Runs, fastest_times, print_table

SCORING, MATRIX = Scoring.simple(2, -1, 2, 2), parasail.matrix_create("ACGT", 2, -1)
MOST_FOR_PARASAIL = 1000


def rows(means: list[int]) -> Iterator[tuple[str, ...]]:
    rng = random.Random(8)
    plain = "".join(rng.choices("ACGT", k=5000))
    for mean in means:
        runs = [("ACGT"[k % 4], rng.randint((mean + 1) // 2, mean * 3 // 2)) for k in range(100)]
        contenders: Runs = {"ours": partial(runlength.score, runs, plain, SCORING)}
        if mean <= MOST_FOR_PARASAIL:
            expanded = "".join(letter * count for letter, count in runs)
            kernel = parasail.nw_scan_16 if len(expanded) <= 12_000 else parasail.nw_scan_32
            contenders["peer"] = peer = partial(kernel, expanded, plain, 2, 2, MATRIX)
            if peer().score != contenders["ours"]():
                raise SystemExit(f"the scores differ at the run length {mean}")
        times = fastest_times(contenders, 5)
        speed = f"{times['peer'] / times['ours']:.2f}x" if "peer" in times else ""
        yield f"{mean:,}", f"{times['ours'] * 1e3:.1f}", speed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("means", type=int, nargs="*", default=[1, 10, 100, 120, 150, 1000, 10**9])
    header = "mean run length", "milliseconds", "speed against parasail"
    print_table(header, rows(parser.parse_args().means))
    billion = partial(runlength.score, [("A", 10**9)], "ACGTACGTAA", SCORING)
    if billion() != 4 * 2 - 6 - 2 * (10**9 - 10):
        raise SystemExit("the score of a run of 10^9 is wrong")
    seconds = fastest_times({"run": billion}, 5)["run"]
    print(f"\nOne run of 10^9 letters against 10 letters: exact, in {seconds * 1e3:.2f} ms.")


if __name__ == "__main__":
    main()
