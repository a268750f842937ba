"""How many members have a family's known residues in the columns of a reference's, in samples.

For kinases: known_residues.py kinases.fasta whole.dat PKAC-alpha K73 E92 D167 N172 D185
"""

import argparse
import random
from dataclasses import replace
from pathlib import Path

from recsa import align_family, read_prosite
from recsa.engine.motifs.library import Library
from references import Rows, columns, read
from timing import print_table


def in_place(family: Rows, library: Library | None, reference: str, known: list[str]) -> list[int]:
    aligned = align_family(family, library=library)
    own = columns(aligned.rows[aligned.names.index(reference)])
    return [sum(row[own[int(x[1:]) - 1]] == x[0] for row in aligned.rows) for x in known]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", type=Path)
    parser.add_argument("prosite", type=Path)
    parser.add_argument("reference")
    parser.add_argument("residues", nargs="+", help="each a letter and its position, from 1")
    parser.add_argument("--samples", type=int, default=20)
    args, rng = parser.parse_args(), random.Random(1)
    everyone, whole = read(args.family), read_prosite(args.prosite)
    for known in args.residues:
        if everyone[args.reference][int(known[1:]) - 1] != known[0]:
            raise SystemExit(f"{args.reference} has no {known}")
    others = [name for name in everyone if name != args.reference]
    libraries = {"none": None, "patterns": replace(whole, profiles=()), "whole": whole}
    counts: dict[str, list[int]] = {name: [] for name in libraries}
    for _ in range(args.samples):
        names = [args.reference, *rng.sample(others, rng.randint(5, len(others)))]
        for name, library in libraries.items():
            sample = {x: everyone[x] for x in names}
            counts[name] += in_place(sample, library, args.reference, args.residues)
    print_table(
        ("library", "residues in place", "most lost at one site of one sample"),
        (
            (name, sum(own), max(free - x for free, x in zip(counts["none"], own, strict=True)))
            for name, own in counts.items()
        ),
    )


if __name__ == "__main__":
    main()
