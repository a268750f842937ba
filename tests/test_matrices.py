import pytest
from Bio.Align import substitution_matrices

from recsa import RecsaError, Scoring, align_pair

A, B = "MKTAYIAKQRQISFVKSHFSRQXB*", "MKSAYLAKRRWISFVHFSRZ"
SMALL = "# a comment\n   A    C\nA  1.5  -2\nC  -3   4\n"


def score(tmp_path, text, a, b):
    (tmp_path / "m").write_bytes(text if isinstance(text, bytes) else text.encode())
    return align_pair(a, b, [], Scoring.from_matrix(tmp_path / "m", 10, 0.5)).score


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_scores_as_the_named_matrix_does(tmp_path, encoding):
    text = str(substitution_matrices.load("PAM250")).replace("\n", "\r\n").encode(encoding)
    expected = align_pair(A, B, [], Scoring.from_matrix("pam250", 10, 0.5)).score
    assert score(tmp_path, text, A, B) == expected


@pytest.mark.parametrize(
    "text", [SMALL, SMALL.lower(), "A C\n1.5 -2\n-3 4", "A C\nC -3 4\nA 1.5 -2"]
)
def test_rows_belong_to_the_first_sequence(tmp_path, text):
    assert [score(tmp_path, text, *pair) for pair in ("AA", "AC", "CA")] == [1.5, -2, -3]


def test_a_matrix_for_rna_scores_dna(tmp_path):
    text = "A C G U\nA 4 0 0 0\nC 0 4 0 0\nG 0 0 4 2\nU 0 0 2 8\n"
    assert [score(tmp_path, text, *pair) for pair in ("TU", "GT", "YT")] == [8, 2, 4]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# nothing", "has no matrix"),
        ("A A\n", "line 1: expected a header"),
        (SMALL[:-2], "line 4: 1 scores for 2 letters"),
        (SMALL[:-10], "no row for 'C'"),
        (SMALL + "A 1 1", "line 5: 'A' is not a letter of the header that lacks a row"),
        (SMALL.replace("1.5", "1,5"), "line 3: '1,5' is not a number"),
        (SMALL.replace("1.5", "nan"), "line 3: NAN is not a score"),
    ],
)
def test_damaged_files_are_refused(tmp_path, text, message):
    with pytest.raises(RecsaError, match=message):
        score(tmp_path, text, "A", "C")
