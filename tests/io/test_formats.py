"""What recsa writes, read back by other programs."""

import csv
import re
from io import StringIO
from pathlib import Path
from xml.etree import ElementTree

import pyhmmer
import pytest
from Bio import Align, AlignIO, Phylo, SeqIO
from PIL import Image

import oracle
from conftest import EXAMPLE
from recsa.engine.trees.newick import parse_newick
from recsa.io.frames import read_result
from recsa.io.tables import format_table

LIBRARY = EXAMPLE / "patterns.dat"
NAMES = [
    "sp|P1|A_B.1",
    "a:b,(c)[d];",
    'it\'s"q"',
    "#=GS",
    "é" + "x" * 150,
    "=1+1",
    "d/11-22",
    "007",
]
BODIES = ["MKTAYGKSWLLD", "MKAYGKTWUOD", "MKTAYGKSWJB*ZXD", *["MKTYGKSWLD"] * 5]
BOUND = "--pattern", "G-K-[ST]"
READERS = {
    "clustal": "clustal",
    "stockholm": "stockholm",
    "phylip": "phylip-relaxed",
    "nexus": "nexus",
}


def read_table(path):
    return [row for _, row in read_result(path, ())]


@pytest.fixture
def awkward(recsa):
    Path("f.fa").write_text(
        "".join(f">{x} é <b>\n{y}\n" for x, y in zip(NAMES, BODIES, strict=True)), "utf-8"
    )
    return lambda *more: recsa("align", "f.fa", *BOUND, *more)


@pytest.mark.parametrize("kind", READERS)
def test_biopython_reads_every_name_and_residue(awkward, recsa, kind):
    expected = oracle.parse_fasta(awkward()[1])
    status, _, err = awkward("--format", kind, "-o", "out")
    assert (status, "replaced U by X in a:b" in err) == (0, kind in ("nexus", "phylip"))
    table = Path("out.names.tsv")
    names = {row["written"]: row["sequence"] for row in read_table(table)} if table.exists() else {}
    rows = {x.id: x.seq for x in AlignIO.read("out", READERS[kind])}
    refused = {"nexus": "[BJOUZ*]", "phylip": "[JOU]"}.get(kind, "X")
    expected = {name: re.sub(refused, "X", row) for name, row in expected.items()}
    found = {names.get(name, name): str(row) for name, row in rows.items()}
    assert list(found.items()) == list(expected.items())
    assert table.exists() == (kind != "clustal")
    assert awkward("--format", kind)[0] == (2 if table.exists() else 0)
    if table.exists():
        assert len(parse_newick(Path("out.tree.nwk").read_text(), list(rows))) == len(NAMES) - 1
    again = oracle.parse_fasta(recsa("align", "out", *BOUND)[1])
    assert [x.replace("-", "") for x in again.values()] == [
        x.replace("-", "") for x in found.values()
    ]


@pytest.mark.parametrize("extension", ["aln", "sto", "phy", "nex", "a2m"])
def test_recsa_reads_its_own_formats(recsa, extension):
    expected = oracle.parse_fasta(recsa("align", EXAMPLE / "pax.fasta")[1])
    recsa("align", EXAMPLE / "pax.fasta", "-o", f"out.{extension}")
    assert oracle.parse_fasta(recsa("align", f"out.{extension}")[1]) == expected


def test_a2m_and_a3m(awkward):
    rows = oracle.parse_fasta(awkward()[1])
    a2m, a3m = (awkward("--format", kind)[1] for kind in ("a2m", "a3m"))
    # Biopython's reader takes letters only.
    read = Align.read(StringIO(a2m.replace("*", "X")), "a2m")
    assert list(read) == [row.replace("*", "X") for row in rows.values()]
    short = oracle.parse_fasta(a3m)
    assert short == {name: row.replace(".", "") for name, row in oracle.parse_fasta(a2m).items()}
    assert len({len(re.sub("[a-z]", "", row)) for row in short.values()}) == 1
    assert re.search("[a-z]", "".join(short.values()))


def test_hmmer_builds_a_profile_from_stockholm(recsa):
    recsa(
        "align", EXAMPLE / "receptors.fasta", "--prosite", LIBRARY, "-o", "out.sto", "--constraints"
    )
    amino = pyhmmer.easel.Alphabet.amino()
    with pyhmmer.easel.MSAFile("out.sto", digital=True, alphabet=amino) as stream:
        alignment = stream.read()
    alignment.name = "receptors"
    profile, _, _ = pyhmmer.plan7.Builder(amino).build_msa(
        alignment, pyhmmer.plan7.Background(amino)
    )
    assert re.search("(?i)[de]ry", profile.consensus)

    annotated = AlignIO.read("out.sto", "stockholm")
    blocks = {
        (int(x["first_column"]) - 1, int(x["last_column"]))
        for x in read_table("out.constraints.tsv")
    }
    assert {
        x.span() for x in re.finditer("A+|B+", annotated.column_annotations["GC:motif"])
    } == blocks
    for record in annotated:
        marks = record.letter_annotations["posterior_probability"]
        assert [x == "." for x in marks] == [x == "-" for x in record.seq]


def test_trees_features_and_tables_keep_the_names(awkward):
    awkward("-o", "out.fa", "--tree", "--features", "--distances", "--confidence")
    assert awkward("--guide-tree", "out.tree.nwk")[0] == 0
    assert len(Phylo.read("out.tree.nwk", "newick").get_terminals()) == len(NAMES)
    header, *lines = Path("out.features.txt").read_text("utf-8").splitlines()
    assert re.fullmatch(r"G-K-\[ST\]\t[0-9a-f]{6}", header)
    assert lines[0] == "G-K-[ST]\tsp|P1|A_B.1\t-1\t6\t8\tG-K-[ST]"
    assert lines[6].split("\t")[1:5] == ["d", "-1", "15", "17"]
    distances = list(
        csv.reader(Path("out.distances.tsv").read_text("utf-8").splitlines(), "excel-tab")
    )
    assert [row[0].removeprefix("'") for row in distances[1:]] == NAMES
    assert [row[1:] for row in distances[1:]] == [
        list(x[1:]) for x in zip(*distances, strict=True)
    ][1:]
    assert len(list(read_table("out.confidence.tsv"))) == len(next(SeqIO.parse("out.fa", "fasta")))


def test_text_that_a_spreadsheet_would_run_is_marked_as_text(tmp_path):
    cells = ["=cmd()", "+1", "-x", "@a", '"=1"', "'=1", "'a", "-12.5", "a=b"]
    (tmp_path / "t").write_text("".join(format_table(["cell"], ([cell] for cell in cells))))
    assert (tmp_path / "t").read_text().split()[1:] == [f"'{x}" for x in cells[:6]] + cells[6:]
    assert [row["cell"] for row in read_table(tmp_path / "t")] == cells


def test_figures(awkward, recsa):
    rows = oracle.parse_fasta(awkward("--constraints", "sites.tsv")[1])
    awkward("-o", "out.fa")
    arguments = "figure", "out.fa", "--constraints", "sites.tsv", "--columns", "3-9"
    assert recsa(*arguments, "-o", "f.svg")[0] == recsa(*arguments, "-o", "f.png")[0] == 0
    drawing = ElementTree.parse("f.svg").getroot()
    text = "".join(x.text for x in drawing if x.text)
    assert all(name + row[2:9] in text for name, row in rows.items())
    with Image.open("f.png") as image:
        assert image.size == (3 * int(drawing.get("width")), 3 * int(drawing.get("height")))
        assert (0xD1, 0x49, 0x5B) in {colour for _, colour in image.getcolors(10**6)}
    assert "no columns 3 to 99" in recsa("figure", "out.fa", "--columns", "3-99", "-o", "f.svg")[2]


def test_hits_as_gff3_and_bed(recsa):
    Path("f.fa").write_text(">a;b=c\nAAWCHWA\n")
    Path("own.csv").write_text(
        "Our sites; March,,\n,,\nName,Pattern,Description\nmy site,W-C-x(0,2)-W,x=1;y\n"
    )
    gff3, bed = (
        recsa("scan", "f.fa", "--prosite", "own.csv", "--format", x)[1] for x in ("gff3", "bed")
    )
    assert bed == "a;b=c\t2\t6\tmy_site\n"
    attributes = "Name=my_site;Alias=my site;Note=x%3D1%3By"
    assert (
        gff3
        == f"##gff-version 3\na%3Bb%3Dc\trecsa\tpolypeptide_motif\t3\t6\t.\t.\t.\t{attributes}\n"
    )


def test_a_pattern_above_a_header_is_no_title(recsa):
    Path("f.fa").write_text(">s\nWCHWMMYC\n")
    Path("own.csv").write_text("a,W-C-H-W\nname,pattern\nb,M-M-Y-C\n")
    hits = oracle.parse_table(recsa("scan", "f.fa", "--prosite", "own.csv")[1])
    assert [hit["accession"] for hit in hits] == ["a", "b"]


def test_the_page_keeps_names_as_text(awkward):
    Path("f.fa").write_text(">a</script><script>alert(1)</script> <img src=x>\nGKS\n>b\nGKT\n")
    assert awkward("--report")[0] == 0
    page = Path("f.report.html").read_text("utf-8")
    assert page.count("<script") == page.count("</script") == 2
    assert not re.search(r'<img|<link|url\(|href="[^#]', page)
