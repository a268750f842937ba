"""Alignments that users have already: merged whole, or bound as seeds."""

import random
from pathlib import Path

import pytest

from generators import write_fasta
from oracle import parse_fasta
from recsa import Motif, RecsaError, align_family
from relatives import diverse_family


def family_of(seed, count=9):
    rows = diverse_family(random.Random(seed), count, 70, 0.3).values()
    return {f"s{k}": row for k, row in enumerate(rows)}


def aligned(family, **options):
    return dict(zip(family, align_family(family, **options).rows, strict=True))


def among(rows, names):
    columns = [x for x in zip(*(rows[name] for name in names), strict=True) if set(x) != {"-"}]
    return dict(zip(names, map("".join, zip(*columns, strict=True)), strict=True))


def staggered(family):
    """An alignment that no aligner would make."""
    width = max(map(len, family.values())) + len(family)
    return {name: ("-" * k + x).ljust(width, "-") for k, (name, x) in enumerate(family.items())}


@pytest.mark.parametrize("cuts", [(4,), (1,), (3, 6), (1, 2, 5)])
@pytest.mark.parametrize("threads", [1, 2])
def test_each_merged_alignment_keeps_its_columns(recsa, cuts, threads):
    items = [*family_of(len(cuts)).items(), ("copy", family_of(len(cuts))["s0"])]
    parts = [staggered(dict(items[a:b])) for a, b in zip((0, *cuts), (*cuts, None), strict=True)]
    for k, part in enumerate(parts):
        write_fasta(f"{k}.fa", part)
    rows = parse_fasta(
        recsa("merge", *(f"{k}.fa" for k in range(len(parts))), "--threads", threads)[1]
    )
    assert [*rows] == [name for name, _ in items]
    assert all(among(rows, part) == among(part, part) for part in parts)


def test_the_halves_of_an_easy_alignment_merge_into_it(recsa):
    parent = family_of(1)["s0"]
    whole = {"a": parent, "b": "---" + parent[3:], "c": parent[:30] + "--" + parent[32:]}
    write_fasta("x.fa", among(whole, "ab"))
    write_fasta("y.fa", among(whole, "c"))
    assert (
        recsa("merge", "x.fa", "y.fa", "-o", "m.fa", "--report", "--reference", "c", "--residues")[
            0
        ]
        == 0
    )
    assert parse_fasta(Path("m.fa").read_text()) == whole
    status, _, err = recsa("merge", "x.fa", "m.fa")
    assert (status, "m.fa, line 1: a:" in err) == (2, True)


def paired(rows, a, b):
    """The residues of two rows that share a column, both in upper case."""
    numbers = [
        [len(row[: k + 1].replace("-", "")) for k in range(len(row))] for row in (rows[a], rows[b])
    ]
    both = zip(rows[a], rows[b], *numbers, strict=True)
    return {(i, j) for x, y, i, j in both if x.isupper() and y.isupper()}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("members", [["012"], ["01", "23"], ["01", "12"]])
def test_a_seed_is_bound_whatever_it_says(seed, members):
    family = family_of(seed)
    seeds = [staggered({f"s{k}": family[f"s{k}"][:50] for k in some}) for some in members]
    rows = aligned(family, seeds=seeds)
    for one in seeds:
        first, *others = one
        assert all(paired(one, first, x) <= paired(rows, first, x) for x in others)


def test_lower_case_is_free_and_rows_are_found_by_their_residues(recsa):
    parent = family_of(1)["s0"]
    family = {"a": parent, "b": "WW" + parent, "c": parent[:-1]}
    write_fasta("f.fa", family)
    write_fasta(
        "seed.fa",
        {
            "a/11-30": parent[10:20].lower() + parent[20:30],
            "b": parent[12:20].lower() + ".." + parent[20:30],
        },
    )
    rows = parse_fasta(recsa("align", "f.fa", "--seed", "seed.fa", "--report")[1])
    assert rows == aligned(family)


def test_a_seed_may_cover_the_users_pattern():
    family = {name: x[:30] + "WCHW" + x[30:] for name, x in family_of(2, 4).items()}
    seed = {name: family[name][25:40] for name in ("s0", "s1")}
    rows = aligned(family, motifs=[Motif.from_prosite("W-C-H-W")], seeds=[seed])
    assert {(k, k) for k in range(26, 41)} <= paired(rows, "s0", "s1")


def test_a_row_that_does_not_fit_is_refused_with_the_place():
    family = family_of(1)
    row = family["s0"][10:40]
    with pytest.raises(
        RecsaError, match=f"s0 has X as its residue 21, where the member has {row[20]} at 31"
    ):
        align_family(family, seeds=[{"s0": row[:20] + "X" + row[21:], "s1": family["s1"][10:40]}])
    with pytest.raises(RecsaError, match=r"no sequence 'nobody'; .* are those of s0"):
        align_family(family, seeds=[{"nobody": row}])
    a, b = family["s0"], family["s1"]
    with pytest.raises(RecsaError, match="cannot share a column"):
        align_family(family, seeds=[{"s0": a[:20], "s1": b[40:60]}, {"s0": a[40:60], "s1": b[:20]}])


def shifted_pair(family):
    """Rows in which residue i of s0 stands over residue i + 3 of s1."""
    return {"s0": family["s0"][5:55], "s1": family["s1"][8:58]}


@pytest.mark.parametrize("name", ["s0.pdb", "s0pdb", "s0.cif.gz_B", "s0_A", "AF-s0-F1-model_v4"])
def test_a_row_may_be_named_after_its_structures_file(name):
    family = family_of(1)
    seed = dict(zip((name, "s1"), shifted_pair(family).values(), strict=True))
    assert {(i, i + 3) for i in range(6, 56)} <= paired(aligned(family, seeds=[seed]), "s0", "s1")


@pytest.mark.parametrize("seed", range(12))
def test_a_row_may_lack_a_loop_and_have_a_tag(seed, caplog):
    family, rng = family_of(seed, 4), random.Random(seed)
    start, length = rng.randint(12, 25), rng.randint(1, 9)
    a, b = shifted_pair(family).values()
    rows = {"s0": "hhhhhh" + a[:start] + "-" * length + a[start + length :], "s1": "-" * 6 + b}
    found = paired(aligned(family, seeds=[rows]), "s0", "s1")
    beside_the_loop = range(start - 3, start + length + 3)
    assert {(k + 6, k + 9) for k in range(50) if k not in beside_the_loop} <= found
    assert "the row leaves out" in caplog.text


def test_a_residue_that_fits_either_end_of_a_lacking_loop_is_not_bound():
    a, b = "MDEFHIKLNPGSSSSSSGQRTVWYACDE", "MDEFHIKLNPSSSSSSSGQRTVWYACDE"
    seed = {"a": "MDEFHIKLNP-------GQRTVWYACDE", "b": b}
    assert aligned({"a": a, "b": b}, seeds=[seed]) == {"a": a, "b": b}


def dali_text(pairs):
    lines = ["# Job: test", "# Query: mol1A", "", "# Pairwise alignments"]
    for number, rows in enumerate(pairs, 1):
        lines += ["", f"No {number}: Query=mol1A Sbjct=mol{number + 1}A Z-score=9.1"]
        for stop in (30, 60):
            query, subject = (
                f"{side} {row[stop - 30 : stop]} {len(row[:stop].replace('-', '')):4}"
                for side, row in zip(("Query", "Sbjct"), rows, strict=True)
            )
            lines += ["", "DSSP  LLLHHH", query, "ident  | |", subject, "DSSP  LLLHHH"]
    return "\n".join(lines) + "\n"


def test_dalis_pairs_are_found_by_their_residues(recsa):
    family = family_of(3)
    write_fasta("f.fa", family)
    a, b, c = (family[name] for name in ("s0", "s1", "s2"))
    pairs = [("---" + a[:47], b[:3].lower() + b[3:50]), (a[:2].lower() + a[2:50], "--" + c[:48])]
    Path("dali.txt").write_text(dali_text(pairs))
    rows = parse_fasta(recsa("align", "f.fa", "--seed", "dali.txt")[1])
    assert {(i, i + 3) for i in range(1, 48)} <= paired(rows, "s0", "s1")
    assert {(i + 2, i) for i in range(1, 49)} <= paired(rows, "s0", "s2")
    Path("dali.txt").write_text(dali_text(pairs)[:-30])
    status, _, err = recsa("align", "f.fa", "--seed", "dali.txt")
    assert (status, "dali.txt, line 20: the row of mol3A is cut short" in err) == (2, True)
