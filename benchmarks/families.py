"""SP, TC, islands, CPU time and peak memory of recsa beside other aligners.

The data folder has unaligned FASTA files in in/ and references of the same names in ref/.
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from aligners import NAMES, is_installed, run_aligner
from references import accuracy, islands, read
from timing import print_table

DEFAULT = ("recsa", "famsa", "mafft", "clustalo")


def compare(args: argparse.Namespace, folder: Path) -> Iterator[tuple[object, ...]]:
    inputs = sorted((args.data / "in").glob(args.only))
    # Compiles the kernels that this data needs, as far as its largest and smallest file tell.
    by_size = sorted(inputs, key=lambda path: path.stat().st_size)
    run_aligner("recsa", sorted({by_size[0], by_size[-1]}), args.prosite, folder / "warm-up")
    for name in filter(is_installed, args.aligners):
        run = run_aligner(name, inputs, args.prosite, folder / name)
        scores = (
            accuracy(read(args.data / "ref" / x.name), read(folder / name / x.name)) for x in inputs
        )
        sp, tc = map(mean, zip(*scores, strict=True))
        ragged = mean(islands(read(folder / name / x.name)) for x in inputs)
        quality = f"{sp:.3f}", f"{tc:.3f}", f"{ragged:.1f}"
        yield name, *quality, f"{run.cpu:.1f}", f"{run.wall:.1f}", run.megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--prosite", type=Path, help="a library for recsa")
    parser.add_argument("--aligners", nargs="+", choices=NAMES, default=DEFAULT)
    parser.add_argument("--only", default="*.fasta", help="a glob for the families")
    parser.add_argument("--keep", type=Path, help="a folder for the alignments")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        header = "aligner", "SP", "TC", "islands", "CPU s", "wall s", "peak MB"
        print_table(header, compare(args, args.keep or Path(scratch)))


if __name__ == "__main__":
    main()
