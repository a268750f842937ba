"""Who has which residue, at which number. The oracle counts in the rows' text."""

import re
from pathlib import Path

import pytest

from conftest import EXAMPLE
from enzymes import ANSWER, FAMILY, LIVE, table
from oracle import parse_fasta
from recsa import Motif, RecsaError, align_family

LYSOZYMES = EXAMPLE / "lysozymes.fasta"
DEAD = {"LYZL4_HUMAN", "SACA3_HUMAN", "LALBA_HUMAN", "LALBA_BOVIN", "LALBA_MOUSE"}


@pytest.mark.parametrize(
    "sites",
    [
        "sequence\tposition\tlabel\nlive\t51\tthe base\n",
        "My sites\n\nLabel;Residue;Position;Sequence\nthe base;His;51,0;live\n"
        "the base;H;H53;longer\n",
    ],
)
def test_each_member_is_the_same_differs_is_absent_or_is_unsure(align, sites):
    assert align(FAMILY, sites=sites) == {"the base": ANSWER}


def test_the_dead_lysozymes_are_found_by_the_mature_proteins_numbers(align):
    sites = "sequence,position,label\nLYSC_CHICK,E35,acid\nLYSC_CHICK,D52,nucleophile\n"
    with pytest.raises(RecsaError, match=r"line 2: LYSC_CHICK has L at 35.*\+18.*E53, D70"):
        align(LYSOZYMES, sites=sites)
    found = align(LYSOZYMES, sites=sites.replace("35", "53").replace("52", "70"))
    assert {k for site in found.values() for k, x in site.items() if x[2] != "same"} == DEAD


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("live,H50,a", r"line 2.*offset is \+1.*first methionine"),
        ("live,91,a", "line 2: live has no residue 91"),
        ("nobody,5,a", "line 2: the family has no sequence 'nobody'"),
        ("live,5.5,a", "line 2: '5.5' is not a position"),
        ("live,5,a\nlive,9,a\ndead,5,a", "line 4: .*cannot be paired"),
        ("live,5,a\nlive,80,b\ndead,80,a\ndead,5,b", "line .: [ab] of .* cannot share a column"),
    ],
)
def test_sites_that_do_not_fit_are_refused(align, rows, message):
    with pytest.raises(RecsaError, match=f"sites.txt, {message}"):
        align(FAMILY, sites=f"sequence,position,label\n{rows}\n")


@pytest.mark.parametrize(
    "pattern", [(), ("--pattern", "-".join(LIVE[20:24])), ("--regex", LIVE[5:9])]
)
def test_the_users_label_binds_even_against_the_likeness(align, pattern):
    found = align(FAMILY, *pattern, sites="sequence,position,label\nlive,51,a\ndead,55,a\n")["a"]
    assert (found["live"][0], found["dead"][0]) == ("51", "55")
    assert {x["sequence"] for x in table("o.constraints.tsv") if x["constraint"] == "a"} == {
        "live",
        "dead",
    }


def test_a_label_may_lie_inside_the_users_pattern(align):
    options = "--pattern", "-".join(LIVE[48:53]), "--quorum", 0.4
    assert (
        align(FAMILY, *options, sites="sequence,position,label\nlive,51,a\nlonger,53,a\n")["a"]
        == ANSWER
    )


def test_sites_come_from_a_pattern_and_else_from_conserved_columns(align):
    pattern = f"{LIVE[48]}-x-H-{{P}}"
    found = align(FAMILY, "--pattern", pattern, "--quorum", 0.4)
    assert [*found] == [f"{pattern}:{LIVE[48]}1", f"{pattern}:H3"]
    assert found[f"{pattern}:H3"] == ANSWER
    found = align(FAMILY)
    assert len(found) == 10
    assert all(x[2] == "same" for site in found.values() for x in site.values())


def test_the_reference_numbers_every_table(align):
    options = "--confidence", "--pattern", "-".join(LIVE[20:24]), "--reference", "longer"
    align(FAMILY, *options)
    row = parse_fasta(Path("o.fa").read_text())["longer"]
    numbers = [
        "" if x == "-" else str(len(row[: k + 1].replace("-", ""))) for k, x in enumerate(row)
    ]
    assert [x["reference_position"] for x in table("o.confidence.tsv")] == numbers
    assert all(
        x["reference_position"] == numbers[int(x["column"]) - 1] for x in table("o.residues.tsv")
    )
    assert {(x["reference_start"], x["reference_end"]) for x in table("o.constraints.tsv")} == {
        ("25", "28")
    }


def test_numbers_count_what_keep_length_has_dropped():
    old, new = {"live": LIVE}, {"new": "WWW" + LIVE[:30] + "PPPP" + LIVE[30:]}
    result = align_family(new, add_to=old, keep_length=True, sites=[("new", 58, "a", "H")])
    assert result.residues_frame()["position"].tolist() == [51, 58]


def test_python_gives_the_commands_table_and_trims_alike(align, recsa):
    align(FAMILY, "--reference", "dead", sites="sequence,position,label\nlive,51,a\n")
    result = align_family(FAMILY, reference="dead", sites=[("live", 51, "a")])
    assert (
        result.residues_frame().to_csv(sep="\t", index=False) == Path("o.residues.tsv").read_text()
    )
    kept = [x for x in zip(*result.rows, strict=True) if x.count("-") <= 0.2 * len(FAMILY)]
    expected = dict(zip(FAMILY, map("".join, zip(*kept, strict=True)), strict=True))
    assert (
        result.trimmed(gaps=0.2)
        == parse_fasta(recsa("align", "f.fa", "--trim-gaps", 0.2)[1])
        == expected
    )
    assert "51" in align_family(FAMILY, [Motif.from_regex(".")], reference="live").pymol_script()


def test_a_figure_has_the_references_stretch_without_empty_columns_and_with_whole_labels(
    align, recsa
):
    label = "the catalytic histidine <b> of the family"
    align(
        FAMILY | {"wide": LIVE[:45] + "WWWWW" + LIVE[45:]},
        sites=f"sequence,position,label\nlive,51,{label}\n",
    )
    options = "--reference", "live", "--positions", "41-60", "--sequences", "live", "dead"
    assert recsa("figure", "o.fa", "--residues", "o.residues.tsv", *options, "-o", "f.svg")[0] == 0
    texts = re.findall(r">([^<]+)</text>", Path("f.svg").read_text())
    assert "".join(x for x in texts if len(x) == 1) == LIVE[40:60] + FAMILY["dead"][37:57]
    assert {"50", "60", label.replace("<b>", "&lt;b&gt;")} <= set(texts)
