import random
from dataclasses import replace
from io import StringIO
from itertools import combinations

import numpy as np
import pytest
from Bio import Phylo

import generators
import oracle
from recsa import Motif, RecsaError, Scoring, align_family
from recsa.constraints.selection import Constraint, Selection
from recsa.formats.newick import format_newick
from recsa.formats.pairs import format_pairs, read_pairs
from recsa.motifs.matches import fits
from recsa.motifs.positions import Track
from recsa.multiple import family as stages
from recsa.multiple import seeds
from recsa.multiple.blocks import Occurrence, whole_table
from recsa.multiple.tree import guide_tree
from recsa.multiple.verify import VerificationError, verify
from recsa.pairwise.options import Options
from recsa.sequences import as_records

SCORING = Scoring.from_matrix("BLOSUM62", 10, 0.5)
OPTIONS = Options(SCORING)


def random_problem(rng):
    """Unrelated sequences, each carrying a random part of the constraints that it can."""
    records = as_records(
        [generators.sequence(rng, "ACGW", 1, 30) for _ in range(rng.randint(2, 9))]
    )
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
            if rng.random() < 0.65 and fits([*carried, motif], Track(record.residues)):
                carried.append(motif)
                own.append(k)
    constraints = (
        Constraint(replace(motif, name=f"m{k}"), tuple(own), False)
        for k, (motif, own) in enumerate(zip(motifs, carriers, strict=True))
        if own
    )
    return records, Selection(tuple(constraints))


@pytest.mark.parametrize("strategy", ["accurate", "fast"])
@pytest.mark.parametrize("seed", range(3))
def test_the_guarantee_holds_for_any_carriers(strategy, seed, monkeypatch, tmp_path):
    monkeypatch.setattr(seeds, "FAST_SEEDS", 2)
    rng = random.Random(seed)
    for _ in range(40):
        records, selection = random_problem(rng)
        pairs = stages.family_pairs(records, selection, OPTIONS, strategy)
        family, tree = stages.merge_pairs(selection, pairs, SCORING)
        assert [row.replace("-", "") for row in family.rows] == [r.residues for r in records]
        assert all(set(column) != {"-"} for column in zip(*family.rows, strict=True))
        for constraint, site in zip(selection.constraints, family.sites, strict=True):
            assert tuple(site.spans) == constraint.carriers
            motif = {constraint.motif.kind: constraint.motif.text}
            oracle.check_site(family.rows, site.columns, site.spans, **motif)
        edges = [edge for site in family.sites for edge in site.columns]
        assert edges == sorted(edges)

        names = [motif.name for motif in selection.motifs]
        (tmp_path / "pairs.tsv").write_text("".join(format_pairs(pairs, names)))
        reread = read_pairs(tmp_path / "pairs.tsv", records, names, pairs.scale)
        assert stages.merge_pairs(selection, reread, SCORING) == (family, tree)


def test_each_pair_is_bound_by_what_both_carry():
    rng = random.Random(7)
    for _ in range(15):
        records, selection = random_problem(rng)
        pairs = stages.family_pairs(records, selection, OPTIONS, "accurate")
        for i, j in combinations(range(len(records)), 2):
            both = [c.motif for c in selection.constraints if {i, j} <= set(c.carriers)]
            alone = stages.family_pairs(
                [records[i], records[j]],
                Selection(tuple(Constraint(motif, (0, 1), True) for motif in both)),
                OPTIONS,
                "accurate",
            )
            assert pairs.alignment(i, j) == alone.alignment(0, 1)
            assert len(pairs.alignment(i, j).spans) == len(both)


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
    [["ACD"], ["A", "W"], ["ACDE"] * 5, ["", "AC", ""], ["", ""], ["ACD" * 200, "CD", "W"]],
)
def test_odd_families(sequences):
    rows = align_family(sequences).rows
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
    occurrences = {0: Occurrence((1, 2, 3, 4)), 1: Occurrence(second)}
    claim = Motif.from_prosite("C-x(0,1)-W"), columns, occurrences
    records = as_records(["ACDW", "ACWK"])
    claims, fault = ([claim], fault) if fault else ([claim, claim], "overlaps")
    with pytest.raises(VerificationError, match=fault):
        verify(records, rows, claims)


def test_a_faulty_merge_gives_no_result(monkeypatch):
    monkeypatch.setattr(
        "recsa.multiple.progressive.band",
        lambda p, q, n, m: whole_table(n, m),
    )
    with pytest.raises(VerificationError):
        align_family(["WHCKLMNPQRFYIV", "KLMNPQRFYIVWHC"], [Motif.from_prosite("W-H-C")])


def test_the_tree_groups_near_sequences_and_keeps_their_names():
    names = ["a_1", "b(2):x", "sp|P1|c", "d,e;[f]"]
    places = np.array([0, 10, 1, 12], np.float32)
    text = format_newick(guide_tree(abs(places[:, None] - places)), names)
    clades = Phylo.read(StringIO(text), "newick").root.clades
    assert [[leaf.name for leaf in clade] for clade in clades] == [names[::2], names[1::2]]
    assert [clade.clades[0].branch_length for clade in clades] == [0.5, 1]
