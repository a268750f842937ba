"""What a database of homologs, or a library, gives a set's families, against the same without."""

import argparse
import time
from functools import cache, partial
from itertools import combinations
from multiprocessing import Pool
from pathlib import Path
from statistics import mean
from typing import Any

from recsa import align_family, read_library
from timing import print_table
from trusted import read, sp

library_of = cache(read_library)


def scores(args: argparse.Namespace, path: Path) -> tuple[float, float, float, int]:
    """Without and with; the CPU seconds with, and the number of sequences."""
    sequences, reference = read(path), read(args.folder / "ref" / path.name)
    known: dict[str, Any] = {"homologs": args.homologs}
    known["library"] = library_of(*args.library) if args.library else None
    found = []
    for options in ({}, known):
        start, result = time.process_time(), align_family(sequences, **options)
        seconds, rows = (
            time.process_time() - start,
            dict(zip(result.names, result.rows, strict=True)),
        )
        found.append(sp(reference, rows, list(combinations(reference, 2))))
    return found[0], found[1], seconds, len(sequences)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a set, with in/ and ref/")
    parser.add_argument("--homologs", type=Path)
    parser.add_argument("--library", type=Path, nargs="+")
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--every", type=int, default=1)
    args = parser.parse_args()
    with Pool(2) as pool:
        found = pool.map(
            partial(scores, args),
            sorted((args.folder / "in").iterdir())[args.first :: args.every],
            1,
        )
    means = (f"{mean(x[k] for x in found):.3f}" for k in range(2))
    changes = sum(b > a + 0.05 for a, b, *_ in found), sum(b < a - 0.05 for a, b, *_ in found)
    of_ten = [seconds for *_, seconds, size in found if 7 <= size <= 14] or [0]
    header = (
        "families",
        "without",
        "with",
        "gain .05",
        "lose .05",
        "mean seconds for 7 to 14",
        "most",
    )
    print_table(
        header, [(len(found), *means, *changes, f"{mean(of_ten):.1f}", f"{max(of_ten):.1f}")]
    )


if __name__ == "__main__":
    main()
