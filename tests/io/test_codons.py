import random
from pathlib import Path

import pytest
from Bio.Seq import translate

from generators import genes, write_fasta
from oracle import parse_fasta, parse_table


@pytest.fixture
def align(recsa):
    def run(family, *options):
        write_fasta("genes.fa", family)
        status, out, err = recsa("align", "genes.fa", "--codons", *options)
        return status, parse_fasta(out) if out else {}, err

    return run


def family_of(count=5, stop="TAA", seed=1):
    return {name: gene + stop for name, gene in genes(random.Random(seed), count).items()}


def ungapped(rows):
    return {name: row.replace("-", "") for name, row in rows.items()}


def test_final_stops_are_kept_or_dropped(align):
    _, kept, err = align(family_of())
    assert ungapped(kept) == family_of()
    assert "--final-stops drop" in err
    assert align(family_of(), "--final-stops", "drop")[1] == {k: x[:-3] for k, x in kept.items()}


@pytest.mark.parametrize(("code", "bound"), [(11, 0), (1, 2)])
def test_a_start_codon_of_the_code_is_methionine(align, code, bound):
    family = family_of()
    family["g1"] = "GTG" + family["g1"][3:]
    status, rows, _ = align(family, "--genetic-code", code, "--pattern", "<M")
    assert status == bound
    assert status or ungapped(rows) == family


@pytest.mark.parametrize("end", ["T", "TA"])
def test_only_a_mitochondrial_gene_may_end_in_part_of_a_stop(align, end):
    family = family_of()
    family["g1"] = family["g1"][:-3] + end
    assert align(family)[0] == 2
    rows = align(family, "--genetic-code", 5)[1]
    assert ungapped(rows) == family
    assert rows["g1"].endswith(end.ljust(3, "-"))
    write_fasta("old.fa", rows)
    grown = align({"new": family["g2"]}, "--genetic-code", 5, "--add-to", "old.fa")[1]
    assert grown == rows | {"new": rows["g2"]}


@pytest.mark.parametrize(("code", "stop"), [(27, "TGA"), (28, "TAA"), (31, "TAG")])
def test_some_codes_stop_only_at_the_end(align, code, stop):
    sense = {name: gene[:15] + stop + gene[15:] for name, gene in family_of(stop="").items()}
    family = {name: gene + stop for name, gene in sense.items()}
    assert ungapped(align(family, "--genetic-code", code, "--final-stops", "drop")[1]) == sense


DAMAGES = {
    "deletion": lambda gene: gene[:91] + gene[92:],
    "insertion": lambda gene: gene[:91] + "C" + gene[91:],
    "two shifts": lambda gene: gene[:46] + gene[47:136] + "C" + gene[136:150] + "TAA" + gene[153:],
    "stop": lambda gene: gene[:90] + "TAG" + gene[93:],
    "letter": lambda gene: gene[:90] + "E" + gene[91:],
    "cut end": lambda gene: gene[:-7],
    "cut start": lambda gene: gene[1:],
}


@pytest.mark.parametrize("damage", DAMAGES)
@pytest.mark.parametrize("seed", range(3))
def test_a_broken_gene_fails_is_skipped_or_is_masked(align, damage, seed):
    sound = family_of(seed=seed)
    family = sound | {"g3": DAMAGES[damage](sound["g3"])}
    others = {name: gene for name, gene in sound.items() if name != "g3"}
    for mode in ("error", "skip", "mask"):
        status, rows, err = align(family, "--bad-codons", mode)
        assert (status, "g3" in err, "g3" in rows) == (2 * (mode == "error"), True, mode == "mask")
        assert status or others.items() <= ungapped(rows).items()
    masked, truth = (translate(x["g3"]).removesuffix("*") for x in (ungapped(rows), sound))
    assert "*" not in masked
    assert "X" in masked
    assert all(piece in truth for piece in masked.split("X") if len(piece) > 2)
    assert masked.count("X") < 0.3 * len(truth)


OLD = {
    "a": "ATGAAACTGTGGCATTGTGATCCGTAA",
    "b": "ATGCGTCTGTGGCACTGCTGA------",
    "c": "ATGAAG---TGGCATTGTGAATAG---",
}


@pytest.mark.parametrize("old", [OLD, OLD | {"a": OLD["a"][:-3] + "GGC"}])
def test_given_stops_stay_in_their_columns(align, old):
    write_fasta("old.fa", old)
    new = {"n": "ATGAAACTGTGGCATTGTTAA"}
    rows = align(new, "--add-to", "old.fa")[1]
    assert {name: rows[name][:27] for name in old} == old
    assert ungapped(rows) == ungapped(old) | new
    dropped = align(new, "--add-to", "old.fa", "--final-stops", "drop")[1]
    assert not any("*" in translate(gene) for gene in ungapped(dropped).values())


def test_the_length_is_kept_with_codons_and_before_trimming(align):
    write_fasta("old.fa", OLD)
    new = {"n": "ATGAAACTGTGGGGCGGCGGCCATTGTGATCCGTAA"}
    assert align(new, "--add-to", "old.fa", "--keep-length")[1] == OLD | {"n": OLD["a"]}
    assert [x["residues"] for x in parse_table(Path("genes.dropped.tsv").read_text())] == ["GGG"]
    rows = align(new, "--add-to", "old.fa", "--keep-length", "--trim", 0.5)[1]
    kept = [int(x["column"]) - 1 for x in parse_table(Path("genes.columns.tsv").read_text())]
    assert rows == {k: "".join(x[j] for j in kept) for k, x in (OLD | {"n": OLD["a"]}).items()}
    assert len(kept) % 3 == 0 < len(kept) < 27
