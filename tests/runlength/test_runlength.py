import random
from itertools import groupby
from pathlib import Path

import pytest
from Bio.Align import PairwiseAligner

import oracle
from recsa import Motif, RecsaError, Scoring, align_all_pairs, align_pair, runlength
from recsa.engine.pairwise import homopolymers
from recsa.runlength import alignment

LETTERS = "ACG"


def runs_of(text):
    return [(letter, len(list(run))) for letter, run in groupby(text)]


def random_text(rng, most_runs=5, longest=9):
    return "".join(
        rng.choice(LETTERS) * rng.randint(1, longest) for _ in range(rng.randint(0, most_runs))
    )


def random_scores(rng, folder):
    """An asymmetric matrix, and gap costs for each letter of which some are rewards."""
    table = {(x, y): rng.randint(-8, 8) / 2 for x in LETTERS for y in LETTERS}
    lines = [
        " ".join(LETTERS),
        *(" ".join([x, *(str(table[x, y]) for y in LETTERS)]) for x in LETTERS),
    ]
    (folder / "matrix").write_text("\n".join(lines))
    own = {x: rng.choice([-1, 0, 0.25, 1, 3, 5]) for x in LETTERS if rng.random() < 0.6}
    return Scoring.from_matrix(folder / "matrix", 2, 2), own, table, dict.fromkeys(LETTERS, 2) | own


def plain_table(a, b, table, gaps, free):
    """`free` says at which points an alignment may start."""
    best = {}
    for i in range(len(a) + 1):
        for j in range(len(b) + 1):
            options = [0] * free(i, j)
            options += [best[i - 1, j] - gaps[a[i - 1]]] if i else []
            options += [best[i, j - 1] - gaps[b[j - 1]]] if j else []
            options += [best[i - 1, j - 1] + table[a[i - 1], b[j - 1]]] if i and j else []
            best[i, j] = max(options)
    return best


@pytest.mark.parametrize("stored", [1, 2**22])
@pytest.mark.parametrize("mode", ["global", "local"])
def test_scores_and_alignments_equal_plain_dynamic_programming(mode, stored, tmp_path, monkeypatch):
    monkeypatch.setattr(alignment, "MAX_STORED_SCORES", stored)
    rng = random.Random(f"{mode}{stored}")
    for _ in range(300):
        a, b = random_text(rng), random_text(rng, 8, 4)
        a, b = rng.sample([a, b], 2)
        scoring, own, table, gaps = random_scores(rng, tmp_path)
        best = plain_table(a, b, table, gaps, lambda i, j: mode == "local" or i == j == 0)
        expected = max(best.values()) if mode == "local" else best[len(a), len(b)]
        assert runlength.score(runs_of(a), b, scoring, mode, gap_costs=own) == expected
        found = runlength.align(a, runs_of(b), scoring, mode, gap_costs=own)
        columns = zip(*found.rows, strict=True)
        rescored = sum(
            table[x, y] if "-" not in (x, y) else -gaps[(x + y).strip("-")] for x, y in columns
        )
        assert found.score == rescored == expected, (a, b, table, gaps)
        for row, text, (start, end) in zip(found.rows, (a, b), found.extent, strict=True):
            assert row.replace("-", "") == text[start:end]
            assert mode == "local" or (start, end) == (0, len(text))


def test_search_equals_plain_dynamic_programming(tmp_path):
    rng = random.Random(1)
    for _ in range(400):
        text, pattern = random_text(rng, 5, 14), random_text(rng, 4, 3)
        scoring, own, table, gaps = random_scores(rng, tmp_path)
        best = plain_table(text, pattern, table, gaps, lambda i, j: j == 0)
        distance = rng.randint(-20, 20) / 2
        expected = [i for i in range(1, len(text) + 1) if -best[i, len(pattern)] <= distance]
        assert (
            runlength.search(runs_of(text), pattern, distance, scoring, gap_costs=own) == expected
        )


def test_all_four_problems_agree_with_biopython():
    rng = random.Random(2)
    unit = PairwiseAligner(match_score=0, mismatch_score=-1, gap_score=-1)
    for _ in range(25):
        a, b = (random_text(rng, 8, 25) + "A" for _ in "ab")
        for mode in ("global", "local"):
            peer = PairwiseAligner(mode=mode, match_score=2, mismatch_score=-3, gap_score=-2.5)
            assert runlength.score(a, b, Scoring.simple(2, -3, 2.5, 2.5), mode) == peer.score(a, b)
        assert runlength.edit_distance(a, b) == -unit.score(a, b)
        text, pattern, distance = a[-40:], b[::9][:8], rng.randint(0, 3)
        expected = [
            end
            for end in range(1, len(text) + 1)
            if max(-len(pattern), *(unit.score(text[k:end], pattern) for k in range(end)))
            >= -distance
        ]
        assert runlength.search(text, pattern, distance) == expected


def test_a_run_of_a_billion():
    huge = [("A", 10**9), ("A", 0), ("C", 1), ("C", 1)]
    assert runlength.edit_distance("GAACC", huge) == 10**9 - 2
    assert runlength.align(huge, "AACC").columns == (
        ("A", "A", 2),
        ("A", "-", 10**9 - 2),
        ("C", "C", 2),
    )
    assert runlength.align(huge, "GAACG", mode="local").extent == ((10**9 - 2, 10**9 + 1), (1, 4))
    assert runlength.search(huge, "ACC", 0) == [10**9 + 2]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: runlength.score("A", "A", Scoring.from_matrix()), "affine gaps .* are refused"),
        (lambda: runlength.score("A", "A", mode="semiglobal"), "unknown mode"),
        (lambda: runlength.score("A2", "A"), "sequence a: '2' is not a residue"),
        (lambda: runlength.score("A", [("A", -1)]), "sequence b: .* is not a letter and a count"),
        (lambda: runlength.score([("A", 10**9)], [("C", 10**9)]), "one side has to be expanded"),
        (lambda: runlength.score([("A", 10**15)], "A", Scoring.simple(10**5)), "overflow"),
        (lambda: runlength.search([("A", 10**9)], "AA", 0), "too many to list"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(RecsaError, match=message):
        call()


@pytest.mark.parametrize(("mode", "regexes"), [("global", []), ("local", []), ("global", ["CT+G"])])
def test_align_pair_takes_this_route_for_long_runs_only(mode, regexes, monkeypatch):
    calls = []
    monkeypatch.setattr(homopolymers, "align", lambda *x: calls.append(x) or runlength.align(*x))
    scoring, motifs = Scoring.simple(2, -1, 1.5, 1.5), [*map(Motif.from_regex, regexes)]
    a, b = "A" * 3000 + "CTTG" + "C" * 2000, "G" * 900 + "CTGCTG" + "A" * 1500 + "C" * 2500
    pair = align_pair(a, b, motifs, scoring, mode)
    assert calls
    assert pair.score == align_all_pairs([a, b], motifs, scoring, mode=mode)[0, 1].score
    oracle.check_pair(pair, a, b, regexes, lambda x, y: 2 if x == y else -1, 1.5, 1.5, mode)
    calls.clear()
    align_pair("ACTG" * 400, "ACTG" * 400, [], scoring, mode)
    assert not calls


def test_the_command(recsa):
    Path("two.fa").write_text(">a\nAAAACC\n>b\nAAAGG\n")
    Path("counted.fa").write_text(">a\nA4\nC2\n")
    assert (
        recsa("rle", "distance", "two.fa")[1]
        == recsa("rle", "distance", "counted.fa", "A3G2")[1]
        == "3\n"
    )
    assert (
        recsa("rle", "score", "A12C3", "AC", "--match", "5", "--letter-gap", "A=0.5")[1] == "2.5\n"
    )
    assert recsa("rle", "align", "A1000000000C3", "GA2CG", "--mode", "local")[1].splitlines() == [
        "score: 3",
        "a: A2 C1 (999999999-1000000001)",
        "b: A2 C1 (2-4)",
    ]
    assert recsa("rle", "search", "CA1000000000", "A3", "--within", "0")[1].endswith(
        "4\t1000000001\n"
    )
    for arguments, message in (
        ("score A3 A2 --gap-open 3 --gap-extend 1", "affine gaps"),
        ("score gone.fa A2", "no such file"),
        ("score A2", "two sequences are needed"),
        ("search A2 A", "--within"),
    ):
        status, out, err = recsa("rle", *arguments.split())
        assert (status, out) == (2, "")
        assert message in err
