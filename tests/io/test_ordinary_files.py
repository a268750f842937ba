"""Files as people and neighbouring programs leave them, and what those programs need of ours."""

import gzip
import random
import re
import zipfile
from pathlib import Path

import pytest

from generators import write_fasta
from oracle import parse_fasta, parse_table
from recsa import RecsaError
from recsa.io.sequences.reading import read_alignment, read_sequences
from relatives import diverse_family

FAMILY = dict(zip("abcd", diverse_family(random.Random(1), 4, 80, 0.15).values(), strict=True))


def read(tmp_path, text, name="f.fa", reader=read_sequences):
    (tmp_path / name).write_text(text)
    return reader(tmp_path / name)


@pytest.mark.parametrize("mark", ["#", ";", "# ", "##"])
def test_residues_below_a_commented_header_join_no_record(tmp_path, mark):
    with pytest.raises(RecsaError, match=r"line 3: .*commented out.*join a"):
        read(tmp_path, f">a\nMKV\n{mark}>b\nWWW\n")
    records = read(tmp_path, f">a\nMKV\n{mark}>b\n{mark}WWW\n>c\nMKL\n")
    assert [record.residues for record in records] == ["MKV", "MKL"]


def test_any_comment_among_residues_is_named(tmp_path, caplog):
    assert read(tmp_path, ">a\n;old style\nMKV\n# b\nWWW\n")[0].residues == "MKVWWW"
    assert re.findall(r"line \d", caplog.text) == ["line 4"]


def test_genes_of_one_length_have_stops_that_no_hit_crosses(recsa):
    write_fasta("f.fa", {"broken": "MKAES.GAGKSTL.", "whole": "MKAESQGAGKSTL."})
    hits = parse_table(recsa("scan", "f.fa", "--pattern", "S-x-G", "--pattern", "E-S-G")[1])
    assert [(hit["sequence"], hit["accession"], hit["match"]) for hit in hits] == [
        ("whole", "S-x-G", "SQG")
    ]


def test_a_scan_reads_every_name_before_any_work(recsa, monkeypatch):
    monkeypatch.setattr("recsa.cli.scan.scan", pytest.fail)
    Path("f.fa").write_text("".join(f">s{k % 3000}\nMKV\n" for k in range(3001)))
    status, _, err = recsa("scan", "f.fa", "--pattern", "K-V")
    assert (status, "line 6001: s0" in err) == (2, True)


@pytest.mark.parametrize(
    ("name", "text", "rows"),
    [
        ("f.fa", ">q\nMKVL\n>b\naMKggV-\n>c\nMKwVLy\n", ["-MK--VL-", "AMKGGV--", "-MKW-VLY"]),
        ("f.a3m", ">a\nMaKV\n>b\nMKwV\n", ["MAK-V", "M-KWV"]),
        ("f.fa", ">a\nMaKV\n>b\nMKwV\n", ["MAKV", "MKWV"]),
        ("f.a2m", ">a\nM.aKV\n>b\nMwwK-\n", ["M-AKV", "MWWK-"]),
        ("f.a3m", ">1\nMKV\n>u\nMKgV\n\0>1\nMKV\n\0", ["MK-V", "MKGV", "MK-V"]),
    ],
)
def test_insertions_get_columns(tmp_path, name, text, rows):
    assert read(tmp_path, text, name, read_alignment)[1] == rows


def test_our_own_a3m_is_added_to_checked_and_drawn(recsa):
    write_fasta("f.fa", FAMILY | {"b": FAMILY["b"][:40] + "WWPWW" + FAMILY["b"][40:]})
    write_fasta("new.fa", {"new": FAMILY["c"][5:]})
    recsa("align", "f.fa", "--query", "a", "-o", "f.a3m")
    assert len(set(map(len, parse_fasta(Path("f.a3m").read_text()).values()))) > 1
    grown = recsa("align", "new.fa", "--add-to", "f.a3m", "--query", "a", "--format", "a3m")[1]
    assert grown.startswith(Path("f.a3m").read_text())
    assert (
        recsa("check", "f.a3m", "--regex", ".")[0]
        == recsa("figure", "f.a3m", "-o", "f.svg")[0]
        == 0
    )


@pytest.mark.parametrize(
    ("mode", "new", "added"),
    [("error", "an", None), ("skip", "an", ["n"]), ("skip", "a", []), ("rename", "a", ["a_2"])],
)
def test_a_newcomer_may_be_there_already(recsa, mode, new, added):
    write_fasta("f.fa", FAMILY)
    write_fasta("new.fa", dict.fromkeys(new, FAMILY["a"]))
    recsa("align", "f.fa", "-o", "old.fa")
    status, out, err = recsa("align", "new.fa", "--add-to", "old.fa", "--duplicate-names", mode)
    assert re.search(r"new\.fa.* a\b", err)
    assert status == 2 if added is None else [*parse_fasta(out)] == [*FAMILY, *added]


def test_a_tree_with_further_leaves_is_pruned(recsa):
    write_fasta("f.fa", FAMILY)
    Path("t.nwk").write_text("((a,(x,y)),((b,z),(c,d)));")
    assert (
        "not in the family: x, y, z" in recsa("align", "f.fa", "--guide-tree", "t.nwk", "--tree")[2]
    )
    assert re.sub(r":[\d.]+", "", Path("f.tree.nwk").read_text()) == "(a,(b,(c,d)));\n"


def test_a_table_of_sequences_may_have_a_title(tmp_path):
    records = read(tmp_path, "My export\t\n\t\nEntry\tSequence\nP1\tMKV\n", "f.tsv")
    assert [(record.name, record.residues) for record in records] == [("P1", "MKV")]


def test_a_row_that_trimming_empties_leaves_the_alignment_and_its_tree(recsa):
    write_fasta("f.fa", FAMILY | {"blank": "XXXXX"})
    err = recsa("align", "f.fa", "--trim", 0.3, "-o", "t.fa", "--tree")[2]
    assert "no residue of blank" in err
    assert [*parse_fasta(Path("t.fa").read_text())] == [*FAMILY]
    assert sorted(re.findall("[a-z]+", Path("t.tree.nwk").read_text())) == [*FAMILY]


def test_nexus_names_differ_in_more_than_case(recsa):
    write_fasta("f.fa", dict(zip(["Fld", "FLD", "fld_2", "f|d"], FAMILY.values(), strict=True)))
    recsa("align", "f.fa", "-o", "f.nex")
    written = [row["written"] for row in parse_table(Path("f.nex.names.tsv").read_text())]
    assert written == ["Fld", "FLD_3", "fld_2", "f_d"]


@pytest.mark.parametrize(("members", "depth"), [(1, 1), (40, 1), (3, 2)])
def test_all_that_a_zip_unpacks_to_counts_against_its_size(tmp_path, members, depth):
    content = b">a\nMKV\n" + b"\n" * (12_000_000 // members)
    for _ in range(depth):
        content = gzip.compress(content)
    with zipfile.ZipFile(tmp_path / "f.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for k in range(members):
            archive.writestr(f"{k}.fa.gz", content)
    with pytest.raises(RecsaError, match=r"f\.zip.*unpack"):
        read_sequences(tmp_path / "f.zip")
