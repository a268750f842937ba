"""Gathering insertions, against a count of islands in the text of the rows."""

import random
import re

import numpy as np

from recsa.merging.islands import gather_insertions
from recsa.rows import columns_of, row_of

ISLAND = re.compile(r"(?<=---)[A-Z]{1,2}(?=---)")
ROWS = ["ACD---E---FGH"] * 40 + ["ACDWWWE---FGH", "ACD---EYYYFGH"]


def gathered(rows, confidence, blocks=()):
    """The new rows, and where each column stands in them."""
    columns = np.concatenate([[-1], *([*columns_of(row), -1] for row in rows)], dtype=np.int32)
    kept = gather_insertions(columns, np.full(len(columns), confidence, np.float32), blocks)
    moved, parts = np.cumsum(kept) - 1, np.split(columns, np.flatnonzero(columns < 0))[1:]
    spelled = zip(rows, parts, strict=False)
    return [row_of(x.replace("-", ""), moved[to[1:]], kept.sum()) for x, to in spelled], moved


def test_an_island_joins_its_neighbour_unless_that_costs_a_sure_residue():
    rows, _ = gathered(ROWS, 0.4)
    assert rows == ["ACDE------FGH"] * 40 + ["ACDWWWE---FGH", "ACDE---YYYFGH"]
    assert gathered(ROWS, 0.99)[0] == ROWS
    assert gathered(ROWS, 0.4, [(6, 7)])[0] == ROWS


def test_no_residue_changes_and_blocks_keep_their_columns():
    rng, before, after = random.Random(1), 0, 0
    for _ in range(40):
        rows = [""] * 60
        for _ in range(25):
            inserted = {k: rng.randint(1, 4) for k in rng.sample(range(60), rng.randint(0, 2))}
            width = max(inserted.values(), default=0)
            for k in range(60):
                rows[k] += rng.choice("ACDEFGHIK-") + ("W" * inserted.get(k, 0)).ljust(width, "-")
        first = rng.randrange(len(rows[0]) - 5)
        new, moved = gathered(rows, 0.3, [(first, first + 5)])
        assert [x.replace("-", "") for x in new] == [x.replace("-", "") for x in rows]
        assert all(set(column) != {"-"} for column in zip(*new, strict=True))
        block = slice(moved[first], moved[first + 4] + 1)
        assert [x[block] for x in new] == [x[first : first + 5] for x in rows]
        before += sum(len(ISLAND.findall(row)) for row in rows)
        after += sum(len(ISLAND.findall(row)) for row in new)
    assert after < before / 2
