"""What recsa writes, in the programs that come after it. `make readers-test` installs them."""

import random
import re
import subprocess
from pathlib import Path

import pytest

import oracle
from conftest import EXAMPLE
from relatives import diverse_family

NAMES = ["FLAV_ANASO", "WP_000001.1", "sp|P1|X", "tr|Q2|Y_MOUSE/3-80", "AT1G01010.1-P", "g#7"]


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, input="", check=False)
    output = done.stdout + done.stderr
    assert done.returncode == 0, output
    assert not re.search("Error|ERROR", output), output
    return output


@pytest.fixture
def align(recsa):
    family = list(diverse_family(random.Random(1), len(NAMES), 90, 0.2).values())
    family[0] = family[0][:20] + "UOJBZX*??" + family[0][29:]
    Path("f.fa").write_text(
        "".join(f">{x} a note\n{y}\n" for x, y in zip(NAMES, family, strict=True))
    )

    def write(output, *more):
        assert recsa("align", "f.fa", "-o", output, "--tree", "t.nwk", *more)[0] == 0

    return write


@pytest.mark.parametrize("output", ["a.fasta", "a.phy", "a.nex", "a.aln"])
def test_iq_tree_matches_the_tree_to_the_alignment(align, output):
    align(output)
    run("iqtree2", "-s", output, "-te", "t.nwk", "-m", "LG")


def test_fasttree_starts_from_the_tree(align):
    align("a.fasta")
    assert all(name in run("fasttree", "-intree", "t.nwk", "a.fasta") for name in NAMES)


def test_raxml_reads_phylip_and_the_tree(align):
    align("a.phy")
    run(
        "raxmlHPC",
        "-T",
        "2",
        "-f",
        "e",
        "-s",
        "a.phy",
        "-t",
        "t.nwk",
        "-m",
        "PROTGAMMALG",
        "-n",
        "x",
    )


def test_mrbayes_reads_nexus_and_the_tree(align, recsa):
    align("a.nex")
    tree = f"begin trees;\ntree guide = {Path('t.nwk').read_text()}end;\n"
    Path("both.nex").write_text(Path("a.nex").read_text() + tree)
    assert "Successfully read tree" in run("mb", "both.nex")
    recsa("align", EXAMPLE / "flavodoxins.fasta", "-o", "example.nex")
    assert "Successfully read matrix" in run("mb", "example.nex")


def test_codons_go_to_iq_tree_and_mrbayes(recsa):
    genes = [
        "ATGAAACTGTGGCATTGTGAT",
        "ATGCGTCTGTGGCACTGC",
        "ATGAAGATTTGGCATTGTGAA",
        "ATGCTTTGGCATTGT",
    ]
    Path("g.fa").write_text("".join(f">g{k}\n{gene}\n" for k, gene in enumerate(genes)))
    recsa("align", "g.fa", "--codons", "-o", "g.nex", "--tree", "t.nwk")
    assert "Successfully read matrix" in run("mb", "g.nex")
    recsa("align", "g.fa", "--codons", "-o", "g.phy")
    run("iqtree2", "-s", "g.phy", "-st", "CODON", "-te", "t.nwk", "-m", "GY")


def test_hmmbuild_takes_the_match_columns_by_hand(align):
    align("a.sto")
    run("hmmbuild", "--hand", "a.hmm", "a.sto")
    marks = re.search(r"#=GC RF +(\S+)", Path("a.sto").read_text())[1]
    assert f"LENG  {marks.count('x')}\n" in Path("a.hmm").read_text()


@pytest.mark.parametrize("query", NAMES[:2])
def test_hh_suite_takes_the_query(align, query):
    align("a.a3m", "--query", query)
    run("hhmake", "-i", "a.a3m", "-o", "a.hhm")
    length = len(oracle.parse_fasta(Path("f.fa").read_text())[query])
    assert re.search(f"NAME  {query}.*LENG  {length} match", Path("a.hhm").read_text(), re.DOTALL)
