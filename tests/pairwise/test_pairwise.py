import random
from itertools import combinations, product

import pytest
from Bio.Align import PairwiseAligner, substitution_matrices

import generators
import oracle
from recsa import Motif, RecsaError, Scoring, UnsatisfiableError, align_all_pairs, align_pair
from recsa.core.choices import ALGORITHMS, MODES
from recsa.core.sequences import as_records
from recsa.engine.pairwise import paths
from recsa.engine.pairwise.align import align_records
from recsa.engine.pairwise.options import Options

BLOSUM62 = substitution_matrices.load("BLOSUM62")
FREQUENT = "[ST]-x(2)-[DE]"


def blosum62(x, y):
    return BLOSUM62[x, y]


def biopython(matrix, gap_open, gap_extend, mode):
    aligner = PairwiseAligner(
        substitution_matrix=substitution_matrices.load(matrix),
        mode="local" if mode == "local" else "global",
        open_gap_score=-gap_open,
        extend_gap_score=-gap_extend,
    )
    if mode == "semiglobal":
        aligner.end_gap_score = 0
    return aligner


def relatives(rng, count, length, insert=""):
    halves = [
        generators.sequence(rng, generators.AMINO_ACIDS, length // 2, length // 2) for _ in "ab"
    ]
    return [insert.join(generators.mutated(rng, half) for half in halves) for _ in range(count)]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("a", "b", "regex", "values", "free", "constrained"),
    [
        ("CACGAG", "CAGCGCGA", "A[GC]*GA", (1, -1, 1, 1), 2, 1),
        ("TGFPSVGKTKDDA", "TFSVAKDDDGKSA", "[GA]....GK[ST]", (1, 0, 0, 0), 8, 4),
        ("TCA", "ATC", "A", (1, 0, 0, 0), 2, 1),
        ("C", "T", "C|T", (1, -5, 1, 1), -2, -2),
    ],
)
def test_published_cases(a, b, regex, values, free, constrained, algorithm):
    scoring = Scoring.simple(*values)
    assert align_pair(a, b, [], scoring, algorithm=algorithm).score == free
    motif = Motif.from_regex(regex)
    assert align_pair(a, b, [motif], scoring, algorithm=algorithm).score == constrained


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("seed", range(4))
def test_every_algorithm_agrees_with_brute_force(mode, seed):
    rng = random.Random(f"{mode}{seed}")
    longest = 4 if mode == "local" else 5
    solved = 0
    while solved < 40:
        a, b = (generators.sequence(rng, "ACG", 1, longest) for _ in "ab")
        motifs, regexes = [], []
        for _ in range(rng.choice([0, 1, 1, 1, 2, 2, 3])):
            if rng.random() < 0.6:
                regexes.append(generators.regex(rng, "ACG"))
                motifs.append(Motif.from_regex(regexes[-1]))
            else:
                motifs.append(Motif.from_prosite(generators.pattern(rng, "ACG", 2)))
                regexes.append(oracle.to_regex(motifs[-1].text))
        match, mismatch = rng.choice([1, 2, 5]), rng.choice([0, -1, -4, -9])
        gaps = rng.choice([0, 1, 2.5, 6]), rng.choice([0, 0.5, 1, 3])
        costs = (lambda x, y, s=(mismatch, match): s[x == y]), *gaps
        scoring = Scoring.simple(match, mismatch, *gaps)
        expected = oracle.best_score(a, b, regexes, *costs, mode)
        if expected is None:
            with pytest.raises(UnsatisfiableError):
                align_pair(a, b, motifs, scoring, mode)
            continue
        results = [align_pair(a, b, motifs, scoring, mode, name) for name in ALGORITHMS]
        assert results[0].score == expected, (a, b, regexes, scoring)
        oracle.check_pair(results[0], a, b, regexes, *costs, mode)
        assert all(result == results[0] for result in results), (a, b, regexes, scoring)
        solved += 1


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    "settings",
    [
        ("BLOSUM62", 11, 1),
        ("PAM250", 10, 0.5),
        ("GONNET1992", 9.5, 0.35),  # 32-bit lanes
        ("BLOSUM45", 10.123457, 1.000001),  # 64-bit lanes
        ("BLOSUM80", 2, 5),
    ],
)
def test_free_scores_equal_biopythons(settings, mode):
    rng = random.Random(1)
    sequences = [*relatives(rng, 5, 240), *relatives(rng, 3, 30), "W"]
    aligner = biopython(*settings, mode)
    pairs = align_all_pairs(sequences, [], Scoring.from_matrix(*settings), mode=mode)
    for (i, j), pair in pairs.items():
        a, b = sequences[i], sequences[j]
        assert pair.score == pytest.approx(aligner.score(a, b), abs=1e-6)
        costs = lambda x, y: aligner.substitution_matrix[x, y], *settings[1:]
        oracle.check_pair(pair, a, b, [], *costs, mode)


def test_every_biopython_matrix_of_residues_works():
    for name in set(substitution_matrices.load()) - {"SCHNEIDER"}:
        a, b = "GATTACAGGCT", "GCATGCTTAC"
        score = align_pair(a, b, [], Scoring.from_matrix(name, 3, 1)).score
        assert score == pytest.approx(biopython(name, 3, 1, "global").score(a, b)), name


def test_linear_gaps_split_at_the_motif_as_biopython_scores_the_pieces():
    """With linear gaps the optimum is the best sum of three free alignments."""
    a, b = relatives(random.Random(2), 2, 160, "SAADTKKE")
    aligner = biopython("BLOSUM62", 4, 4, "global")

    def free(x, y):
        return aligner.score(x, y) if x and y else -4 * len(x + y)

    spans = [oracle.occurrences(oracle.to_regex(FREQUENT), x) for x in (a, b)]
    expected = max(
        free(a[:s], b[:t]) + free(a[s:e], b[t:f]) + free(a[e:], b[f:])
        for (s, e), (t, f) in product(*spans)
    )
    scoring, motifs = Scoring.from_matrix("BLOSUM62", 4, 4), [Motif.from_prosite(FREQUENT)]
    assert {align_pair(a, b, motifs, scoring, algorithm=x).score for x in ALGORITHMS} == {expected}


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    "patterns",
    [[FREQUENT], ["C-x(2,9)-[DE]", FREQUENT], ["[LIV]-x(0,3)-{P}(1,2)-[KR]"], ["H", "K", "H"]],
)
def test_batches_equal_single_pairs_on_every_route_and_thread_count(patterns, mode):
    sequences = relatives(random.Random(3), 9, 90, "HCAADLAKSAAEH")
    motifs = [Motif.from_prosite(pattern) for pattern in patterns]
    regexes = [oracle.to_regex(pattern) for pattern in patterns]
    pairs = align_all_pairs(sequences, motifs, mode=mode)
    assert list(pairs) == list(combinations(range(9), 2))
    assert pairs == align_all_pairs(sequences, motifs, mode=mode, algorithm="slp", threads=3)
    for (i, j), pair in pairs.items():
        assert pair == align_pair(sequences[i], sequences[j], motifs, mode=mode)
        oracle.check_pair(pair, sequences[i], sequences[j], regexes, blosum62, 11, 1, mode)


def test_auto_takes_both_routes():
    records = as_records(relatives(random.Random(4), 12, 400, "WCWHW" + "SAADG" * 6))

    def routes(pattern):
        table = align_records(
            records, [Motif.from_prosite(pattern)], Options(Scoring.from_matrix())
        )
        return set(table.by_automata.tolist())

    assert routes("W-C-W-H-W") == {False}
    assert routes(FREQUENT) == {True}


@pytest.mark.parametrize("length", [1480, 1490, 3000, 3500])
def test_scores_near_and_past_sixteen_bits(length):
    motifs = [Motif.from_prosite("C")]
    a = "W" * length + "C"
    for algorithm in ("auto", "slp"):
        assert align_pair(a, a, motifs, algorithm=algorithm).score == 11 * length + 9
    scoring = Scoring.from_matrix("BLOSUM62", 11, 10)
    assert align_pair(a, "C", motifs, scoring).score == 9 - 11 - 10 * (length - 1)


@pytest.mark.parametrize("mode", MODES)
def test_long_pairs_are_cut_without_changing_the_score(mode, monkeypatch):
    sequences = [*relatives(random.Random(5), 4, 300, "SAAD"), "SAAD"]
    motifs, regexes = [Motif.from_prosite(FREQUENT)], [oracle.to_regex(FREQUENT)]
    whole = align_all_pairs(sequences, motifs, mode=mode)
    monkeypatch.setattr(paths, "MAX_TRACED_CELLS", 1500)
    for (i, j), pair in align_all_pairs(sequences, motifs, mode=mode).items():
        assert (pair.score, pair.spans) == (whole[i, j].score, whole[i, j].spans)
        oracle.check_pair(pair, sequences[i], sequences[j], regexes, blosum62, 11, 1, mode)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("extend", [1, 1.01, 1.000001])
def test_a_lone_pair_equals_one_in_a_full_vector_around_the_strips_edges(mode, extend):
    rng, scoring = random.Random(6), Scoring.from_matrix("BLOSUM62", 7, extend)
    parent = generators.sequence(rng, "ACDW", 300, 300)
    motifs = [Motif.from_prosite("H-x-K")]
    for length in (3, 7, 8, 31, 32, 33, 127, 128, 129, 257):
        a = (generators.mutated(rng, parent) * 2)[: length - 3] + "HAK"
        b = "HCK" * (length % 2) + parent[: length - 3] + "HDK"
        for own in ([], motifs):
            in_batch = align_all_pairs([b, *[a] * 16], own, scoring, mode=mode)[0, 1]
            assert align_pair(b, a, own, scoring, mode) == in_batch


@pytest.mark.parametrize("mode", MODES)
def test_rna_scores_as_dna_does(mode):
    rng, scoring = random.Random(7), Scoring.from_matrix("NUC.4.4", 10, 0.5)
    a, b = (generators.sequence(rng, "ACGTACGTNR", 80, 120) + "TATAAT" for _ in "ab")
    expected = biopython("NUC.4.4", 10, 0.5, mode).score(a, b)
    assert align_pair(a, b.replace("T", "U"), [], scoring, mode).score == expected
    dna = align_pair(a, b, [Motif.from_regex("TA[AT]A")], scoring, mode)
    rna = align_pair(
        *(x.replace("T", "U") for x in (a, b)), [Motif.from_regex("UA[AU]A")], scoring, mode
    )
    assert (rna.score, rna.spans) == (dna.score, dna.spans)


def test_empty_and_few_sequences():
    assert align_pair("", "").rows == ("", "")
    assert (align_pair("", "ACD").score, align_pair("ACD", "").rows) == (-13, ("ACD", "---"))
    assert align_pair("W", "P", mode="local").rows == ("", "")
    assert len(align_all_pairs([])) == len(align_all_pairs(["ACD"])) == 0
    assert (1, 0) not in align_all_pairs(["A", "C"])


def test_rare_letters_and_case_are_scored_and_kept():
    pair = align_pair("mUoJbzx*", "MCKLBZX*")
    assert pair.rows == ("mUoJbzx*", "MCKLBZX*")
    assert pair.score == 5 + 9 + 5 + 3 + 4 + 4 - 1 - 1


def test_unsatisfiable_names_sequence_and_motif():
    loop, tail = Motif.from_prosite("G-K-[ST]", name="loop"), Motif.from_regex("W+")
    with pytest.raises(UnsatisfiableError, match=r"sequence b: no match of the constraint loop$"):
        align_pair("AGKS", "AGKA", [loop])
    with pytest.raises(UnsatisfiableError, match=r"sequence 1: .* W\+ after loop"):
        align_all_pairs(["GKSW", "WGKS"], [loop, tail])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: align_pair("AC-D", "ACD"), "sequence a: '-' at position 3"),
        (lambda: align_pair("A", "A", mode="glocal"), "unknown mode 'glocal'"),
        (lambda: align_pair("A", "A", algorithm="best"), "unknown algorithm 'best'"),
        (lambda: align_all_pairs(["A", "A"], threads=0), "threads"),
        (lambda: Scoring.from_matrix("BLOSUM99"), "unknown matrix 'BLOSUM99'"),
        (lambda: Scoring.from_matrix("SCHNEIDER"), "codons"),
        (lambda: Scoring.from_matrix("BLOSUM62", -11, -1), "positive costs"),
        (lambda: Scoring.simple(float("nan")), "match must be a number"),
        (
            lambda: align_pair("ACGU", "ACLT", [], Scoring.from_matrix("NUC.4.4")),
            "'L' at position 3",
        ),
        (lambda: align_pair("A" * 900, "A" * 900, [Motif.from_prosite("x(1,400)")]), "too many"),
        (lambda: align_pair("A" * 9000, "A" * 9000, [Motif.from_prosite("x(4000)")]), "too many"),
        (lambda: align_pair("A" * 10**6, "A", [Motif.from_prosite("x(4000)")]), "too many states"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(RecsaError, match=message):
        call()
