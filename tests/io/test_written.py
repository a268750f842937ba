"""Codons, trimming and the query."""

import random
import re
from pathlib import Path

import pytest
from Bio.Data.CodonTable import unambiguous_dna_by_id
from Bio.Seq import translate

import oracle
from conftest import EXAMPLE
from relatives import diverse_family

RECEPTORS = EXAMPLE / "receptors.fasta", "--prosite", EXAMPLE / "patterns.dat"


def write_fasta(path, rows):
    Path(path).write_text("".join(f">{name}\n{row}\n" for name, row in rows.items()))


def table(path):
    return oracle.parse_table(Path(path).read_text())


def coding(rng, proteins, code):
    codons = unambiguous_dna_by_id[code].forward_table
    options = {x: [codon for codon, y in codons.items() if x == y] for x in codons.values()}
    return {
        name: "".join(rng.choice(options[x]) for x in protein) + rng.choice(["", "TAA"])
        for name, protein in proteins.items()
    }


@pytest.mark.parametrize("code", [1, 2])
def test_codons_follow_their_protein_and_no_base_is_lost(recsa, code):
    rng = random.Random(code)
    proteins = {name: x + "WCHW" for name, x in diverse_family(rng, 8, 60).items()}
    proteins["twin"] = proteins["h0"]
    genes = coding(rng, proteins, code)
    write_fasta("p.fa", proteins)
    write_fasta("g.fa", genes)
    expected = oracle.parse_fasta(recsa("align", "p.fa", "--pattern", "W-C-H-W")[1])
    options = "--pattern", "W-C-H-W", "--codons", "--genetic-code", code
    assert recsa("align", "g.fa", *options, "-o", "out.fa")[0] == 0
    rows = oracle.parse_fasta(Path("out.fa").read_text())
    assert {name: row.replace("-", "") for name, row in rows.items()} == genes
    assert {name: translate(row[:-3], code, gap="-") for name, row in rows.items()} == expected
    assert "datatype=dna" in recsa("align", "g.fa", *options, "--format", "nexus")[1]
    write_fasta("new.fa", {"new": genes["h3"]})
    grown = oracle.parse_fasta(recsa("align", "new.fa", "--add-to", "out.fa", *options)[1])
    assert grown == rows | {"new": rows["h3"]}


def test_faulty_genes_are_named(recsa):
    write_fasta(
        "g.fa", {"fine": "ATGAAATAA", "short": "ATGAA", "broken": "ATGTGAAAA", "protein": "MKL"}
    )
    status, out, err = recsa("align", "g.fa", "--codons")
    assert (status, out, "fine" in err) == (2, "", False)
    assert "short: its 5 bases are no multiple of three" in err
    assert "broken: an inner stop, TGA at base 4" in err
    assert "protein: 'L' at position 3 is not a base" in err
    assert "no genetic code 7" in recsa("align", "g.fa", "--codons", "--genetic-code", 7)[2]


@pytest.mark.parametrize("least", [0, 0.6, 1])
def test_trimming_keeps_the_sure_columns_and_the_motifs(recsa, least):
    whole = oracle.parse_fasta(recsa("align", *RECEPTORS)[1])
    recsa("align", *RECEPTORS, "--trim", least, "-o", "t.fa", "--confidence", "--constraints")
    sure = {int(x["column"]) for x in table("t.confidence.tsv") if float(x["confidence"]) >= least}
    for site in table("t.constraints.tsv"):
        sure.update(range(int(site["first_column"]), int(site["last_column"]) + 1))
    kept = [int(row["column"]) for row in table("t.columns.tsv")]
    assert kept == sorted(sure)
    expected = {name: "".join(row[k - 1] for k in kept) for name, row in whole.items()}
    assert oracle.parse_fasta(Path("t.fa").read_text()) == expected


def test_copies_are_sure_of_each_other(recsa):
    write_fasta("f.fa", dict.fromkeys("ab", "MKWHC"))
    assert recsa("align", "f.fa", "--trim", 0.9)[1] == Path("f.fa").read_text()


def test_the_query_comes_first_and_gives_the_match_columns(recsa):
    sequences = oracle.parse_fasta(RECEPTORS[0].read_text())
    text = recsa("align", *RECEPTORS, "--format", "a3m", "--query", "OPSD_HUMAN")[1]
    rows = oracle.parse_fasta(text)
    assert text.splitlines()[1] == sequences["OPSD_HUMAN"]
    assert {len(re.sub("[a-z]", "", x)) for x in rows.values()} == {len(sequences["OPSD_HUMAN"])}
    assert {name: row.upper().replace("-", "") for name, row in rows.items()} == sequences
    assert "no sequence 'nobody'" in recsa("align", *RECEPTORS, "--query", "nobody")[2]
