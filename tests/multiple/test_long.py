"""Tables that are cut into pieces. The limits are lowered, so that short sequences do."""

import logging
import random

import pytest

import generators
import oracle
from recsa import Motif, align_family
from recsa.multiple import pieces, subalignments
from recsa.multiple.strategy import choose_strategy
from recsa.sizes import Shape, peak_memory


@pytest.fixture
def small_pieces(monkeypatch):
    for module in (pieces, subalignments):
        monkeypatch.setattr(module, "MOST_MERGE_CELLS", 300**2)
    monkeypatch.setattr(pieces, "_STRETCH", 100)


def true_rows(rng, changed):
    ancestor, rows = rng.choices(generators.AMINO_ACIDS, k=1200), []
    for number in range(4):
        row = [
            rng.choice(generators.AMINO_ACIDS) if rng.random() < changed else x for x in ancestor
        ]
        for offset, length in ((0, 3), (50, 8), (100, 80)):
            start = 100 + 230 * number + offset
            row[start : start + length] = "-" * length
        rows.append("".join(row))
    return rows


def aligned_pairs(rows):
    numbered = [[len(row[:k].replace("-", "")) for k in range(len(row))] for row in rows[:2]]
    return {(i, j) for i, j, x, y in zip(*numbered, *rows[:2], strict=True) if "-" not in (x, y)}


@pytest.mark.parametrize("strategy", ["accurate", "fast"])
@pytest.mark.parametrize("changed", [0.1, 0.35], ids=["by words", "by the best pairwise path"])
def test_pieces_are_as_true_as_the_whole_table(request, strategy, changed):
    truth = true_rows(random.Random(1), changed)
    sequences, expected = [row.replace("-", "") for row in truth], aligned_pairs(truth)
    whole = len(aligned_pairs(align_family(sequences, strategy=strategy).rows) & expected)
    request.getfixturevalue("small_pieces")
    cut = len(aligned_pairs(align_family(sequences, strategy=strategy).rows) & expected)
    assert cut >= max(0.99 * whole, 0.9 * len(expected))


@pytest.mark.usefixtures("small_pieces")
def test_a_constraint_holds_against_the_shared_words():
    shared = generators.sequence(random.Random(2), "ADEFGIKLNPQRSTV", 900, 900)
    sequences = [shared[:at] + "WCHW" + shared[at:] for at in (100, 450, 800)]
    found = align_family(sequences, [Motif.from_prosite("W-C-H-W")])
    oracle.check_site(found.rows, found.sites[0].columns, found.sites[0].spans, "W-C-H-W")


def test_a_strategy_that_memory_has_chosen_is_told(caplog):
    lengths = [200] * 500
    limit = peak_memory(Shape.of(lengths), "fast", 1)
    with caplog.at_level(logging.WARNING, "recsa"):
        assert choose_strategy(lengths, "auto", 1, 10 * limit) == "accurate"
        assert not caplog.text
        assert choose_strategy(lengths, "auto", 1, limit) == "fast"
    assert "the fast strategy is used" in caplog.text
