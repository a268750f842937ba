"""Time constrained pairwise alignment beside parasail's unconstrained `nw_trace_scan_16`.

Both sides produce paths for all pairs of the same proteins, on one thread, with BLOSUM62 and
gap costs 11 and 1. The proteins are the first in the FASTA file that match both motifs.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from itertools import combinations
from pathlib import Path

import parasail

from recsa import Motif, align_all_pairs
from recsa.formats.fasta import read_fasta
from recsa.motifs.matches import fits
from recsa.motifs.positions import Track

P_LOOP = Motif.from_prosite("[AG]-x(4)-G-K-[ST]")
FREQUENT = Motif.from_prosite("[ST]-x(2)-[DE]")


def parasail_pairs(sequences: list[str]) -> list[int]:
    scores = []
    for a, b in combinations(sequences, 2):
        result = parasail.nw_trace_scan_16(a, b, 11, 1, parasail.blosum62)
        result.get_cigar()
        scores.append(result.score)
    return scores


def fastest_times(runs: dict[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """Take turns, so that a slow spell of the machine hits every contender."""
    times = dict.fromkeys(runs, float("inf"))
    for _ in range(rounds):
        for name, run in runs.items():
            start = time.perf_counter()
            run()
            times[name] = min(times[name], time.perf_counter() - start)
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fasta", type=Path, help="proteins with a P-loop, such as Pfam PF00009")
    parser.add_argument("--count", type=int, default=200, help="how many proteins to take")
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()

    proteins = (Track(record.residues) for record in read_fasta(args.fasta))
    carriers = [x.residues for x in proteins if fits([P_LOOP], x) and fits([FREQUENT], x)]
    sequences = carriers[: args.count]
    if len(sequences) < 2:
        parser.error(f"{args.fasta} has fewer than two proteins with both motifs")
    ours = partial(align_all_pairs, sequences)
    if [pair.score for pair in ours().values()] != parasail_pairs(sequences):
        raise SystemExit("the unconstrained scores differ from parasail's")

    peer = "parasail, no constraint"
    runs: dict[str, Callable[[], object]] = {
        peer: partial(parasail_pairs, sequences),
        "recsa, no constraint": ours,
        "recsa, P-loop": partial(ours, [P_LOOP]),
        "recsa, P-loop, 2 threads": partial(ours, [P_LOOP], threads=2),
        "recsa, P-loop, slp": partial(ours, [P_LOOP], algorithm="slp"),
        f"recsa, `{FREQUENT.text}`": partial(ours, [FREQUENT]),
    }
    times = fastest_times(runs, args.rounds)
    cells = sum(len(a) * len(b) for a, b in combinations(sequences, 2))
    mean = sum(map(len, sequences)) / len(sequences)
    print(f"{len(sequences)} proteins of {mean:.0f} residues on average\n")
    print("| run | seconds | 10^9 cells a second | speed against parasail |\n|---|---|---|---|")
    for name, seconds in times.items():
        rate, ratio = cells / seconds / 1e9, times[peer] / seconds
        print(f"| {name} | {seconds:.3f} | {rate:.2f} | {ratio:.2f}x |")


if __name__ == "__main__":
    main()
