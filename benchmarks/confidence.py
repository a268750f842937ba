"""How often recsa's columns are right, by their confidence, from the folder that families.py kept.

A column counts with the pairs of its residues that are both in the reference's core.
"""

import argparse
from bisect import bisect_right
from collections import Counter
from itertools import pairwise
from math import comb
from pathlib import Path

from references import columns, read, read_table
from timing import print_table

EDGES = (0, 0.3, 0.5, 0.7, 0.9, 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("kept", type=Path)
    args = parser.parse_args()
    shares: list[list[float]] = [[] for _ in EDGES[1:]]
    for path in sorted((args.data / "ref").glob("*.fasta")):
        rows = read(args.kept / "recsa" / path.name)
        table = read_table(args.kept / "recsa" / f"{path.stem}.confidence.tsv")
        origins: list[Counter[int]] = [Counter() for _ in table]
        for name, expected in read(path).items():
            for source, target in zip(columns(expected), columns(rows[name]), strict=True):
                if expected[source].isupper():
                    origins[target][source] += 1
        for line, found in zip(table, origins, strict=True):
            if found.total() > 1:
                right = sum(comb(n, 2) for n in found.values()) / comb(found.total(), 2)
                shares[bisect_right(EDGES[1:-1], float(line["confidence"]))].append(right)
    print_table(
        ("confidence", "columns", "pairs right"),
        (
            (f"{low} to {high}", f"{len(own):,}", f"{sum(own) / max(len(own), 1):.2f}")
            for (low, high), own in zip(pairwise(EDGES), shares, strict=True)
        ),
    )


if __name__ == "__main__":
    main()
