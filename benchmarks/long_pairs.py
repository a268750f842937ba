"""Peak memory and time of one long pair under a motif, each length in a process of its own.

The proteins are random relatives with a P-loop in the middle. parasail checks each score: with a
run of tryptophans on both sides of the motif, the best free alignment satisfies it too.
"""

import argparse
import random
import resource
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import parasail

from recsa import Motif, Scoring, align_pair
from recsa.core.sequences import AMINO_ACIDS
from timing import print_table

MIDDLE = "W" * 8 + "GPSGSGKS" + "W" * 8


def relatives(length: int) -> tuple[str, str]:
    rng = random.Random(length)
    halves = [rng.choices(AMINO_ACIDS, k=(length - len(MIDDLE)) // 2) for _ in "ab"]

    def changed(residue: str) -> str:
        others = "".join(rng.choices(AMINO_ACIDS, k=rng.choice([0, *[1] * 18, 2])))
        return residue if rng.random() < 0.6 else others

    a, b = (MIDDLE.join("".join(map(change, x)) for x in halves) for change in (str, changed))
    return a, b


def measure(length: int) -> tuple[object, ...]:
    motifs = [Motif.from_prosite("[AG]-x(4)-G-K-[ST]")]
    a, b = relatives(length)
    for extend in (1, 1.01):  # Loads the kernels for 16-bit and for 32-bit scores.
        scoring = Scoring.from_matrix(gap_extend=extend)
        align_pair(*relatives(100), motifs, scoring, algorithm="slp")
    tracemalloc.start()
    align_pair(a, b, motifs)
    own = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    start = time.perf_counter()
    pair = align_pair(a, b, motifs)
    peak, middle = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
    if pair.score != parasail.nw_scan_32(a, b, 11, 1, parasail.blosum62).score:
        raise SystemExit(f"the score at length {length} differs from parasail's")
    ratio = (middle - start) / (time.perf_counter() - middle)
    return f"{length:,}", f"{pair.score:,}", peak >> 10, f"{own / 2**20:.0f}", f"{ratio:.1f}x"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lengths", type=int, nargs="*", default=[3_500, 35_000])
    lengths = parser.parse_args().lengths
    header = "residues", "score", "peak MB", "of that, the pair's", "time against parasail's score"
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        pool.submit(measure, 100).result()  # Compiles the kernels.
        print_table(header, pool.map(measure, lengths))


if __name__ == "__main__":
    main()
