"""Time and memory on one large family, and on a few very long proteins, beside a peer.

Families of any size are made by mutating the members of a real one. The long proteins descend from
one random sequence, so the share of residues in their ancestor's column is known.
"""

import argparse
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

from aligners import run_aligner
from recsa.core.sequences import AMINO_ACIDS
from recsa.engine.sizes import Shape, peak_memory, plan
from recsa.io.sequences.reading import read_sequences
from references import Rows, accuracy, read, write
from timing import print_table


def mutated_family(source: Path, size: int, rng: random.Random) -> Rows:
    """Each new member is an earlier one with four substitutions, and now and then a deletion."""
    members = [record.residues for record in read_sequences(source)]
    while len(members) < size:
        residues = list(rng.choice(members))
        for _ in range(4):
            residues[rng.randrange(len(residues))] = rng.choice(AMINO_ACIDS)
        if rng.random() < 0.1 and len(residues) > 20:
            del residues[rng.randrange(len(residues))]
        members.append("".join(residues))
    return {f"s{k}": residues for k, residues in enumerate(members)}


def long_relatives(length: int, rng: random.Random) -> Rows:
    """Six true rows, each with 15% substitutions and a deletion in every 300 residues."""
    ancestor, rows = rng.choices(AMINO_ACIDS, k=length), {}
    for number in range(6):
        row = [rng.choice(AMINO_ACIDS) if rng.random() < 0.15 else x for x in ancestor]
        for start in rng.sample(range(length - 10), length // 300):
            size = rng.randint(1, 10)
            row[start : start + size] = "-" * size
        rows[f"s{number}"] = "".join(row)
    return rows


def measure(
    path: Path, args: argparse.Namespace, folder: Path, truth: Rows | None = None
) -> Iterator[tuple[object, ...]]:
    shape = Shape.of([len(codes) for codes in {x.codes for x in read_sequences(path)}])
    estimate = peak_memory(shape, plan(shape, "auto"), 1) // 2**20
    for name in args.aligners:
        run = run_aligner(name, [path], args.prosite, folder / name)
        sp = f"{accuracy(truth, read(folder / name / path.name))[0]:.3f}" if truth else ""
        expected = estimate if name == "recsa" else ""
        yield path.stem, name, f"{run.wall:.1f}", f"{run.cpu:.1f}", run.megabytes, expected, sp


def compare(args: argparse.Namespace, folder: Path) -> Iterator[tuple[object, ...]]:
    rng = random.Random(1)
    for path in args.families:
        for size in args.sizes:
            made = write(folder / f"{size}.fasta", mutated_family(path, size, rng))
            yield from measure(made, args, folder)
        if not args.sizes:
            yield from measure(path, args, folder)
    for length in args.lengths:
        truth = long_relatives(length, rng)
        sequences = {name: row.replace("-", "") for name, row in truth.items()}
        yield from measure(write(folder / f"6x{length}.fasta", sequences), args, folder, truth)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", type=Path, nargs="*", help="plain FASTA files")
    parser.add_argument("--sizes", type=int, nargs="+", default=[], help="mutate them to so many")
    parser.add_argument("--lengths", type=int, nargs="+", default=[], help="of six long proteins")
    parser.add_argument("--prosite", type=Path, help="a library for recsa")
    parser.add_argument("--aligners", nargs="+", default=["recsa"])
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        header = "family", "aligner", "wall s", "CPU s", "peak MB", "estimated MB", "SP"
        print_table(header, compare(args, Path(folder)))


if __name__ == "__main__":
    main()
