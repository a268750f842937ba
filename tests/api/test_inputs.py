"""Python takes what the command takes, and Biopython's objects too."""

import inspect
import warnings
from io import StringIO
from pathlib import Path

import pandas as pd
import pytest
from Bio import Align, AlignIO, Phylo, SeqIO
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord

from conftest import EXAMPLE
from generators import write_fasta
from oracle import parse_fasta
from recsa import (
    Criteria,
    Motif,
    RecsaError,
    Scoring,
    align_all_pairs,
    align_family,
    align_pair,
    merge_alignments,
    read_library,
)

PAX, LIBRARY = EXAMPLE / "pax.fasta", EXAMPLE / "patterns.dat"
GENES = {
    "a": "ATGAAACTGTGGCATTGTGATCCGCCGTAA",
    "b": "ATGCGTCTGTGGCACTGC",
    "c": "ATGAAGATTTGGCATTGT",
}


def rows_of(result):
    return dict(zip(result.names, result.rows, strict=True))


def records(sequences):
    return [SeqRecord(Seq(letters), name, description="") for name, letters in sequences.items()]


@pytest.mark.parametrize(
    "read",
    [
        lambda: PAX,
        lambda: str(PAX),
        lambda: SeqIO.parse(PAX, "fasta"),
        lambda: SeqIO.to_dict(SeqIO.parse(PAX, "fasta")),
        lambda: {x.id: x.seq for x in SeqIO.parse(PAX, "fasta")},
    ],
)
def test_every_form_of_the_sequences_gives_the_commands_rows(recsa, read):
    printed = recsa("align", PAX, "--prosite", LIBRARY)[1]
    assert rows_of(align_family(read(), library=LIBRARY)) == parse_fasta(printed)


def test_seqrecords_keep_their_descriptions_and_are_tidied_as_a_file_is(recsa):
    Path("f.fa").write_text(">a first one\nmkwchl*\n>b\nMK-CHL\n")
    with Path("f.fa").open() as stream, pytest.warns(UserWarning, match="SeqRecords") as given:
        align_family(SeqIO.parse(stream, "fasta")).write("out.fa")
    assert (len(given), Path("out.fa").read_text()) == (2, recsa("align", "f.fa")[1])


def test_strings_and_seqs_are_taken_letter_for_letter():
    result = align_family(["mkwchl*", Seq("MKCHL"), MutableSeq("")])
    assert [row.replace("-", "") for row in result.rows] == ["mkwchl*", "MKCHL", ""]
    with pytest.warns(UserWarning, match="for having no residues, sequence 1"):
        assert align_family(["MK", ""], empty_records="skip").rows == ("MK",)


def test_pairs_take_them_too():
    a, b = records({"a": "MKWCHL", "b": "MKCHL"})
    plain = align_pair("MKWCHL", "MKCHL")
    assert align_pair(a, b.seq) == plain == align_all_pairs([a, b])[0, 1]
    assert align_all_pairs(PAX).to_frame()["sequence_a"][0] == next(SeqIO.parse(PAX, "fasta")).id


@pytest.mark.parametrize(
    "read",
    [
        Path,
        lambda path: AlignIO.read(path, "fasta"),
        lambda path: Align.read(path, "fasta"),
        lambda path: list(SeqIO.parse(path, "fasta")),
        lambda path: parse_fasta(Path(path).read_text()),
    ],
)
def test_every_form_of_an_alignment_can_be_merged_added_to_a_seed_or_aligned_again(recsa, read):
    first = {"a": "MKWCHLDEF--", "b": "--MKCHLDEFG"}
    write_fasta("x.fa", first)
    write_fasta("y.fa", {"c": "KWCH-DE", "d": "KWCHLDE"})
    write_fasta("new.fa", new := {"n": "MKWCHLLDEF"})
    merged = parse_fasta(recsa("merge", "x.fa", "y.fa")[1])
    assert rows_of(merge_alignments([read("x.fa"), read("y.fa")])) == merged
    assert rows_of(merge_alignments(read("x.fa"), read("y.fa"))) == merged
    added = parse_fasta(recsa("align", "new.fa", "--add-to", "x.fa")[1])
    assert rows_of(align_family(new, add_to=read("x.fa"))) == added
    sequences = {name: row.replace("-", "") for name, row in first.items()}
    assert rows_of(align_family(sequences, seed=read("x.fa"))) == first
    if not isinstance(read("x.fa"), dict):
        with pytest.warns(UserWarning, match="removed the gaps"):
            assert align_family(read("x.fa")) == align_family(sequences)


def test_a_result_is_an_input_too():
    first, second = align_family(["MKWCHL", "MKCHL"]), align_family({"c": "KWCH"})
    assert merge_alignments(first, second).rows == (*first.rows, "-KWCH-")
    assert align_family(["KWCH"], add_to=first).names == tuple(f"sequence {k}" for k in range(3))
    assert align_family(first) == first


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("", {}),
        ("--final-stops drop --genetic-code 11", {"final_stops": "drop", "genetic_code": 11}),
        ("--trim-gaps 0.5 --reference b", {"trim_gaps": 0.5, "reference": "b"}),
    ],
)
def test_codons_give_the_commands_rows_and_tables(recsa, flags, keywords):
    write_fasta("f.fa", GENES)
    wanted = "--codons", "--pattern", "W-H-C", "--constraints", "--features", *flags.split()
    printed = recsa("align", "f.fa", *wanted)[1]
    result = align_family(GENES, [Motif.from_prosite("W-H-C")], codons=True, **keywords)
    assert rows_of(result) == parse_fasta(printed)
    assert result.rows[0][slice(*result.sites[0].columns)] == "TGGCATTGT"
    assert result.proteins.rows[0] == "MKLWHCDPP"
    assert result.sites_frame()["match"].tolist() == ["WHC"] * 3
    for name in ("constraints.tsv", "features.txt"):
        result.write(name)
        assert Path(name).read_text() == Path(f"f.{name}").read_text()
    lower = align_family({k: x.lower() for k, x in GENES.items()}, codons=True)
    assert lower.rows == tuple(row.lower() for row in align_family(GENES, codons=True).rows)


def test_python_gives_every_warning_that_the_command_does(recsa):
    write_fasta("f.fa", parse_fasta(PAX.read_text()) | {"gene": "GATTACA" * 9})
    Path("sites.csv").write_text("sequence,position,label\nPAX6_HUMAN,5,early\n")
    options = {"prosite": LIBRARY, "sites": "sites.csv", "domain": "PAX6_HUMAN:210-269"}
    err = recsa("align", "f.fa", *(f"--{name}={x}" for name, x in options.items()))[2]
    printed = [x.removeprefix("recsa: warning: ") for x in err.splitlines() if "warning" in x]
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        align_family("f.fa", **options)
    assert ([str(x.message) for x in given], len(printed)) == (printed, 4)
    assert {x.filename for x in given} == {__file__}


def test_the_older_arguments_stand_for_options():
    family, motifs = {"a": "MKWCHL", "b": "MKCHL", "c": "AWCHA"}, [Motif.from_prosite("W-C")]
    older = align_family(
        family,
        motifs,
        Scoring.from_matrix("PAM250", 5),
        criteria=Criteria(quorum=0.5),
        tree="(a,(b,c));",
    )
    options = {"constraints": "W-C", "matrix": "PAM250", "gap_open": 5, "quorum": 0.5}
    assert older == align_family(family, tree="(a,(b,c));", **options)
    assert "quorum" in inspect.signature(align_family).parameters


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"codon": True}, TypeError, "keyword argument 'codon'; did you mean 'codons'"),
        ({"formats": "a3m"}, TypeError, "keyword argument 'formats'"),
        ({"quorum": 0.2, "criteria": Criteria(quorum=0.5)}, RecsaError, "criteria or quorum"),
        ({"scoring": Scoring.simple(), "gap_open": 3}, RecsaError, "has its own gap_open"),
        ({"genetic_code": 2}, RecsaError, "genetic_code needs codons"),
        ({"trim": 2}, RecsaError, "trim must be a number from 0 to 1, not 2"),
        ({"merge": {"b": "MK"}, "domain": "a:1-2"}, RecsaError, "domain does nothing where"),
        ({"add_to": {"b": "MK", "c": "M"}}, RecsaError, "c has 1 columns and b has 2"),
        ({"library": read_library(LIBRARY), "profiles": False}, RecsaError, "one call of read"),
    ],
)
def test_no_keyword_is_ignored(keywords, error, message):
    with pytest.raises(error, match=message):
        align_family({"a": "MK"}, **keywords)


@pytest.mark.parametrize(
    ("sequences", "error", "message"),
    [
        (Seq("MKW"), TypeError, "got one Seq"),
        ([1, 2], TypeError, "sequence 0: expected a str, a Seq or a SeqRecord, got int"),
        ([Seq(None, 9)], RecsaError, "sequence 0: its Seq has a length, but not"),
        (records({"a": "MK"}) * 2, RecsaError, "record 2: a: record 1 has this name too"),
        ("gone.fa", RecsaError, "gone.fa: cannot be read"),
    ],
)
def test_bad_sequences_are_named(sequences, error, message):
    with pytest.raises(error, match=message):
        align_family(sequences)


def test_sites_and_a_guide_tree_can_be_objects():
    family = {"a": "MKWCHL", "b": "MKCHL", "c": "AWCHA"}
    table = pd.DataFrame(
        {"label": "x", "sequence": ["a", "b"], "position": [2, 3], "residue": ["K", None]}
    )
    tree = Phylo.read(StringIO("((a:1,c:1):1,b:2);"), "newick")
    result = align_family(family, sites=table, guide_tree=tree)
    assert result.rows[0].index("K") == result.rows[1].index("C")
    assert result.tree.startswith("((a:1.00000,c:1.00000)")
