"""Numbers that are not a sequence's own: a paper's, a structure's, and those in a name's range."""

import json
import random
import re
from pathlib import Path

import pytest

from enzymes import ANSWER, FAMILY, LIVE, table
from generators import AMINO_ACIDS, sequence, write_fasta
from oracle import parse_fasta
from recsa import RecsaError, align_family
from recsa.core.matching import matching_residues
from structures import write_structure

TAG = "MGSSHHHHHH"
AUTHORS = [*range(-9, 1), *range(101, 151), "150A", "150B", *range(151, 189)]
"""Of the tag and of LIVE, whose histidine is 150A."""


@pytest.mark.parametrize("first", [-50, -10, 19])
def test_the_first_number_counts_wherever_numbers_are_read_or_written(align, recsa, first):
    own, options = str(first + 50), ("--reference", "live", "--first-number", first)
    pin = "--pin", f"live:{first + 10} longer:15", "--confidence"
    found = align(FAMILY, *options, *pin, sites=f"sequence\tposition\tlabel\nlive\t{own}\ta\n")
    assert found["a"] == ANSWER | {"live": (own, "H", "same")}
    numbers = [x["reference_position"] for x in table("o.confidence.tsv")]
    assert [*filter(None, numbers)] == [str(first + k) for k in range(90)]
    pinned = {(x["match"], x["reference_start"]) for x in table("o.constraints.tsv")}
    assert pinned == {("C", str(first + 10))}
    stretch = f"--positions={first + 48}-{first + 52}", "--sequences", "live"
    assert recsa("figure", "o.fa", *options, *stretch, "-o", "f.svg")[0] == 0
    assert "".join(re.findall(r">([A-Z])</text>", Path("f.svg").read_text())) == LIVE[48:53]


def test_a_domain_is_given_in_the_references_numbers():
    result = align_family(FAMILY, reference="live", first_number=101, domain="live:121-180")
    assert (result.names[0], result.rows[0].replace("-", "")) == ("live/121-180", LIVE[20:80])


@pytest.mark.parametrize(("file", "full"), [("s.pdb", True), ("s.cif", True), ("s.pdb", False)])
def test_a_structure_gives_the_authors_numbers_and_its_helix(align, file, full):
    other = sequence(random.Random(1), AMINO_ACIDS, 100, 100)
    chains = {"B": (TAG + LIVE, AUTHORS), "A": (other, range(1, 101))}
    write_structure(file, chains, unseen=range(30, 35), helix=(14, 19), full=full)
    options = "--reference", "live", "--structure", file, "--confidence", "--report"
    found = align(FAMILY, *options, sites="sequence,position,label\nlive,H150A,a\n")
    assert found["a"] == ANSWER | {"live": ("150A", "H", "same")}
    numbers = [x["reference_position"] for x in table("o.confidence.tsv")]
    assert [*filter(None, numbers)] == list(map(str, AUTHORS[10:]))
    data = re.search(r'type="application/json">(.*)</script>', Path("o.report.html").read_text())
    assert json.loads(data[1])["reference"]["secondary"].strip().startswith("----HHHHHH-")
    result = align_family(FAMILY, reference="live", structure=f"{file}:B", sites="sites.txt")
    assert result.residues_frame()["position"][0] == "150A"
    assert ">structure<" in result.figure(positions=(149, "150B")).svg()
    for chain, message in (("A", "chain A does not have"), ("C", "no protein chain C, only B, A")):
        with pytest.raises(RecsaError, match=f"{file}: .*{message}"):
            align_family(FAMILY, reference="live", structure=f"{file}:{chain}")


def test_structures_are_members_with_a_row_for_each_distinct_chain(recsa):
    dead, own = FAMILY["dead"], range(1, 91)
    Path("family").mkdir()
    write_structure("family/a.pdb", {"A": (LIVE, own), "B": (LIVE, own)}, unseen=range(20, 25))
    write_structure("family/b.cif", {"H": (dead, own[3:]), "L": (LIVE[:40], own[:40])})
    for given in (["family"], ["family/a.pdb", "family/b.cif"]):
        _, out, err = recsa("align", *given)
        rows = {name: row.replace("-", "") for name, row in parse_fasta(out).items()}
        assert rows == {"a_A": LIVE, "b_H": dead, "b_L": LIVE[:40]}
        assert "a_A also stands for the identical chains B" in err


@pytest.mark.parametrize("seed", range(20))
def test_a_construct_is_matched_without_its_tag_and_its_fusion_partner(seed):
    rng = random.Random(seed)
    ours, tag, partner = (sequence(rng, AMINO_ACIDS, n, n) for n in (200, 20, 150))
    theirs = tag + ours[10:50] + "W" + ours[51:100] + partner + ours[120:]
    truth = {i: i + 10 for i in range(10, 100)} | {i: i + 140 for i in range(120, 200)}
    found = matching_residues(ours, theirs)
    # Beside a junction, a residue or two can be equal by chance.
    assert truth.items() <= found.items()
    assert len(found) <= len(truth) + 4
    assert matching_residues(ours, partner) == {}


def test_a_reference_that_fits_two_rows_is_refused():
    with pytest.raises(RecsaError, match="a fits 2 rows: a/1-90, a/101-140"):
        align_family({"a/1-90": LIVE, "a/101-140": LIVE[:40]}, reference="a")


RANGED = {
    "long/11-100": LIVE,
    "inserted/21-104": LIVE[10:40] + "WWWW" + LIVE[40:],
    "b/1-80": LIVE[10:],
    "c/1-75": LIVE[10:85],
}


@pytest.mark.parametrize(
    ("option", "inserted"), [("trim_ends", "inserted/21-104"), ("trim_gaps", "inserted")]
)
def test_a_trimmed_rows_range_stays_true(recsa, option, inserted):
    write_fasta("f.fa", RANGED)
    _, _, err = recsa("align", "f.fa", f"--{option.replace('_', '-')}", 0.5, "-o", "o.fa", "--tree")
    rows = parse_fasta(Path("o.fa").read_text())
    assert [*rows] == ["long/21-100", inserted, "b/1-80", "c/1-75"]
    assert rows["long/21-100"].replace("-", "") == LIVE[10:]
    assert "long/11-100 is now long/21-100" in err
    assert "long/21-100" in Path("o.tree.nwk").read_text()
    result = align_family(RANGED, reference="long", **{option: 0.5})
    assert dict(zip(result.names, result.rows, strict=True)) == rows
    assert ">100<" in result.figure(positions=(91, 100)).svg()
    assert align_family(RANGED).trimmed(**{option.removeprefix("trim_"): 0.5}) == rows


@pytest.mark.parametrize(
    ("sites", "options", "message"),
    [
        ("label,colour\nlive,51,a,red", [], "ignored the columns colour"),
        ("label\nlive,51,Base\ndead,48,base", [], "'.ase' and '.ase' differ only in case"),
        ("label\nlive,51,a\nlvie,51,a", ["g.fa", "--outdir", "o"], "no family has lvie"),
        ("label\nlive,51,a", ["g.fa", "--outdir", "o", "--seed", "old.fa"], "no family has old"),
        ("label\nlonger,3,a", ["--add-to", "old.fa", "--keep-length"], "lost its residue of a"),
    ],
)
def test_nothing_that_was_given_is_dropped_in_silence(recsa, sites, options, message):
    write_fasta("f.fa", FAMILY)
    write_fasta("g.fa", {"other": LIVE})
    write_fasta("old.fa", {"old": LIVE})
    Path("s.csv").write_text(f"sequence,position,{sites}\n")
    status, _, err = recsa("align", "f.fa", *options, "--sites", "s.csv")
    assert status == 0
    assert re.search(f"warning: .*{message}", err)


def test_the_column_aa_is_the_residue(align):
    with pytest.raises(RecsaError, match=r"live has . at 50, not H.*offset is \+1"):
        align(FAMILY, sites="sequence,position,aa\nlive,50,H\n")
