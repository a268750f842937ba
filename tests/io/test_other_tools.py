"""Files as other programs really write them."""

import re
from pathlib import Path

import pytest
from pyhmmer import easel, plan7

from enzymes import FAMILY, LIVE
from generators import write_fasta
from oracle import parse_fasta
from recsa.io.sequences.members import read_members


def write_model(path, change):
    amino = easel.Alphabet.amino()
    protein = easel.TextSequence(name="model", description="MARK", sequence=LIVE).digitize(amino)
    model = plan7.Builder(amino).build(protein, plan7.Background(amino))[0]
    model.description = "MARK"
    with Path(path).open("wb") as stream:
        model.write(stream)
    Path(path).write_bytes(change(Path(path).read_bytes()))


def test_a_model_may_have_latin_1_and_may_not_have_nan(recsa):
    write_fasta("f.fa", FAMILY)
    write_model(
        "a.hmm", lambda x: x.replace(b"MARK", b"prot\xe9ine").replace(b"model", b"mod\xe8le")
    )
    assert recsa("align", "f.fa", "--library", "a.hmm", "-o", "o.fa", "--report")[0] == 0
    assert "mod\u00e8le" in Path("o.report.html").read_text()
    write_model("b.hmm", lambda x: re.sub(rb"(\n +5 +)\S+", rb"\1nan", x))
    status, _, err = recsa("align", "f.fa", "--library", "b.hmm")
    assert (status, "b.hmm" in err, "the model model has a value that is no number" in err) == (
        2,
        True,
        True,
    )


def test_a_database_may_have_latin_1(recsa):
    write_fasta("f.fa", {"a": LIVE, "b": LIVE[::2] + LIVE[1::2]})
    relative = "".join("A" if at % 3 == 0 else x for at, x in enumerate(LIVE))
    Path("db.fa").write_bytes(b">prot\xe9ine d\xe9crite\n" + relative.encode() + b"\n")
    assert recsa("align", "f.fa", "--homologs", "db.fa", "-o", "o.fa")[0] == 0
    assert "prot\u00e9ine" in Path("o.homologs.tsv").read_text()


def test_the_table_of_orthofinder_1_has_no_name_for_its_first_column(tmp_path):
    (tmp_path / "Orthogroups.csv").write_text(
        "\tsp1\tsp2\r\nOG0000001\ta, b\tc\r\nOG0000002\t\td\r\n"
    )
    found = read_members(tmp_path / "Orthogroups.csv")
    assert {name: [x[:2] for x in some] for name, some in found.items()} == {
        "OG0000001": [("a", "sp1"), ("b", "sp1"), ("c", "sp2")],
        "OG0000002": [("d", "sp2")],
    }


@pytest.mark.parametrize("nulls", ["\0", "\0\0", "\0\n", "\0\n\0", "\0\0\r\n\n"])
def test_nulls_between_the_parts_of_an_a3m_are_skipped(recsa, nulls):
    Path("f.a3m").write_text(f">101\n{LIVE}\n{nulls}>102\n{LIVE}\n{nulls}")
    assert parse_fasta(recsa("align", "f.a3m")[1]) == {"101": LIVE, "102": LIVE}


def test_a_wiped_stretch_is_not_taken_for_such_nulls(recsa):
    Path("f.a3m").write_text(f">101\n{LIVE}\n{chr(0) * 512}>102\n{LIVE}\n")
    assert "not a text file" in recsa("align", "f.a3m")[2]


def test_the_chains_of_a_complex_are_to_be_aligned_apart(recsa):
    write_fasta("f.fa", {"dimer": f"{LIVE}:{LIVE}"})
    assert re.search("dimer: this is a complex of 2 chains.* apart", recsa("align", "f.fa")[2])


def test_a_dot_that_may_be_a_stop_is_reported(recsa):
    write_fasta("f.fa", {"a": "MKTAYGAGK.STLLQ.", "b": "MKTAYGPGRLSTLLQA"})
    assert "'.' may be a stop" in recsa("scan", "f.fa", "--pattern", "G-K-S-T")[2]
