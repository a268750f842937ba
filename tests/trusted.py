"""Families, and alignments of them that a user might trust."""

import random

from recsa import align_family
from relatives import diverse_family


def family_of(seed, count=9):
    rows = diverse_family(random.Random(seed), count, 70, 0.3).values()
    return {f"s{k}": row for k, row in enumerate(rows)}


def aligned(family, **options):
    return dict(zip(family, align_family(family, **options).rows, strict=True))


def among(rows, names):
    columns = [x for x in zip(*(rows[name] for name in names), strict=True) if set(x) != {"-"}]
    return dict(zip(names, map("".join, zip(*columns, strict=True)), strict=True))


def staggered(family):
    """An alignment that no aligner would make."""
    width = max(map(len, family.values())) + len(family)
    return {name: ("-" * k + x).ljust(width, "-") for k, (name, x) in enumerate(family.items())}


def paired(rows, a, b):
    """The residues of two rows that share a column, both in upper case."""
    numbers = [
        [len(row[: k + 1].replace("-", "")) for k in range(len(row))] for row in (rows[a], rows[b])
    ]
    both = zip(rows[a], rows[b], *numbers, strict=True)
    return {(i, j) for x, y, i, j in both if x.isupper() and y.isupper()}
