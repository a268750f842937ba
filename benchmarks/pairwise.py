"""Time constrained pairwise alignment beside unconstrained parasail and Biopython.

Everything produces paths, on one thread unless it says otherwise, with BLOSUM62 and gap costs 11
and 1. The proteins are the first in the FASTA file that match the P-loop and a frequent pattern.
"""

import argparse
import random
import re
from collections.abc import Iterator
from functools import partial
from itertools import combinations
from pathlib import Path

import parasail
from Bio.Align import PairwiseAligner, substitution_matrices

from recsa import Motif, align_all_pairs, align_pair
from recsa.core.choices import ALGORITHMS
from recsa.io.sequences.reading import read_sequences
from timing import Runs, fastest_times, print_table

P_LOOP = Motif.from_prosite("[AG]-x(4)-G-K-[ST]")
FREQUENT = Motif.from_prosite("[ST]-x(2)-[DE]")
WIDE = Motif.from_prosite("F-x(10)-R-E-x(72,86)-R-D-x-K-x(9)-[CS]", name="PS01351")

Row = tuple[str, ...]


def parasail_pairs(sequences: list[str]) -> list[int]:
    scores = []
    for a, b in combinations(sequences, 2):
        result = parasail.nw_trace_scan_16(a, b, 11, 1, parasail.blosum62)
        result.get_cigar()
        scores.append(result.score)
    return scores


def cells(sequences: list[str]) -> int:
    return sum(len(a) * len(b) for a, b in combinations(sequences, 2))


def with_wide_motif(sequence: str, rng: random.Random) -> str:
    """Write PS01351's residues into a protein: twice, overlapping, so that there is a choice."""
    residues = list(sequence.ljust(160, "A"))
    start, gap = rng.randrange(20, 30), rng.randint(72, 86)
    for origin in (start, start + 20):
        for offset, letter in zip((0, 11, 12), "FRE", strict=True):
            residues[origin + offset] = letter
        for offset, letter in zip((0, 1, 3, 13), "RDKC", strict=True):
            residues[min(origin + 13 + gap + offset, len(residues) - 1)] = letter
    return "".join(residues)


def batches(sequences: list[str], rounds: int) -> Iterator[Row]:
    ours = partial(align_all_pairs, sequences)
    if [pair.score for pair in ours().values()] != parasail_pairs(sequences):
        raise SystemExit("the unconstrained scores differ from parasail's")
    peer = "parasail `nw_trace_scan_16`, no constraint"
    runs: Runs = {
        peer: partial(parasail_pairs, sequences),
        "recsa, no constraint": ours,
        "recsa, P-loop": partial(ours, [P_LOOP]),
        "recsa, P-loop, 2 threads": partial(ours, [P_LOOP], threads=2),
    }
    times = fastest_times(runs, rounds)
    for name, seconds in times.items():
        yield name, f"{cells(sequences) / seconds / 1e9:.2f}", f"{times[peer] / seconds:.2f}x"


def single_calls(sequences: list[str], rounds: int) -> Iterator[Row]:
    a, b = sorted(sequences, key=lambda sequence: abs(len(sequence) - 350))[:2]
    aligner = PairwiseAligner(
        substitution_matrix=substitution_matrices.load("BLOSUM62"),
        open_gap_score=-11,
        extend_gap_score=-1,
    )
    peer = f"Biopython, no constraint, {len(a)} x {len(b)} residues"
    runs: Runs = {
        peer: lambda: aligner.align(a, b)[0],
        "recsa, P-loop": partial(align_pair, a, b, [P_LOOP]),
        "recsa, P-loop, local": partial(align_pair, a, b, [P_LOOP], mode="local"),
        "recsa, frequent pattern": partial(align_pair, a, b, [FREQUENT]),
    }
    times = fastest_times(runs, rounds, repeats=30)
    for name, seconds in times.items():
        yield name, f"{seconds * 1e6:.0f}", f"{times[peer] / seconds:.1f}x"


def algorithms(sequences: list[str], rounds: int) -> Iterator[Row]:
    rng = random.Random(0)
    wide = [with_wide_motif(sequence, rng) for sequence in sequences]
    unit = 0.0
    for motif, proteins in ((P_LOOP, sequences), (FREQUENT, sequences), (WIDE, wide)):
        runs: Runs = {
            name: partial(align_all_pairs, proteins, [motif], algorithm=name) for name in ALGORITHMS
        }
        times = [seconds / cells(proteins) for seconds in fastest_times(runs, rounds).values()]
        unit = unit or times[0]
        yield f"`{motif.name}`", *(f"{time / unit:.1f}" for time in times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fasta", type=Path, help="proteins with a P-loop, such as Pfam PF00009")
    parser.add_argument("--count", type=int, default=200, help="how many proteins to take")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--all-pairs-only", action="store_true", help="print only the first table")
    args = parser.parse_args()

    proteins = (record.residues for record in read_sequences(args.fasta))
    both = re.compile("(?=.*[AG]....GK[ST])(?=.*[ST]..[DE])")
    carriers = [protein for protein in proteins if both.match(protein)]
    sequences = carriers[: args.count]
    if len(sequences) < 2:
        parser.error(f"{args.fasta} has fewer than two proteins with both motifs")
    mean = sum(map(len, sequences)) / len(sequences)
    print(f"{len(sequences)} proteins of {mean:.0f} residues on average")
    print_table(("all pairs", "10^9 cells a second", "speed"), batches(sequences, args.rounds))
    if args.all_pairs_only:
        return
    print_table(("one call", "microseconds", "speed"), single_calls(carriers, args.rounds))
    print_table(("time a cell, first 40 proteins", *ALGORITHMS), algorithms(sequences[:40], 2))


if __name__ == "__main__":
    main()
