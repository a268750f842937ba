"""Gathering insertions, against a count of islands in the text of the rows."""

import random
import re

import numpy as np
import pytest

from recsa.core.rows import columns_of, row_of
from recsa.engine.merging.islands import gather_insertions

ISLAND = re.compile(r"(?<=---)[A-Z]{1,2}(?=---)")
ROWS = ["ACD---E---FGH"] * 40 + ["ACDWWWE---FGH", "ACD---EYYYFGH"]


def gathered(rows, confidence, blocks=(), cost=0.1):
    """The new rows, and where each column stands in them."""
    columns = np.concatenate([[-1], *([*columns_of(row), -1] for row in rows)], dtype=np.int32)
    kept = gather_insertions(columns, np.full(len(columns), confidence, np.float32), blocks, cost)
    moved, parts = np.cumsum(kept) - 1, np.split(columns, np.flatnonzero(columns < 0))[1:]
    spelled = zip(rows, parts, strict=False)
    return [row_of(x.replace("-", ""), moved[to[1:]], kept.sum()) for x, to in spelled], moved


def test_an_island_joins_its_neighbour_unless_that_costs_a_sure_residue():
    rows, _ = gathered(ROWS, 0.4)
    assert rows == ["ACDE------FGH"] * 40 + ["ACDWWWE---FGH", "ACDE---YYYFGH"]
    assert gathered(ROWS, 0.99)[0] == ROWS
    assert gathered(ROWS, 0.4, [(6, 7)])[0] == ROWS
    assert gathered(ROWS, 0.75)[0] == ROWS != gathered(ROWS, 0.75, cost=0.3)[0]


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


def ragged_rows(rng):
    """Deep rows with ragged ends. Full columns lie between sparse ones, which are filled at random,
    so that an insertion can stand anywhere in its gap.
    """
    fills = []
    for _ in range(rng.randint(10, 40)):
        fills += [rng.uniform(0.55, 0.9)] * rng.choice([1] * 8 + [2, 4])
        fills += [rng.uniform(0, 0.06) for _ in range(rng.randint(2, 5))]
    rows = np.array([[rng.random() < fill for fill in fills] for _ in range(rng.randint(50, 300))])
    for row in rows[::5]:
        row[: rng.randrange(len(row) // 2)] = row[-rng.randint(1, len(row) // 2) :] = False
    return rows


@pytest.mark.parametrize("seed", range(60))
def test_residues_keep_their_order_in_deep_ragged_rows(seed):
    rng = random.Random(seed)
    rows = ragged_rows(rng)
    before = np.concatenate([[-1], *([*np.flatnonzero(row), -1] for row in rows)]).astype(np.int32)
    confidence = np.array([rng.uniform(0, 0.1) for _ in before], np.float32)
    after, first = before.copy(), rng.randrange(rows.shape[1] - 2)
    kept = gather_insertions(after, confidence, [(first, first + 2)], 0.1)
    assert ((before < 0) == (after < 0)).all()
    assert (np.diff(after)[after[1:] >= 0] > 0).all()
    assert set(after[after >= 0]) == set(np.flatnonzero(kept))
    in_block = np.isin(before, [first, first + 1]) | np.isin(after, [first, first + 1])
    assert (before == after)[in_block].all()


def test_an_island_that_slides_twice_does_not_pass_an_insertion():
    """E slides to F, into the column of the last row's W. Then E and F slide to the left."""
    rows = ["ACD---E---F---GHI"] * 200 + ["ACDYYYE---F---GHI", "ACD---E---FYYYGHI"] * 2
    rows += ["ACD---E---FYYYGHI", "ACD-------F---GHI", "---------WF---GHI"]
    new, _ = gathered(rows, 0.3)
    assert (new[0], new[-1]) == ("ACDEF------GHI", "------WF---GHI")
