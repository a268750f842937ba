"""What recsa writes, in the programs that come after it. `make readers-test` installs them."""

import random
import re
from pathlib import Path

import pytest

import oracle
from conftest import EXAMPLE
from generators import genes, write_fasta
from relatives import diverse_family
from tools import run

NAMES = ["FLAV_ANASO", "WP_000001.1", "sp|P1|X", "tr|Q2|Y_MOUSE/3-80", "AT1G01010.1-P", "g#7"]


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


@pytest.fixture(params=[(1, "CODON1", 0), (5, "CODON5", 4)], ids=["nuclear", "mitochondrial"])
def codons(recsa, request):
    """Genes with stops, a frameshift and an inner stop. Returns each program's name for the
    code.
    """
    family = [gene + "TAA" for gene in genes(random.Random(1), 6).values()]
    family[1], family[2] = family[1][:70] + family[1][71:], family[2][:60] + "TAG" + family[2][63:]
    family[3] = family[3][:-2] if request.param[0] == 5 else family[3]
    names = ["nine_long", "Species_with_a_long_name_1", "sp|P1|X", "g#7=a$", 'q"1', "x" * 120]
    write_fasta("g.fa", dict(zip(names, family, strict=True)))
    options = "--final-stops", "drop", "--bad-codons", "mask", "--genetic-code", request.param[0]
    for output in ("g.nex", "g.phy"):
        assert recsa("align", "g.fa", "--codons", *options, "-o", output, "--tree", "t.nwk")[0] == 0
    return request.param[1:]


def test_codons_go_to_iq_tree_and_mrbayes(codons):
    assert "Successfully read matrix" in run("mb", "g.nex")
    run("iqtree2", "-s", "g.phy", "-st", codons[0], "-te", "t.nwk", "-m", "GY")


def test_codons_go_to_codeml(codons):
    settings = {"seqfile": "g.phy", "treefile": "t.nwk", "outfile": "out", "seqtype": 1}
    settings |= {"icode": codons[1], "model": 0, "NSsites": 0, "ndata": 1, "cleandata": 0}
    Path("codeml.ctl").write_text("".join(f"{key} = {x}\n" for key, x in settings.items()))
    run("codeml")
    assert "omega (dN/dS)" in Path("out").read_text()


def test_a_trimmed_alignment_and_its_tree_go_on_without_an_emptied_row(align, recsa):
    Path("f.fa").write_text(Path("f.fa").read_text() + ">blank\nXXXXX\n")
    align("a.phy", "--trim", 0.3)
    run("iqtree2", "-s", "a.phy", "-te", "t.nwk", "-m", "LG")


def test_mrbayes_takes_names_that_differed_in_case_and_any_dna(recsa):
    family = dict(zip(["Fld", "FLD", "fld", "x"], genes(random.Random(1), 4).values(), strict=True))
    write_fasta("f.fa", family | {"rna": family["x"].replace("T", "U"), "odd": "??ATGRYXE"})
    recsa("align", "f.fa", "-o", "a.nex")
    assert "Successfully read matrix" in run("mb", "a.nex")
    run("iqtree2", "-s", "a.nex", "-m", "JC", "--fast")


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


@pytest.mark.parametrize("script", ["show.pml", "show.py"])
def test_pymol_shows_the_sites_in_a_structure_that_counts_otherwise(recsa, script):
    label = "x'); open('ran','w') #\\ python end \u00e9"
    Path("s.tsv").write_text(f"sequence\tposition\tlabel\nLYSC_CHICK\tE53\t{label}\n")
    options = "--sites", "s.tsv", "--reference", "LYSC_CHICK", "--pymol", script
    assert recsa("align", EXAMPLE / "lysozymes.fasta", *options)[0] == 0
    mature = oracle.parse_fasta((EXAMPLE / "lysozymes.fasta").read_text())["LYSC_CHICK"][18:80]
    tag = "GSENLYFQGHHHHHH"
    Path("check.pml").write_text(
        f"fab {mature[:34]}Q{mature[35:]}{tag}, mutant\nfab WWPWWPWW, other\n"
        f"{'@' if script.endswith('pml') else 'run '}{script}\n"
        "iterate name CA, print('seen', model, resi, round(b), color, ascii(label))\n"
    )
    # Debian's pymol is a module of Debian's Python.
    shown = run("/usr/bin/python3", "-m", "pymol", "-cq", "check.pml")
    seen = [line.split(maxsplit=5)[1:] for line in shown.splitlines() if line.startswith("seen")]
    assert [(x[1], x[4]) for x in seen if x[4] != "''"] == [("35", ascii(f"E53 {label}"))]
    assert seen[5][:3] == ["mutant", "6", "100"]  # A cysteine that all have.
    assert len({x[3] for x in seen if x[0] == "mutant"}) > 10
    assert len({x[3] for x in seen if x[0] == "other"}) == 1
    assert len({x[3] for x in seen[len(mature) : len(mature + tag)]}) == 1
    assert len(shown.splitlines()) < len(seen) + 15
    assert not Path("ran").exists()
