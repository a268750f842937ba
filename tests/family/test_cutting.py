import random
from pathlib import Path

import pytest

import generators
from generators import AMINO_ACIDS, write_fasta
from oracle import parse_fasta, parse_table
from profile_oracle import entry, profile_for
from recsa import RecsaError, align_family
from recsa.io.libraries.prosite import parse_prosite

RNG = random.Random(2)
DOMAIN, A, B, C = (generators.sequence(RNG, AMINO_ACIDS, size, size) for size in (80, 50, 70, 120))
FAMILY = {
    "plain": A + DOMAIN,
    "twice": DOMAIN + B + DOMAIN[:40] + "W" + DOMAIN[41:],
    "lacking": B + C,
    "part/101-230": DOMAIN[:9] + "W" + DOMAIN[10:] + A[::-1],
}
PROFILE = entry(profile_for(DOMAIN), "P1", 400)


def test_an_accession_gives_a_row_for_each_copy_in_the_proteins_numbers(recsa):
    write_fasta("f.fa", FAMILY)
    Path("l.dat").write_text(PROFILE)
    Path("s.csv").write_text("sequence,position,label\nplain,91,a\nplain,3,outside\n")
    options = "--prosite", "l.dat", "--domain", "p1", "--sites", "s.csv", "--reference", "plain"
    _, out, err = recsa("align", "f.fa", *options, "--residues")
    rows = parse_fasta(out)
    assert [*rows] == ["plain/51-130", "twice/1-80", "twice/151-230", "part/101-180"]
    assert rows["plain/51-130"] == rows["twice/1-80"] == DOMAIN
    assert "lacking p1: lacking\n" in err
    assert "outside p1: outside\n" in err
    found = parse_table(Path("f.residues.tsv").read_text())
    assert [(x["position"], x["status"], x["reference_position"]) for x in found] == [
        ("91", "same", "91"),
        ("41", "same", "91"),
        ("191", "differs", "91"),
        ("141", "same", "91"),
    ]


@pytest.mark.parametrize("domain", ["P1", "plain:51-130"])
def test_a_long_insertion_does_not_make_two_copies(domain):
    family = {"plain": A + DOMAIN, "split": A + DOMAIN[:40] + C + DOMAIN[40:]}
    library = parse_prosite(PROFILE.encode(), "l.dat")
    assert align_family(family, library=library, domain=domain).names == (
        "plain/51-130",
        "split/51-250",
    )


def test_a_stretch_finds_each_members_best_copy_in_any_order():
    for family in (FAMILY, dict(reversed(FAMILY.items()))):
        result = align_family(family, domain="plain:51-130")
        assert sorted(result.names) == ["part/101-180", "plain/51-130", "twice/1-80"]
        assert result.without_domain == ("lacking",)


@pytest.mark.parametrize(
    ("domain", "message"),
    [
        ("P1", "needs a library"),
        ("plain:100-131", "no residues 100 to 131"),
        ("x:1-9", "no sequence 'x'"),
    ],
)
def test_a_domain_that_cannot_be_cut_is_refused(domain, message):
    with pytest.raises(RecsaError, match=message):
        align_family(FAMILY, domain=domain)
