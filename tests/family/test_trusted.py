"""Alignments that users have already: merged whole, or added to."""

import random
from pathlib import Path

import pytest

from generators import genes, write_fasta
from oracle import parse_fasta, parse_table
from recsa import merge_alignments
from trusted import aligned, among, family_of, staggered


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
    write_fasta("z.fa", {"a": parent[1:]})
    status, _, err = recsa("merge", "x.fa", "z.fa")
    assert (status, "z.fa, line 1: a:" in err) == (2, True)


@pytest.mark.parametrize("seed", range(5))
def test_a_row_that_two_alignments_have_ties_them_together(seed):
    family, rng = family_of(seed), random.Random(seed)
    parts = [["s0", "s1", "s2"], ["s3", "s4"], ["s5", "s6"], ["s1", "s7", "s6"]]
    parts = [staggered({k: family[k] for k in rng.sample(x, len(x))}) for x in parts]
    merged = merge_alignments(parts)
    rows = dict(zip(merged.names, merged.rows, strict=True))
    assert sorted(merged.names) == [f"s{k}" for k in range(8)]
    assert all(among(rows, part) == among(part, part) for part in parts)


def test_two_a3m_files_of_one_query_share_its_row(recsa):
    query = family_of(1)["s0"]
    write_fasta("a.a3m", {"q": query, "a": query[:20] + "wwcw" + query[20:], "both": query})
    write_fasta(
        "b.a3m", {"q": query, "b": query[:20] + "cw" + query[20:], "both": "---" + query[3:]}
    )
    rows = parse_fasta(recsa("merge", "a.a3m", "b.a3m")[1])
    assert [*rows] == ["q", "a", "both", "b", "both_2"]
    assert [rows[k][20:24] for k in ("q", "a", "b")] == ["----", "WWCW", "--CW"]


def test_merging_warns_of_the_other_strand():
    family = genes(random.Random(1), 4)
    turned = family.pop("g3")[::-1].translate(str.maketrans("ACGT", "TGCA"))
    with pytest.warns(UserWarning, match="on the other strand, and so misaligned: g3"):
        merge_alignments(aligned(family), {"g3": turned})


def test_the_markup_of_a_stockholm_file_stays_with_its_columns(recsa):
    parent = family_of(1)["s0"][:60]
    left, right, marks = parent[:20], parent[20:], "x" * 20 + "..." + "x" * 40
    Path("old.sto").write_text(
        f"# STOCKHOLM 1.0\n#=GF ID model\na {left}wcw{right}\n#=GR a SS {marks.replace('x', 'H')}\n"
        f"b {left}wcw{right}\nc {left}...{right}\n#=GC RF {marks}\n//\n"
    )
    write_fasta("new.fa", {"n": f"{left}WCW{right[:20]}PPPP{right[20:]}M"})

    def lines(*options):
        assert recsa("align", "new.fa", "--add-to", "old.sto", "-o", "o.sto", *options)[0] == 0
        split = (line.split() for line in Path("o.sto").read_text().splitlines())
        return {" ".join(words[:-1]): words[-1] for words in split if words}

    grown = lines()
    assert (grown["#=GC RF"], grown["#=GF ID"]) == (f"{marks[:43]}....{marks[43:]}.", "model")
    assert grown["#=GR a SS"] == grown["#=GC RF"].replace("x", "H")
    kept = lines("--keep-length")
    assert (kept["#=GC RF"], kept["a"], kept["n"]) == (marks, f"{left}WCW{right}", kept["c"])
    dropped = parse_table(Path("o.dropped.tsv").read_text())
    assert [x["residues"] for x in dropped] == ["WCW", "PPPP", "M"]
    assert lines("--trim-gaps", 0.5)["#=GC RF"] == marks
