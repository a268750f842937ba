"""`--bind`, and the tables that Python gives."""

from pathlib import Path

import pytest

import oracle
from conftest import EXAMPLE
from recsa import Motif, align_all_pairs, align_family

LIBRARY = "--prosite", EXAMPLE / "patterns.dat"
HEADER = "constraint\tsequence\tstart\tend\n"


def table(path):
    return oracle.parse_table(Path(path).read_text())


def places(path):
    return [tuple(row.values())[:4] for row in table(path)]


@pytest.mark.parametrize("name", ["actins", "pax", "receptors"])
@pytest.mark.parametrize("with_library", [False, True])
def test_a_familys_own_table_keeps_its_sites(recsa, name, with_library):
    own = "--pattern", "G-x(1,2)-[GAS]", "--quorum", 0.5, "--mismatches", 1
    recsa("align", EXAMPLE / f"{name}.fasta", *LIBRARY, *own, "-o", "a.fa", "--constraints")
    header, *rows = Path("a.constraints.tsv").read_text().splitlines(keepends=True)
    Path("sorted.tsv").write_text(header + "".join(sorted(rows, reverse=True)))
    again = (*LIBRARY, *own) if with_library else ()
    arguments = "--bind", "sorted.tsv", *again, "-o", "b.fa", "--constraints"
    assert recsa("align", EXAMPLE / f"{name}.fasta", *arguments)[0] == 0
    assert places("b.constraints.tsv") == places("a.constraints.tsv")


def test_an_edited_table_is_bound_as_a_spreadsheet_saves_it(recsa):
    Path("f.fa").write_text(">a\nWHCKLMNPQRFYIV\n>b\nKLMNPQRFYIVWHC\n>c\nKLMNPQRFYIVWH\n")
    Path("t.csv").write_text(
        "Constraint;Sequence;Start;End;Match\r\nmine;a;1;3;AAA\r\nmine;b;12;14;\r\n"
    )
    status, out, err = recsa("align", "f.fa", "--bind", "t.csv")
    rows = oracle.parse_fasta(out)
    assert (status, rows["a"].index("WHC")) == (0, rows["b"].index("WHC"))
    assert "t.csv, line 2: start and end do not give the residues under 'match'" in err


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("x a 1 2|x z 1 2", "line 3: the family has no sequence 'z'"),
        ("x a 1 2||x b 5 7", "line 4: b has no residues 5 to 7; its length is 6"),
        ("x a 3 2", "line 2: a has no residues 3 to 2"),
        ("x a 0 2", "line 2: a has no residues 0 to 2"),
        ("x a one 2", "line 2: start and end must be whole numbers"),
        ("x a 1", "line 2: the row has no end"),
        ("x a 1 2|x a 4 5", "line 3: an earlier row binds a to x"),
        ("x a 1 3|y a 3 5", "line 3: in a, y overlaps x"),
        (
            "x a 1 1|y a 2 2|y b 1 1|x b 2 2",
            "line 5: in b, x follows y, but other rows put it first",
        ),
    ],
)
def test_a_row_that_does_not_fit_is_refused_by_line(recsa, rows, message):
    Path("f.fa").write_text(">a\nMKWHCL\n>b\nMRWHCI\n")
    Path("t.tsv").write_text(HEADER + rows.replace(" ", "\t").replace("|", "\n"))
    status, out, err = recsa("align", "f.fa", "--bind", "t.tsv")
    assert (status, out) == (2, "")
    assert f"t.tsv, {message}" in err


def test_frames_of_a_family_its_sites_and_its_pairs():
    sequences, motifs = {"NA": "MGKSWC", "007": "GKTLWC"}, [Motif.from_prosite("G-K-[ST]")]
    family = align_family(sequences, motifs)
    assert family.to_frame()[["sequence", "row", "length"]].to_numpy().tolist() == [
        ["NA", "MGKS-WC", 6],
        ["007", "-GKTLWC", 6],
    ]
    assert family.sites_frame().to_numpy().tolist() == [
        ["G-K-[ST]", "NA", 2, 4, 2, 4, "GKS", 0],
        ["G-K-[ST]", "007", 1, 3, 2, 4, "GKT", 0],
    ]
    assert align_family(sequences).sites_frame().shape == (0, 8)
    pairs = align_all_pairs(sequences, motifs)
    (row,) = pairs.to_frame().to_dict("records")
    assert (row["sequence_b"], row["score"], row["cigar"]) == ("007", pairs[0, 1].score, "1D3M1I2M")
