import pytest

from recsa import Motif, UnsatisfiableError
from recsa.constraints.pick import pick
from recsa.constraints.specificity import chance
from recsa.motifs.scan import scan
from recsa.sequences import as_records

X, Y, Z = "WCHW", "MMYC", "HHWM"


@pytest.fixture
def picked(library_of):
    def run(sequences, patterns, own=()):
        records = as_records(sequences)
        motifs = [Motif.from_prosite(pattern) for pattern in own]
        selection = pick(records, motifs, scan(records, library_of(*patterns)))
        reasons = {c.accession: c.reason for c in selection.candidates if not c.used}
        return [(c.motif.name, c.carriers) for c in selection.constraints], reasons

    return run


def test_half_of_the_family_is_enough(picked):
    bound, reasons = picked([X + Y, X, "AAAA", "AAAA"], [X, Y])
    assert bound == [("P0", (0, 1))]
    assert reasons == {"P1": "in 1 of 4 sequences; 2 are needed"}
    assert picked([X, X, "A", "A", "A"], [X])[0] == []


def test_a_pattern_that_matches_by_chance_is_left_out(picked):
    bound, reasons = picked(["LAAS" * 30] * 3, ["L-x(2)-[ST]"])
    assert bound == []
    assert reasons["P0"].startswith("not specific")


def test_the_order_is_that_of_the_sequences(picked):
    bound, _ = picked([Z + X + Y] * 2, [X, Y, Z])
    assert [name for name, _ in bound] == ["P2", "P0", "P1"]


def test_a_sequence_with_swapped_motifs_loses_one(picked):
    bound, _ = picked([X + Y, X + Y, X + Y, Y + X, X], [X, Y])
    assert bound == [("P0", (0, 1, 2, 3, 4)), ("P1", (0, 1, 2))]


def test_of_two_overlapping_patterns_the_more_specific_stays(picked):
    bound, reasons = picked(["AWCHWMMA"] * 3, ["W-C-H-W", "C-H-W-M-M"])
    assert bound == [("P1", (0, 1, 2))]
    assert "overlaps" in reasons["P0"]


def test_motifs_that_no_sequence_shares_are_ordered_by_position(picked):
    bound, _ = picked(["A" * 20 + X] * 2 + [Y + "A" * 20] * 2, [X, Y])
    assert [name for name, _ in bound] == ["P1", "P0"]


def test_the_users_constraints_win_and_repeats_are_numbered(picked):
    bound, reasons = picked(["HAK" + X + Y] * 2, [X, Y], own=["H", "K", "H"])
    assert [name for name, _ in bound] == ["H", "K", "H#2", "P1"]
    assert list(reasons) == ["P0"]


def test_a_users_constraint_names_every_sequence_that_fails(picked):
    message = "sequence 1, sequence 3: no match of the constraint K; sequence 2: .* K after H"
    with pytest.raises(UnsatisfiableError, match=message):
        picked(["HK", "HA", "KH", "H"], [X], own=["H", "K"])


def test_chance_is_the_expected_number_of_matches():
    def expected(pattern):
        return chance(Motif.from_prosite(pattern).pattern, 300)

    assert expected("W-x(2,4)-C") == pytest.approx(300 * 0.011 * 3 * 0.0138, rel=0.01)
    assert expected("<{W}") == pytest.approx(0.989, rel=0.01)
