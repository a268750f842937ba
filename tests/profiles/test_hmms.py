"""Libraries in HMMER's format. tests/readers compares their hits with hmmsearch's."""

import gzip
import random
from pathlib import Path

import pytest
from pyhmmer import easel, hmmer, plan7

import generators
from generators import AMINO_ACIDS, write_fasta
from oracle import parse_fasta, parse_table
from running import elsewhere

RNG = random.Random(3)
DOMAIN, OTHER, FLANK = (generators.sequence(RNG, AMINO_ACIDS, 60, 60) for _ in range(3))
FAMILY = {"a": FLANK + DOMAIN, "b": DOMAIN[:30] + "WW" + DOMAIN[30:] + OTHER, "c": "MK" + DOMAIN}


def model_of(name, accession, residues):
    amino = easel.Alphabet.amino()
    sequence = easel.TextSequence(name=name, sequence=residues).digitize(amino)
    model = plan7.Builder(amino).build(sequence, plan7.Background(amino))[0]
    model.accession = accession
    return model


@pytest.fixture
def files(recsa):
    """The last model is a rival of the first, as in a clan."""
    models = [
        model_of("dom", "PF1.7", DOMAIN),
        model_of("other", "PF2.1", OTHER),
        model_of("part", "PF3.1", DOMAIN[5:50]),
    ]
    with Path("l.hmm").open("wb") as stream:
        for model in models:
            model.write(stream)
    Path("l.hmm.gz").write_bytes(gzip.compress(Path("l.hmm").read_bytes()))
    hmmer.hmmpress(models, "pressed.hmm")
    write_fasta("f.fa", FAMILY)
    return recsa


@pytest.mark.parametrize("library", ["l.hmm", "l.hmm.gz", "pressed.hmm", "pressed.hmm.h3m"])
def test_every_form_gives_the_planted_domains(files, library):
    hits = parse_table(files("scan", "f.fa", "--library", library)[1])
    found = [
        (x["sequence"], x["accession"], int(x["start"]), int(x["end"]))
        for x in hits
        if x["name"] != "part"
    ]
    assert found == [
        ("a", "PF1.7", 61, 120),
        ("b", "PF1.7", 1, 62),
        ("b", "PF2.1", 63, 122),
        ("c", "PF1.7", 3, 62),
    ]
    assert all(sum(not x.islower() for x in hit["alignment"]) in (45, 60) for hit in hits)


def test_rival_models_give_one_domain_beside_patterns_and_can_be_named(files):
    Path("own.tsv").write_text(f"site\t{'-'.join(DOMAIN[10:16])}\n")
    options = "align", "f.fa", "--library", "l.hmm", "--library", "own.tsv"
    assert files(*options, "--features")[2].endswith("bound PF1.7 (3 of 3), site (3 of 3)\n")
    assert "PF3.1" not in Path("f.features.txt").read_text()
    assert "PF3.1 (3 of 3)" in files(*options, "--exclude", "pf1")[2]
    assert [*parse_fasta(files(*options, "--domain", "PF1")[1])] == ["a/61-120", "b/1-62", "c/3-62"]


def test_a_cut_library_is_refused(files):
    Path("cut.hmm").write_bytes(Path("l.hmm").read_bytes()[:5000])
    status, _, err = files("scan", "f.fa", "--library", "cut.hmm")
    assert (status, "cut.hmm: cannot be read" in err) == (2, True)


def test_the_workflow_needs_no_prosite(files, tmp_path):
    status, log = elsewhere(tmp_path, "families=f.fa", "library=l.hmm.gz", "prosite=none")
    assert status == 0, log
    out = files("align", "f.fa", "--library", "l.hmm", "--constraints")[1]
    assert Path("results/f/alignment.fasta").read_text() == out
    assert Path("results/f/constraints.tsv").read_text() == Path("f.constraints.tsv").read_text()
