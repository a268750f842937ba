"""Scores alignments against references, whose upper-case residues are the ones that count."""

import re
import sys
from collections import Counter, defaultdict
from math import comb
from pathlib import Path
from statistics import mean

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import oracle

Rows = dict[str, str]


def read(path: Path) -> Rows:
    return oracle.parse_fasta(path.read_text())


def write(path: Path, rows: Rows) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f">{name}\n{row}\n" for name, row in rows.items()))
    return path


def read_table(path: Path) -> list[dict[str, str]]:
    return oracle.parse_table(path.read_text())


def columns(row: str) -> list[int]:
    return [k for k, char in enumerate(row) if char.isalpha()]


def destinations(reference: Rows, rows: Rows) -> list[Counter[int]]:
    """For each column of the reference, the columns that its residues went to."""
    found: dict[int, Counter[int]] = defaultdict(Counter)
    for name, expected in reference.items():
        for source, target in zip(columns(expected), columns(rows[name]), strict=True):
            if expected[source].isupper():
                found[source][target] += 1
    return list(found.values())


def accuracy(reference: Rows, rows: Rows) -> tuple[float, float]:
    """SP, the share of the reference's residue pairs found, and TC, that of its whole columns."""
    scored = [found for found in destinations(reference, rows) if found.total() > 1]
    together = sum(comb(n, 2) for found in scored for n in found.values())
    whole = mean(len(found) == 1 for found in scored)
    return together / sum(comb(found.total(), 2) for found in scored), whole


def islands(rows: Rows) -> float:
    """For every 1,000 residues, the runs of one or two with three gaps or more on either side."""
    count = sum(len(re.findall(r"(?<=---)[A-Za-z]{1,2}(?=---)", row)) for row in rows.values())
    return 1000 * count / sum(len(row) - row.count("-") for row in rows.values())


def check_guarantee(source: Path, folder: Path, patterns: dict[str, str]) -> int:
    """Raise if recsa's result in `folder` violates a constraint; return how many it has."""
    sequences = {name: residues.upper() for name, residues in read(source).items()}
    table = read_table(folder / f"{source.stem}.constraints.tsv")
    return oracle.check_files(sequences, read(folder / source.name), table, patterns)
