"""Trusted alignments of parts of some members, as structural aligners write them."""

import random
from pathlib import Path

import pytest

from generators import AMINO_ACIDS, genes, sequence, write_fasta
from oracle import parse_fasta
from recsa import Motif, RecsaError, align_family
from trusted import aligned, among, family_of, paired, staggered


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


def test_another_protein_and_seeds_that_contradict_each_other_are_refused():
    family = family_of(1)
    with pytest.raises(RecsaError, match="s0 is another sequence than s0"):
        align_family(family, seeds=[{"s0": family["s5"][:50], "s1": family["s1"][:50]}])
    with pytest.raises(RecsaError, match="no sequence 'nobody', and none with its residues"):
        align_family(family, seeds=[{"nobody": family_of(2)["s0"]}])
    a, b = family["s0"], family["s1"]
    with pytest.raises(RecsaError, match="cannot share a column"):
        align_family(family, seeds=[{"s0": a[:20], "s1": b[40:60]}, {"s0": a[40:60], "s1": b[:20]}])


def shifted_pair(family):
    """Rows in which residue i of s0 stands over residue i + 3 of s1."""
    return {"s0": family["s0"][5:55], "s1": family["s1"][8:58]}


@pytest.mark.parametrize(
    "name", ["s0.pdb", "s0pdb", "s0.cif.gz_B", "s0_A", "AF-s0-F1-model_v4", "s0_MODEL_1_A", "1abc"]
)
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
    assert "s0 lacks the member's" in caplog.text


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


def test_dalis_hit_of_the_query_itself_and_a_second_chain_are_passed_over(recsa):
    family = family_of(3)
    write_fasta("f.fa", family)
    a, b = family["s0"][:50], family["s1"][:50]
    pairs = [(a, a), ("---" + a[:47], b), (a, "---" + b[:47])]
    Path("dali.txt").write_text(dali_text(pairs))
    _, out, err = recsa("align", "f.fa", "--seed", "dali.txt")
    assert {(i, i + 3) for i in range(1, 48)} <= paired(parse_fasta(out), "s0", "s1")
    assert "mol1A with mol4A repeats a pair" in err


def tm_align_text(names, rows):
    return (
        f"\nName of Structure_1: {names[0]} (to be superimposed onto Structure_2)\n"
        f"Name of Structure_2: {names[1]}\n\nAligned length= 50\n\n"
        f'(":" denotes residue pairs of d < 5.0 Angstrom)\n{rows[0]}\n{" " * 50}\n{rows[1]}\n\n'
    )


def us_align_fasta(names, rows):
    records = (f">{name}\tL=50\td0=2.26\n{row}\n" for name, row in zip(names, rows, strict=True))
    return "".join(records) + "# Lali=50\tRMSD=0.60\n$$$$\n\n"


@pytest.mark.parametrize("write", [tm_align_text, us_align_fasta])
def test_each_pair_of_us_align_is_a_seed(recsa, write):
    family = family_of(1)
    write_fasta("f.fa", family)
    a, b = shifted_pair(family).values()
    first, second = ("pdb/s0.pdb:A", "s1.cif:1,B"), ("s0.pdb:A", "s2.pdb:A")
    Path("s.txt").write_text(write(first, (a, b)) + write(second, (a, family["s2"][:50])))
    _, out, err = recsa("align", "f.fa", "--seed", "s.txt")
    assert {(i, i + 3) for i in range(6, 56)} <= paired(parse_fasta(out), "s0", "s1")
    assert {(i, i - 5) for i in range(6, 56)} <= paired(parse_fasta(out), "s0", "s2")
    assert "warning" not in err


def test_a_mutant_with_a_modified_residue_and_a_tag_is_bound_with_one_warning():
    family = family_of(1)
    a, b = shifted_pair(family).values()
    other = "W" if a[10] != "W" else "A"
    seed = {"s0": a[:10] + other + a[11:30] + "X" + a[31:] + "HHHHHH", "s1": b + "-" * 6}
    with pytest.warns(
        UserWarning, match=f"s0 has no match for its residues {other}11, X31"
    ) as told:
        rows = aligned(family, seeds=[seed])
    assert {(i, i + 3) for i in range(6, 56)} <= paired(rows, "s0", "s1")
    assert len(told) == 1


def test_a_seed_that_binds_nothing_says_so():
    seed = {name: row.lower() for name, row in shifted_pair(family_of(1)).items()}
    with pytest.warns(UserWarning, match="binds nothing"):
        aligned(family_of(1), seeds=[seed])


def test_a_row_that_fits_two_places_equally_is_refused_unless_its_name_has_a_range():
    unit, other = family_of(1)["s0"][:40], family_of(1)["s1"]
    family, mutant = {"a": unit + unit, "b": other}, unit[:20] + "X" + unit[21:]
    with pytest.raises(RecsaError, match="a fits 2 places"):
        aligned(family, seeds=[{"a": mutant, "b": other[:40]}])
    rows = aligned(family, seeds=[{"a/41-80": mutant, "b": other[:40]}])
    assert {(i + 40, i) for i in range(1, 41)} <= paired(rows, "a", "b")


def test_a_seed_may_be_in_codons_or_in_rna():
    family = genes(random.Random(1), 4)
    seed = {
        "g0": family["g0"][9:99].replace("T", "U"),
        "g1": family["g1"][18:108].replace("T", "U"),
    }
    for codons in (False, True):
        rows = aligned(family, seeds=[seed], codons=codons)
        assert {(i, i + 9) for i in range(10, 100)} <= paired(rows, "g0", "g1")


def true_alignment(rng, count=7, width=60):
    """With gaps anywhere, and with so many changes that an aligner would find another."""
    parent = sequence(rng, AMINO_ACIDS, width, width)
    letters = [rng.choice([x, x, rng.choice(AMINO_ACIDS), "-"]) for x in parent * count]
    return {f"s{k}": "".join(letters[k * width : (k + 1) * width]) for k in range(count)}


@pytest.mark.parametrize("seed", range(40))
def test_any_mixture_that_is_cut_from_one_alignment_is_bound_in_any_order(seed):
    rng = random.Random(seed)
    truth, seeds, sites = true_alignment(rng), [], []
    for _ in range(rng.randint(0, 4)):
        start = rng.randint(0, 30)
        stop = rng.randint(start + 25, 60)
        seeds.append({k: truth[k][start:stop] for k in rng.sample([*truth], rng.randint(2, 3))})
    for column in rng.sample(range(60), rng.randint(0, 8)):
        members = [k for k in rng.sample([*truth], rng.randint(2, 4)) if truth[k][column] != "-"]
        sites += [(k, len(truth[k][: column + 1].replace("-", "")), f"c{column}") for k in members]
    given = among(truth, rng.sample([*truth], rng.choice([0, 2, 3])) or ["s0"]) if seed % 3 else {}
    new = {name: row.replace("-", "") for name, row in truth.items() if name not in given}
    results = [
        align_family(new, seeds=x, sites=sites or None, add_to=given or None)
        for x in (seeds, seeds[::-1])
    ]
    rows = dict(zip(results[0].names, results[0].rows, strict=True))
    assert results[0].rows == results[1].rows
    assert not given or among(rows, given) == given

    def column_of(name, number):
        return [at for at, x in enumerate(rows[name]) if x != "-"][number - 1]

    for label in {label for _, _, label in sites}:
        assert len({column_of(k, number) for k, number, x in sites if x == label}) == 1
    for one in seeds:
        first, *others = one
        before = {
            k: new.get(k, rows[k].replace("-", "")).find(one[k].replace("-", "")) for k in one
        }
        for other in others:
            wanted = {(i + before[first], j + before[other]) for i, j in paired(one, first, other)}
            assert wanted <= paired(rows, first, other)
