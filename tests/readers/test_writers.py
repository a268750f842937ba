"""What the programs before recsa write. `make readers-test` installs them."""

import random
from pathlib import Path

import pytest
from Bio import AlignIO

import generators
from conftest import EXAMPLE
from fetching import fetched
from generators import AMINO_ACIDS, write_fasta
from oracle import parse_fasta, parse_table
from profile_oracle import entry, profile_for
from recsa.io.sequences.reading import read_alignment
from tools import run


def families_of(names):
    """Two families, whose members take turns and differ in length."""
    rng = random.Random(1)
    parents = [generators.sequence(rng, AMINO_ACIDS, 150, 150) for _ in range(2)]
    sequences = {name: parents[k % 2][k:] for k, name in enumerate(names)}
    write_fasta("in.fa", sequences)
    return sorted(sorted(list(sequences.items())[k::2]) for k in range(2))


def read_back(table, tmp_path):
    found = fetched(Path(table), Path("in.fa"), tmp_path / "index")
    return sorted(sorted(family.items()) for family in found.values())


@pytest.mark.usefixtures("recsa")
@pytest.mark.parametrize("width", ["20", "0", "8"])
def test_cd_hits_clusters_have_the_right_proteins(tmp_path, width):
    expected = families_of([f"evm.model.Chr01.{x}" for x in (101, 1013, 7, 1014, 10135, 102)])
    run("cd-hit", "-i", "in.fa", "-o", "out", "-d", width)
    assert read_back("out.clstr", tmp_path) == expected


@pytest.mark.usefixtures("recsa")
def test_mmseqs_clusters_have_the_right_proteins(tmp_path):
    names = ["uc001.3", "ucx|b|c", "consensus_7", "consensus_sp|P1|X", "pir||A1", "pir|a|b"]
    expected = families_of([*names, "gi|78|ref|NP_1|x", "pat|US|5|1", "emb|E1|", "pdb|1ABC|A"])
    run("mmseqs", "easy-cluster", "in.fa", "out", "scratch", "--threads", "1")
    assert read_back("out_cluster.tsv", tmp_path) == expected


@pytest.mark.parametrize("seed", range(12))
def test_hits_under_rules_and_of_irregular_profiles_are_those_of_ps_scan(recsa, seed):
    rng, text = random.Random(seed), ""
    domains = {f"PS5000{k}": generators.sequence(rng, AMINO_ACIDS, 30, 30) for k in range(5)}
    for accession, domain in domains.items():
        kinds = rng.sample(["PROMOTED_BY", "PROMOTED_BY", "DEMOTED_BY", "COMPETES_SEQ_WITH"], 2)
        others = rng.sample(sorted(domains.keys() - {accession}), 2)
        rules = "".join(f"PP   /{x}: {y};\n" for x, y in zip(kinds, others, strict=True))
        odd = rng.choice([("LENGTH=30", "LENGTH=33"), ("N2=30", "N2=99"), (",-8,", "\nMA   ,-8,")])
        text += entry(profile_for(domain), accession, 500, lines=rules).replace(*odd, 1)
    Path("l.dat").write_text(text)
    parts = [rng.sample(sorted(domains.values()), 4) for _ in range(20)]
    sequences = ["".join(x[: rng.choice([18, 20, 28, 30])] for x in some) for some in parts]
    write_fasta("s.fa", {f"s{k}": x for k, x in enumerate(sequences)})
    theirs = [
        x.split("\t")[:4]
        for x in run("ps_scan.pl", "-d", "l.dat", "-o", "pff", "s.fa").splitlines()
    ]
    ours = parse_table(recsa("scan", "s.fa", "--prosite", "l.dat")[1])
    assert (
        sorted([x[k] for k in ("sequence", "start", "end", "accession")] for x in ours)
        == sorted(theirs)
        != []
    )


def test_hmmaligns_a2m_has_the_match_columns_of_its_stockholm(recsa):
    family = EXAMPLE / "flavodoxins.fasta"
    recsa("align", family, "-o", "a.sto")
    run("hmmbuild", "a.hmm", "a.sto")
    run("hmmalign", "-o", "h.sto", "a.hmm", str(family))
    run("hmmalign", "--outformat", "A2M", "-o", "h.a2m", "a.hmm", str(family))
    theirs, ours = AlignIO.read("h.sto", "stockholm"), read_alignment("h.a2m")[1]
    marks = theirs.column_annotations["reference_annotation"]
    for row, record in zip(ours, theirs, strict=True):
        assert row.replace("-", "") == str(record.seq).upper().replace("-", "")
        assert all(x == y for x, y, mark in zip(row, record.seq, marks, strict=True) if mark == "x")
    write_fasta("new.fa", {"new": ours[0].replace("-", "")[9:]})
    for old in ("h.a2m", "h.sto"):
        grown = parse_fasta(recsa("align", "new.fa", "--add-to", old, "--keep-length")[1])
        assert [*grown.values()][:-1] == read_alignment(old)[1]


def test_the_hits_of_hmmbuilds_models_are_those_of_hmmsearch(recsa):
    names = "flavodoxins", "pax", "lysozymes"
    for name in names:
        recsa("align", EXAMPLE / f"{name}.fasta", "-o", f"{name}.sto")
        text = Path(f"{name}.sto").read_text().replace("\n", "\n#=GF GA 60 45\n", 1)
        Path(f"{name}.sto").write_text(text)
        run("hmmbuild", f"{name}.hmm", f"{name}.sto")
    Path("l.hmm").write_text("".join(Path(f"{name}.hmm").read_text() for name in names))
    Path("all.fa").write_text("".join((EXAMPLE / f"{name}.fasta").read_text() for name in names))
    run("hmmsearch", "--cut_ga", "--domtblout", "theirs", "l.hmm", "all.fa")
    lines = [x.split() for x in Path("theirs").read_text().splitlines() if not x.startswith("#")]
    run("hmmpress", "l.hmm")
    for library in ("l.hmm", "l.hmm.h3m"):
        ours = parse_table(recsa("scan", "all.fa", "--library", library)[1])
        found = sorted(
            (x["sequence"], x["name"], x["start"], x["end"], float(x["score"])) for x in ours
        )
        assert found == sorted((x[0], x[3], x[17], x[18], float(x[13])) for x in lines) != []
