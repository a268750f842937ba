import random

import pytest

import generators
from recsa import Criteria, Motif, Pin, RecsaError, UnsatisfiableError, align_family
from recsa.core.sequences import as_records
from recsa.engine.alignment.copies import copied_selection
from recsa.engine.alignment.outcome import Prepared
from recsa.engine.constraints.specificity import chance
from recsa.engine.motifs.scan import scan
from recsa.family import begin, select
from recsa.options import Settings
from recsa.prepare.recipe import Recipe

X, Y, Z = "WCHW", "MMYC", "HHWM"
PLAIN = "ADEFGIKLNPQRSTV"
"""Letters that none of the patterns has."""
FLANKS = [generators.sequence(random.Random(k), PLAIN, 60, 60) for k in range(9)]


def family(*layouts):
    """A digit stands for a flank that is the same in every sequence."""
    return ["".join(FLANKS[int(x)] if x.isdigit() else x for x in layout) for layout in layouts]


@pytest.fixture
def picked(library_of):
    def run(sequences, patterns, own=(), **criteria):
        records, library = as_records(sequences), library_of(*patterns)
        motifs = [Motif.from_prosite(x) if isinstance(x, str) else x for x in own]
        recipe = Recipe(Settings(constraints=motifs, library=[library], **criteria))
        outcome = begin(Prepared("", records), recipe)
        outcome.hits = list(scan(records, library))
        select(outcome, recipe)
        selection = copied_selection(outcome.family, outcome.selection)
        used = {row.constraint for row in selection.candidates} - {""}
        assert used == {c.motif.name for c in selection.constraints if c.description}
        reasons = {c.accession: c.reason for c in selection.candidates if not c.constraint}
        return [(c.motif.name, c.carriers) for c in selection.constraints], reasons

    return run


def test_a_well_supported_site_needs_only_two_carriers(picked):
    sequences = family(f"0{X}1{Y}2", f"0{X}1AAAA2", *["0AAAA1AAAA2"] * 4)
    assert picked(sequences, [X, Y]) == (
        [("P0", (0, 1))],
        {"P1": "in 1 of 6 sequences; 2 are needed"},
    )
    assert (
        picked(sequences, [X], min_share=0.5)[0] == picked(sequences, [X], min_carriers=3)[0] == []
    )


def test_a_pattern_that_matches_by_chance_is_left_out(picked):
    bound, reasons = picked(family("0WAAH1", "0WAAH1"), ["W-x(2)-H"])
    assert (bound, reasons["P0"][:12]) == ([], "not specific")
    assert picked(family("0WAAH1", "0WAAH1"), ["W-x(2)-H"], max_chance=0.1)[0] == [("P0", (0, 1))]


def test_a_hit_elsewhere_in_the_protein_is_left_unbound(picked):
    bound, reasons = picked(family(*[f"0{X}12"] * 3, f"0AAAA1{X}2"), [X])
    assert bound == [("P0", (0, 1, 2))]
    assert reasons["P0"].startswith("a chance hit")


def test_each_copy_of_a_repeat_is_a_site_with_its_own_carriers(picked):
    both, first, second = f"01{X}21{X}23", f"01{X}21WAHW23", f"01WAHW21{X}23"
    bound, _ = picked(family(both, first, second, both, second), [X])
    assert bound == [("P0", (0, 1, 3)), ("P0#2", (0, 2, 3, 4))]


def test_copies_that_no_sequence_has_together_are_not_forced_into_one(picked):
    first, second = f"01{X}21WAHW23", f"01WAHW21{X}23"
    assert picked(family(second, first, second, first), [X])[0] == [
        ("P0", (1, 3)),
        ("P0#2", (0, 2)),
    ]


def test_the_order_is_that_of_the_sequences(picked):
    bound, _ = picked([Z + X + Y] * 2, [X, Y, Z])
    assert [name for name, _ in bound] == ["P2", "P0", "P1"]


def test_a_sequence_with_swapped_domains_loses_one(picked):
    bound, _ = picked(family(*[f"0{X}12{Y}"] * 3, f"2{Y}0{X}1"), [X, Y])
    assert bound == [("P0", (0, 1, 2, 3)), ("P1", (0, 1, 2))]


def test_a_rare_domain_on_the_other_side_of_the_common_one_is_left_free(picked):
    def worn(sequence, seed):
        return generators.mutated(random.Random(seed), sequence, 0.45)

    rare, common = family(f"0{X}", "123")
    carriers = [*(rare + worn(common, k) for k in range(3)), worn(common, 3) + rare]
    assert picked(carriers, [X])[0] == [("P0", (0, 1, 2, 3))]
    assert picked([*carriers, *(worn(common, k) for k in range(4, 9))], [X])[0] == [
        ("P0", (0, 1, 2))
    ]


def test_two_copies_in_one_sequence_do_not_split_the_others_site(picked):
    sequences = family(f"0{X}10{X}1", *[f"0{X}1"] * 4)
    assert picked(sequences, [X])[0] == [("P0", (0, 1, 2, 3, 4))]


def test_a_cycle_through_different_carriers_is_broken(library_of):
    x, y, z = f"0{X}1", f"2{Y}3", f"4{Z}5"
    aligned = align_family(family(*[x + y, y + z, z + x] * 2), library=library_of(X, Y, Z))
    edges = [edge for site in aligned.sites for edge in site.columns]
    assert len(aligned.sites) >= 2
    assert edges == sorted(edges)


def test_of_two_overlapping_patterns_the_more_specific_stays(picked):
    bound, reasons = picked(["AWCHWMMA"] * 3, ["W-C-H-W", "C-H-W-M-M"])
    assert (bound, reasons) == ([("P1", (0, 1, 2))], {"P0": "it overlaps P1"})


def test_near_matches_are_bound_where_the_flanks_agree(library_of):
    sequences = family(f"0{X}12", f"0{X}12", "0WCAW12", "0AAAA1WCAW2", "0WAAW12")
    exact, near = (
        align_family(sequences, library=library_of(X), criteria=Criteria(mismatches=k)).sites[0]
        for k in (0, 1)
    )
    assert list(exact.spans) == [0, 1]
    assert (near.spans, near.mismatches) == (dict.fromkeys(range(3), (60, 64)), {2: 1})


def test_a_users_pattern_takes_a_near_match_only_where_it_must():
    sequences = ["AAGKSAGRS", "PPGRSAA", "GKSAA"]
    loop = Motif.from_prosite("G-K-[ST]")
    (site,) = align_family(sequences, [loop], criteria=Criteria(mismatches=3)).sites
    assert (site.spans, site.mismatches) == ({0: (2, 5), 1: (2, 5), 2: (0, 3)}, {1: 1})
    with pytest.raises(UnsatisfiableError, match="sequence 3"):
        align_family([*sequences, "GAAAA"], [loop], criteria=Criteria(mismatches=3))


def test_the_users_constraints_win_and_repeats_are_numbered(picked):
    bound, reasons = picked(["HAK" + X + Y] * 2, [X, Y], own=["H", "K", "H"])
    assert [name for name, _ in bound] == ["H", "K", "H#2", "P1"]
    assert list(reasons) == ["P0"]


def test_library_sites_leave_a_frequent_pattern_its_conserved_occurrence(library_of):
    rng = random.Random(1)
    heads = ["CCP" * 3 + generators.sequence(rng, PLAIN, 5 + 9 * k, 5 + 9 * k) for k in range(5)]
    sequences = [head[k * 2 :] + family(f"0{X}1CP2")[0] for k, head in enumerate(heads)]
    aligned = align_family(sequences, [Motif.from_prosite("C-P")], library=library_of(X))
    assert {len(x) - aligned.sites[-1].spans[k][1] for k, x in enumerate(sequences)} == {60}


def test_a_users_constraint_names_every_sequence_that_fails(picked):
    message = "sequence 1, sequence 3: no match of the constraint K; sequence 2: .* K after H"
    with pytest.raises(UnsatisfiableError, match=message):
        picked(["HK", "HA", "KH", "H"], [X], own=["H", "K"])


def test_a_quorum_lets_sequences_go_unbound(picked):
    sequences = ["HK", "HA", "KH", "AK"]
    assert picked(sequences, [X], ["H", "K"], quorum=0.5)[0] == [("H", (0, 1, 2)), ("K", (0, 3))]
    with pytest.raises(UnsatisfiableError, match=r"^sequence 1: no match of the constraint K;"):
        picked(sequences, [X], ["H", "K"], quorum=0.6)


def test_forcing_and_excluding(picked):
    sequences = family(f"0{X}1CAH2", f"0{X}1CAH2", f"0{X}1AAA2")
    bound, reasons = picked(sequences, [X, "C-x-H"], force=["p1"], exclude=["P0"], quorum=0.5)
    assert (bound, reasons) == ([("P1", (0, 1))], {"P0": "excluded"})
    with pytest.raises(UnsatisfiableError, match="sequence 2: no match of the constraint P1"):
        picked(sequences, [X, "C-x-H"], force=["P1"])
    with pytest.raises(UnsatisfiableError, match=r"sequence 0, .*: P0 is forced, but it overlaps"):
        picked(sequences, [X], own=["C-H"], force=["P0"])


def test_pins_bind_just_their_sequences():
    sequences = {"a": "WHCKLMNPQRFY", "b": "KLMNPQRFYWHC", "c": "KLMNPQRFYWC"}
    pins = [Pin({"a": (0, 3), "b": (9, 12)}), Pin({0: (4, 8), 2: (9, 11)}, name="tail")]
    aligned = align_family(sequences, pins)
    first, second = aligned.sites
    assert [aligned.rows[k][slice(*first.columns)] for k in (0, 1)] == ["WHC", "WHC"]
    assert [aligned.rows[k][slice(*second.columns)].replace("-", "") for k in (0, 2)] == [
        "LMNP",
        "WC",
    ]
    assert [list(site.spans) for site in aligned.sites] == [[0, 1], [0, 2]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"own": [Pin({"c": (0, 1)})]}, "pin: the family has no sequence 'c'"),
        ({"own": [Pin({0: (2, 9)})]}, "sequence 0 has no residues 3 to 9; its length is 4"),
        ({"own": [Pin({0: (2, 3)}), Pin({0: (0, 1)})]}, "^sequence 0.*: no match of .* after pin"),
        ({"own": ["W", Pin({1: (0, 1)})]}, "sequence 1: no match of the constraint pin after W"),
        ({"force": ["P7"]}, "P7 cannot be forced or excluded: test.dat has no such"),
        ({"force": ["P0"], "exclude": ["p0"]}, "both forced and excluded"),
        ({"quorum": 50}, "quorum must be a number from 0 to 1"),
        ({"mismatches": 1.5}, "mismatches must be a whole number"),
    ],
)
def test_mistakes(picked, arguments, message):
    with pytest.raises(RecsaError, match=message):
        picked([X, X], [X], **arguments)


def test_any_library_gives_a_valid_order(library_of):
    rng = random.Random(2)
    for _ in range(25):
        library = library_of(*(generators.pattern(rng, "ACG") for _ in range(6)))
        parent = generators.sequence(rng, "ACGW", 5, 25)
        sequences = [generators.mutated(rng, parent) + "A" for _ in range(rng.randint(1, 6))]
        criteria = Criteria(
            max_chance=1e9, mismatches=rng.randint(0, 1), min_carriers=rng.randint(1, 2)
        )
        aligned = align_family(sequences, library=library, criteria=criteria)
        starts = [site.columns[0] for site in aligned.sites]
        assert starts == sorted(starts)
        for member in range(len(sequences)):  # Blocks without a carrier in common may overlap.
            edges = [x for site in aligned.sites if member in site.spans for x in site.columns]
            assert edges == sorted(edges)
        assert len({site.constraint for site in aligned.sites}) == len(aligned.sites)


def test_chance_is_the_expected_number_of_matches():
    def expected(pattern):
        return chance(Motif.from_prosite(pattern).pattern, 300)

    assert expected("W-x(2,4)-C") == pytest.approx(300 * 0.011 * 3 * 0.0138, rel=0.01)
    assert expected("<{W}") == pytest.approx(0.989, rel=0.01)
