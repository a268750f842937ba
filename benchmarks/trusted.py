"""What recsa makes of alignments that are trusted, on a set's references.

For merging, each reference is cut in two at the root of its tree. For seeding, the core columns of
three members are bound, and only the pairs without two of them are scored.
"""

import argparse
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from pathlib import Path
from statistics import mean

import numpy as np

from recsa import align_family, merge_alignments
from recsa.engine.trees.clustering import cluster
from recsa.io.sequences.reading import aligned_records
from timing import print_table

Rows = Mapping[str, str]


def sp(reference: Rows, test: Rows, pairs: Sequence[tuple[str, str]]) -> float:
    """Over the core residues of these pairs of sequences."""
    found = {}
    for name, row in reference.items():
        found[name] = np.full(len(row), -1)
        found[name][[k for k, x in enumerate(row) if x != "-"]] = [
            k for k, x in enumerate(test[name]) if x != "-"
        ]
        found[name][[not x.isupper() for x in row]] = -1
    right = sum(int(((found[a] == found[b]) & (found[a] >= 0)).sum()) for a, b in pairs)
    return right / max(sum(int(((found[a] >= 0) & (found[b] >= 0)).sum()) for a, b in pairs), 1)


def halves(reference: Rows) -> list[dict[str, str]]:
    names, matrix = list(reference), np.array([list(row.upper()) for row in reference.values()])
    filled = matrix != "-"
    shares = [
        ((matrix == row) & filled).sum(axis=1) / (filled & (row != "-")).sum(axis=1).clip(1)
        for row in matrix
    ]
    members = [[k] for k in range(len(names))]
    for left, right, _ in (tree := cluster(1 - np.array(shares, np.float32))):
        members.append(members[left] + members[right])
    parts = (members[side] for side in tree[-1][:2])
    return [
        {names[k]: "".join(matrix[k, filled[some].any(axis=0)]) for k in some} for some in parts
    ]


def by_recsa(parts: Sequence[Rows]) -> Rows:
    merged = merge_alignments(parts)
    return dict(zip(merged.names, merged.rows, strict=True))


def by_mafft(parts: Sequence[Rows]) -> Rows:
    rows, size = {name: row for part in parts for name, row in part.items()}, len(parts[0])
    groups = (range(1, size + 1), range(size + 1, len(rows) + 1))
    with tempfile.TemporaryDirectory() as scratch:
        fasta, table = Path(scratch, "in.fasta"), Path(scratch, "table")
        fasta.write_text("".join(f">{name}\n{row}\n" for name, row in rows.items()))
        table.write_text("".join(" ".join(map(str, x)) + "\n" for x in groups if len(x) > 1))
        fasta.write_bytes(subprocess.check_output(["mafft", "--quiet", "--merge", table, fasta]))
        return read(fasta)


def read(path: Path) -> Rows:
    return {entry.name: entry.text.replace(".", "-") for entry in aligned_records(path).entries}


def merging(reference: Rows) -> Iterator[float]:
    parts = halves(reference)
    across = [(a, b) for a in parts[0] for b in parts[1]]
    return (sp(reference, merge(parts), across) for merge in (by_recsa, by_mafft))


def seeding(reference: Rows) -> Iterator[float]:
    names = list(reference)
    seed = {name: reference[name] for name in names[:: max(len(names) // 3, 1)][:3]}
    pairs = [pair for pair in combinations(names, 2) if not set(pair) <= set(seed)]
    sequences = {name: row.replace("-", "").upper() for name, row in reference.items()}
    for seeds in ([], [seed]):
        yield sp(
            reference,
            dict(zip(names, align_family(sequences, seeds=seeds).rows, strict=True)),
            pairs,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a set, with its references in ref/")
    parser.add_argument("task", choices=("merge", "seed"))
    args = parser.parse_args()
    score, header = (
        (merging, ("recsa", "mafft")) if args.task == "merge" else (seeding, ("free", "seeded"))
    )
    scores = [list(score(read(path))) for path in sorted((args.folder / "ref").iterdir())]
    better = sum(b > a + 0.02 for a, b in scores), sum(a > b + 0.02 for a, b in scores)
    means = [f"{mean(column):.3f}" for column in zip(*scores, strict=True)]
    print_table(
        ("families", *header, "second better by .02", "first better by .02"),
        [(len(scores), *means, *better)],
    )


if __name__ == "__main__":
    main()
