"""What a user's own pattern gives: the share of pairs of its true instances that stand together.

The data folder has unaligned families in in/, and truth.tsv with the columns family, pattern,
sequence, start and end. Sequences without a match of the pattern align freely.
"""

import argparse
from collections import Counter, defaultdict
from math import comb
from pathlib import Path
from statistics import mean

from aligners import PEERS, is_installed
from recsa import Criteria, Motif, align_family
from references import Rows, columns, oracle, read, read_table
from timing import print_table, run_process

Instances = list[dict[str, str]]


def share_together(rows: Rows, instances: Instances) -> float:
    """Two instances stand together if they have the same columns, residue by residue."""
    places = Counter(
        tuple(columns(rows[x["sequence"]])[int(x["start"]) - 1 : int(x["end"])]) for x in instances
    )
    return sum(comb(count, 2) for count in places.values()) / comb(len(instances), 2)


def alignments(path: Path, pattern: str, models: list[str]) -> dict[str, Rows]:
    found, ways = {}, {"free": {}, "with the pattern": {"motifs": [Motif.from_prosite(pattern)]}}
    ways |= {f"free, with {model}": {"language_model": model} for model in models}
    for name, options in ways.items():
        aligned = align_family(read(path), criteria=Criteria(quorum=0), **options)
        found[name] = dict(zip(aligned.names, aligned.rows, strict=True))
    for peer in filter(is_installed, ("mafft", "l-ins-i")):
        found[peer] = oracle.parse_fasta(run_process([*PEERS[peer], path]).output)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--language-models", nargs="+", default=[])
    args, families = parser.parse_args(), defaultdict(list)
    for row in read_table(args.data / "truth.tsv"):
        families[row["family"], row["pattern"]].append(row)
    shares: dict[str, dict[str, float]] = defaultdict(dict)
    for (family, pattern), instances in families.items():
        path = args.data / "in" / f"{family}.fasta"
        for aligner, rows in alignments(path, pattern, args.language_models).items():
            shares[aligner][family] = share_together(rows, instances)
    print_table(
        ("alignment", "pairs together", "families with all", "families worse than free"),
        (
            (
                aligner,
                f"{mean(own.values()):.3f}",
                f"{sum(share == 1 for share in own.values())} of {len(own)}",
                sum(share < shares["free"][family] for family, share in own.items()),
            )
            for aligner, own in shares.items()
        ),
    )


if __name__ == "__main__":
    main()
