import random
from dataclasses import replace
from io import StringIO
from itertools import combinations

import numpy as np
import pytest
from Bio import Phylo

import generators
import oracle
from recsa import Motif, RecsaError, Scoring, UnsatisfiableError, align_family, align_pair
from recsa.core.distinct import Distinct
from recsa.core.sequences import as_records
from recsa.engine import sizes
from recsa.engine.alignment.outcome import Outcome, Prepared
from recsa.engine.alignment.verify import VerificationError, verify
from recsa.engine.constraints import occurrences
from recsa.engine.constraints.pairs import family_pairs
from recsa.engine.constraints.selection import Constraint, Selection
from recsa.engine.merging.task import choose_strategy
from recsa.engine.motifs.matches import fits
from recsa.engine.motifs.occurrences import Occurrence
from recsa.engine.motifs.positions import Track
from recsa.engine.motifs.targets import targets_of
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.results import joined
from recsa.engine.posteriors.kernels.bands import make_band
from recsa.engine.posteriors.kernels.comparing import posteriors
from recsa.engine.trees import spanning
from recsa.engine.trees.clustering import cluster
from recsa.engine.trees.newick import format_newick, parse_newick
from recsa.engine.trees.tree import Join
from recsa.family import merge_pairs
from recsa.options import Settings

SCORING = Scoring.from_matrix("BLOSUM62", 10, 0.5)
OPTIONS = Options(SCORING)
STRATEGIES = ["accurate", "fast"]


def evolved(rng, count, length, rate):
    """Descendants of one protein along a random tree, each residue with its ancestor's number."""
    family = [list(enumerate(generators.sequence(rng, generators.AMINO_ACIDS, length, length)))]
    while len(family) < count:
        child = []
        for origin, residue in rng.choice(family):
            fate = generators.mutated(rng, residue, rate)
            child += [(origin if k == 0 else None, letter) for k, letter in enumerate(fate)]
        family.append(child)
    return ["".join(letter for _, letter in own) for own in family], family


def correct_shares(aligned, family):
    """For each residue of the ancestor's in each sequence, the share of its kin in its column."""
    columns = [[k for k, x in enumerate(row) if x != "-"] for row in aligned.rows]
    places = [
        {o: c for (o, _), c in zip(x, y, strict=True)} for x, y in zip(family, columns, strict=True)
    ]
    return {
        (k, n): np.mean([other[origin] == columns[k][n] for other in places if origin in other])
        for k, own in enumerate(family)
        for n, (origin, _) in enumerate(own)
        if origin is not None
    }


def random_problem(rng):
    """Unrelated sequences, each carrying a random part of the constraints that it can."""
    sequences = [generators.sequence(rng, "ACGW", 1, 30) for _ in range(rng.randint(2, 9))]
    records = Distinct.of(as_records(sequences)).records
    motifs = [
        Motif.from_prosite(generators.pattern(rng, "ACGW"))
        if rng.random() < 0.7
        else Motif.from_regex(generators.regex(rng, "ACGW"))
        for _ in range(rng.randint(1, 4))
    ]
    carriers = [[] for _ in motifs]
    for k, record in enumerate(records):
        carried = []
        for motif, own in zip(motifs, carriers, strict=True):
            if rng.random() < 0.65 and fits(targets_of([*carried, motif]), Track(record.residues)):
                carried.append(motif)
                own.append(k)
    constraints = (
        Constraint(replace(motif, name=f"m{k}"), tuple(own), False)
        for k, (motif, own) in enumerate(zip(motifs, carriers, strict=True))
        if own
    )
    return records, Selection(tuple(constraints))


def merged(records, selection, pairs, strategy, options):
    outcome = Outcome(Prepared("", records), Settings(), options, None)
    outcome.family, outcome.selection = Distinct.of(records), selection
    outcome.pairs, outcome.strategy = pairs, strategy
    merge_pairs(outcome, None)
    return outcome.alignment


@pytest.mark.parametrize("strategy", ["accurate", "fast"])
@pytest.mark.parametrize("seed", range(3))
def test_the_guarantee_holds_for_any_carriers(strategy, seed, monkeypatch):
    monkeypatch.setattr(occurrences, "PANEL_SIZE", 2)
    monkeypatch.setattr(sizes, "MOST_GROUPS", 5)
    monkeypatch.setattr(spanning, "ONE_CELL", 3)
    rng = random.Random(seed)
    for _ in range(40):
        records, selection = random_problem(rng)
        pairs = family_pairs(records, selection, strategy, OPTIONS)
        family = merged(records, selection, pairs, strategy, OPTIONS)
        assert [row.replace("-", "") for row in family.rows] == [r.residues for r in records]
        assert all(set(column) != {"-"} for column in zip(*family.rows, strict=True))
        for constraint, site in zip(selection.constraints, family.sites, strict=True):
            assert tuple(site.spans) == constraint.carriers
            motif = {constraint.motif.kind: constraint.motif.text}
            oracle.check_site(family.rows, site.columns, site.spans, **motif)
        edges = [edge for site in family.sites for edge in site.columns]
        assert edges == sorted(edges)

        parts = [family_pairs(records, selection, strategy, OPTIONS, (k, 3)) for k in range(3)]
        threaded = replace(OPTIONS, threads=3)
        again = merged(records, selection, joined(parts), strategy, threaded)
        assert again == family


def test_each_pair_is_bound_by_what_both_carry():
    rng = random.Random(7)
    for _ in range(15):
        records, selection = random_problem(rng)
        pairs = family_pairs(records, selection, "accurate", OPTIONS)
        for i, j in combinations(range(len(records)), 2):
            both = [c.motif for c in selection.constraints if {i, j} <= set(c.carriers)]
            alone = align_pair(
                records[i].residues, records[j].residues, both, SCORING, "semiglobal"
            )
            assert pairs.alignment(i, j) == alone


@pytest.mark.parametrize(("strategy", "count"), [("accurate", 50), ("fast", 260)])
def test_a_simulated_family_is_recovered_alike_on_any_threads(strategy, count):
    sequences, family = evolved(random.Random(1), count, 90, 0.12)
    aligned = align_family(sequences, strategy=strategy)
    shares = correct_shares(aligned, family)
    assert np.mean(list(shares.values())) > 0.75
    threaded = align_family(sequences, strategy=strategy, threads=3)
    assert threaded == aligned
    assert (threaded.column_confidence == aligned.column_confidence).all()

    confidence = np.array([aligned.residue_confidence[k][n] for k, n in shares])
    right = np.array(list(shares.values()))
    assert right[confidence > 0.9].mean() > right[confidence < 0.7].mean() + 0.15


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_fragments_find_their_place(strategy):
    rng = random.Random(2)
    parent = generators.sequence(rng, generators.AMINO_ACIDS, 300, 300)
    starts = [rng.randrange(260) for _ in range(40)]
    relatives = [generators.mutated(rng, parent) for _ in range(15)]
    sequences = [*(parent[k : k + 40] for k in starts), parent, *relatives]
    rows = align_family(sequences, strategy=strategy).rows
    shared = [sum(x == y != "-" for x, y in zip(row, rows[40], strict=True)) for row in rows[:40]]
    assert sum(shared) >= 0.98 * 40 * 40


@pytest.mark.parametrize("scoring", [Scoring.from_matrix("NUC.4.4"), Scoring.simple(), None])
def test_dna(scoring):
    parent = "ATGGCGTACGTTAGCCTAGGATCCAAGCTTGACTGCAGGTCGATACCGGTTAACGCATGCTA"
    rows = [parent, parent[:21] + "-" * 9 + parent[30:], parent]
    aligned = align_family([row.replace("-", "") for row in rows], scoring=scoring).rows
    assert aligned[0] == parent
    assert all(y in (x, "-") for x, y in zip(parent, aligned[1], strict=True))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_adding_keeps_the_columns_and_binds_the_newcomers(strategy):
    rng = random.Random(3)
    for _ in range(12):
        halves = [evolved(rng, 9, 30, 0.3)[0] for _ in "ab"]
        sequences = [
            x + "CAAH"[: rng.randint(1, 3)] + "H" + y for x, y in zip(*halves, strict=True)
        ]
        motifs, old = [Motif.from_prosite("C-x(0,2)-H")], rng.randint(1, 7)
        given = {
            f"old{k}": row + "-" for k, row in enumerate(align_family(sequences[:old], motifs).rows)
        }
        aligned = align_family(sequences[old:], motifs, add_to=given, strategy=strategy)
        assert [row.replace("-", "") for row in aligned.rows] == sequences
        kept = [
            [x for x in zip(*rows, strict=True) if set(x) != {"-"}]
            for rows in (aligned.rows[:old], given.values())
        ]
        assert kept[0] == kept[1]
        assert list(aligned.sites[0].spans) == list(range(9))
        oracle.check_site(
            aligned.rows, aligned.sites[0].columns, aligned.sites[0].spans, "C-x(0,2)-H"
        )


def test_an_alignment_that_splits_a_users_constraint_cannot_be_added_to():
    given = {"a": "AGKS-", "b": "AGKS-", "c": "AGK-S"}
    with pytest.raises(UnsatisfiableError, match=r"^c: the alignment splits the constraint G-K-S"):
        align_family(["GKS"], [Motif.from_prosite("G-K-S")], add_to=given)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_given_tree_is_the_one_used(strategy):
    sequences = dict(zip("abcd", evolved(random.Random(4), 4, 40, 0.2)[0], strict=True))
    tree = "((a:1.00000,d:1.00000):2.00000,(c:2.00000,b:2.00000):1.00000);\n"
    assert align_family(sequences, tree=tree, strategy=strategy).tree == tree


def test_auto_goes_by_work_and_memory():
    def choice(count, length, memory=2**40):
        return choose_strategy([length] * count, "auto", 1, memory)

    assert choice(200, 300) == choice(10, 5000) == "accurate"
    assert choice(2000, 50) == choice(100, 5000) == choice(400, 300, 230 * 2**20) == "fast"
    with pytest.raises(
        RecsaError, match=r"up to 90,000 residues need about \d+ MB .* limit of 256 MB"
    ):
        align_family([x * 90_000 for x in "ACD"], max_memory=2**28)


@pytest.mark.parametrize("strategy", ["accurate", "fast"])
def test_the_conserved_occurrence_is_chosen_among_decoys(strategy):
    rng = random.Random(8)
    letters = "ACFGHIKLMNPQRVWY"
    left, right = (generators.sequence(rng, letters, 50, 50) for _ in "ab")
    sequences, expected = [], {}
    for k in range(70):
        head = "SAAD" * rng.randint(0, 1) + generators.sequence(rng, letters, 0, 20)
        head += generators.mutated(rng, left, 0.2)
        expected[k] = len(head), len(head) + 4
        sequences.append(head + "TWWE" + generators.mutated(rng, right, 0.2) + "TGGE" * (k % 2))
    family = align_family(sequences, [Motif.from_prosite("[ST]-x(2)-[DE]")], strategy=strategy)
    assert family.sites[0].spans == expected


def test_known_deletions_are_recovered():
    parent = "MKTAYIAKQRQISFVKSHFSRQLEERLGLIEVQAPILSRVGDGTQDNLSGAEKAVQVKVKALPDAQFEVVHSLAKWKRQT"
    rows = [
        parent,
        parent[:17] + "-" * 5 + parent[22:],
        "-" * 30 + parent[30:],
        parent[:58] + "-" * 22,
    ]
    assert align_family([row.replace("-", "") for row in rows]).rows == tuple(rows)


def test_a_constraint_overrides_the_better_free_alignment():
    sequences = {"a": "WHCKLMNPQRFYIV", "b": "KLMNPQRFYIVWHC", "c": "KLMNPQRFYIVWHC"}
    assert align_family(sequences).rows[0] == "WHCKLMNPQRFYIV---"
    family = align_family(sequences, [Motif.from_prosite("W-H-C")], threads=2)
    assert family.names == ("a", "b", "c")
    assert {row.index("WHC") for row in family.rows} == {family.sites[0].columns[0]}


@pytest.mark.parametrize(
    "sequences",
    [
        ["ACD"],
        ["A", "W"],
        ["ACDE"] * 5,
        ["W"] * 210,
        ["", "AC", ""],
        ["", ""],
        ["ACD" * 200, "CD", "W"],
    ],
)
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_odd_families(sequences, strategy):
    rows = align_family(sequences, strategy=strategy).rows
    assert [row.replace("-", "") for row in rows] == sequences
    assert len(set(map(len, rows))) == 1


def test_bad_arguments():
    with pytest.raises(RecsaError, match="at least one sequence"):
        align_family([])
    with pytest.raises(RecsaError, match="unknown strategy 'slow'"):
        align_family(["A"], strategy="slow")
    with pytest.raises(TypeError, match=r"Motif\.from_prosite"):
        align_family(["A"], ["A"])


@pytest.mark.parametrize(
    ("rows", "columns", "second", "fault"),
    [
        (["ACDW-", "AC-WK"], (1, 4), (1, 2, 2, 3), None),
        (["ACDW-", "AC-WR"], (1, 4), (1, 2, 2, 3), "residues of sequence 1 changed"),
        (["ACDW", "AC-WK"], (1, 4), (1, 2, 2, 3), "different length"),
        (["ACDW", "ACWK"], (1, 4), (1, 2, 2, 3), "not exactly"),
        (["ACDW-", "ACW-K"], (1, 4), (1, 2, 2, 3), "element 3 .* is split"),
        (["ACDW", "ACWK"], (1, 4), (1, 2, 3, 4), "not a match"),
        (["ACDW-", "AC-WK"], (1, 4), (1, 1, 2, 3), "misread"),
    ],
)
def test_the_final_check_catches_faults(rows, columns, second, fault):
    placed = {0: Occurrence((1, 2, 3, 4)), 1: Occurrence(second)}
    claim = Constraint(Motif.from_prosite("C-x(0,1)-W"), (0, 1), True), columns, placed
    records = as_records(["ACDW", "ACWK"])
    claims, fault = ([claim], fault) if fault else ([claim, claim], "overlaps")
    with pytest.raises(VerificationError, match=fault):
        verify(records, rows, claims)


def without_constraints(model, layout, *others):
    return posteriors(model, layout._replace(offsets=layout.offsets[:1]), *others)


def test_a_faulty_merge_gives_no_result(monkeypatch):
    monkeypatch.setattr(
        "recsa.engine.merging.pairing.make_band",
        lambda p, q, offsets, n, m: make_band(p, q, offsets[:1], n, m),
    )
    monkeypatch.setattr("recsa.engine.merging.pairing.posteriors", without_constraints)
    with pytest.raises(VerificationError):
        align_family(["WHCKLMNPQRFYIV", "KLMNPQRFYIVWHC"], [Motif.from_prosite("W-H-C")])


def test_the_tree_groups_near_sequences_and_keeps_their_names():
    names = ["a_1", "b(2):x", "sp|P1|c", "d,e;[f]"]
    places = np.array([0, 10, 1, 12], np.float32)
    text = format_newick(cluster(abs(places[:, None] - places)), names)
    clades = Phylo.read(StringIO(text), "newick").root.clades
    assert [[leaf.name for leaf in clade] for clade in clades] == [names[::2], names[1::2]]
    assert [clade.clades[0].branch_length for clade in clades] == [0.5, 1]


def test_newick_comes_back_with_any_names_and_any_depth():
    names = ["it's", "(a,b);", "[x]", "1", *(f"s_{k}" for k in range(3000))]
    tree = [Join(len(names) + k - 1 if k else 0, k + 1, k + 1.0) for k in range(len(names) - 1)]
    assert parse_newick(format_newick(tree, names), names) == tree


def test_newick_as_other_programs_write_it():
    text = "[&R] (\n(a:1e0,b_1:1)0.95:1, ((c)), d:-1)root:0\n"
    assert parse_newick(text, ["a", "b_1", "c", "d"]) == [(0, 1, 1), (4, 2, 2), (5, 3, 2)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(a,b);", "the tree lacks c"),
        ("(a,b,x);", "the tree lacks c; its leaves x are not"),
        ("(a,b,c,a);", "the leaf 'a' is in the tree twice"),
        ("((a,b),c;", "not a Newick tree"),
        ("(a,,b,c);", "not a Newick tree"),
        ("(a b,c);", "not a Newick tree"),
        ("", "not a Newick tree"),
        ("(a:x,b,c);", "'x' is not a branch length"),
    ],
)
def test_bad_trees(text, message):
    with pytest.raises(RecsaError, match=message):
        parse_newick(text, "abc")
