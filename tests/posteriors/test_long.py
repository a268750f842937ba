"""Tables of which only a band is filled. The limit is lowered, so that short sequences do."""

import logging
import random

import pytest

import generators
import oracle
from recsa import Motif, align_family
from recsa.engine.merging.task import choose_strategy
from recsa.engine.posteriors import model
from recsa.engine.posteriors.constants import PIECE_ROWS
from recsa.engine.sizes import Shape, peak_memory


@pytest.fixture
def narrow_bands(monkeypatch):
    monkeypatch.setattr(model, "MOST_MERGE_CELLS", 300**2)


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
@pytest.mark.parametrize("changed", [0.1, 0.35], ids=["many words", "few words"])
def test_a_band_is_as_true_as_the_whole_table(request, strategy, changed):
    truth = true_rows(random.Random(1), changed)
    sequences, expected = [row.replace("-", "") for row in truth], aligned_pairs(truth)
    whole = len(aligned_pairs(align_family(sequences, strategy=strategy).rows) & expected)
    request.getfixturevalue("narrow_bands")
    cut = len(aligned_pairs(align_family(sequences, strategy=strategy).rows) & expected)
    assert cut >= max(0.99 * whole, 0.9 * len(expected))


@pytest.mark.usefixtures("narrow_bands")
def test_a_constraint_holds_against_the_shared_words():
    shared = generators.sequence(random.Random(2), "ADEFGIKLNPQRSTV", 900, 900)
    sequences = [shared[:at] + "WCHW" + shared[at:] for at in (100, 450, 800)]
    found = align_family(sequences, [Motif.from_prosite("W-C-H-W")])
    oracle.check_site(found.rows, found.sites[0].columns, found.sites[0].spans, "W-C-H-W")


def test_shared_words_do_not_lead_into_the_wrong_copy_of_a_repeat():
    rng = random.Random(1)

    def changed(residues, rate):
        return "".join(
            rng.choice(generators.AMINO_ACIDS) if rng.random() < rate else x for x in residues
        )

    for _ in range(60):
        first, linker = (generators.sequence(rng, generators.AMINO_ACIDS, n, n) for n in (150, 60))
        copies, which = [first, changed(first, 0.2)], rng.randrange(2)
        # One change makes it like the other copy, with which alone it then shares a few words.
        place = next(k for k in range(60, 140) if copies[0][k] != copies[1][k])
        piece = changed(copies[which], 0.1)
        piece = (piece[:place] + copies[1 - which][place] + piece[place + 1 :])[10:140]
        row = align_family([linker.join(copies), piece]).rows[1]
        assert row.find(piece[20:-20]) == 30 + 210 * which


def test_a_strategy_that_memory_has_chosen_is_told(caplog):
    lengths = [200] * 500
    limit = peak_memory(Shape.of(lengths), "fast", 1)
    with caplog.at_level(logging.WARNING, "recsa"):
        assert choose_strategy(lengths, "auto", 1, 10 * limit) == "accurate"
        assert not caplog.text
        assert choose_strategy(lengths, "auto", 1, limit) == "fast"
    assert "the fast strategy is used" in caplog.text


def test_a_table_in_pieces_aligns_all_of_two_long_relatives():
    rng, length = random.Random(3), 2 * PIECE_ROWS + 3000
    ancestor = rng.choices(generators.AMINO_ACIDS, k=length)
    changed = [rng.choice(generators.AMINO_ACIDS) if rng.random() < 0.1 else x for x in ancestor]
    # One gap lies where a cut would be, and is longer than the pieces' overlap.
    gaps = {*range(PIECE_ROWS - 400, PIECE_ROWS + 400), *range(500, length, 997)}
    shorter = "".join(x for k, x in enumerate(changed) if k not in gaps)
    rows = align_family(["".join(ancestor), shorter]).rows
    assert rows[0] == "".join(ancestor)
    assert sum((x == "-") != (k in gaps) for k, x in enumerate(rows[1])) < len(gaps) / 10


def test_a_short_protein_finds_its_copy_in_any_piece_of_a_long_one():
    rng = random.Random(4)
    short = generators.sequence(rng, generators.AMINO_ACIDS, 100, 100)
    worse = "".join(rng.choice(generators.AMINO_ACIDS) if rng.random() < 0.3 else x for x in short)
    between = generators.sequence(rng, generators.AMINO_ACIDS, 2 * PIECE_ROWS, 2 * PIECE_ROWS)
    for long in (short + between + worse, worse + between + short):
        assert align_family([long, short]).rows[1].find(short) == long.find(short)
