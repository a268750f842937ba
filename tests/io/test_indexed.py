import gzip

import pytest

from recsa import RecsaError
from recsa.io.sequences.indexed import IndexedFasta, build_index
from recsa.io.sequences.members import Member


def fetch(index, *ids):
    members = [Member(*reversed(x.split(" "))) for x in ids]
    return [(x.name, x.description, x.text) for x in IndexedFasta(index, members).fetch(members)]


TEXT = b">sp|P1|A_X first\nMKTAY\nIAK\n>b:1-2\nMKU\n"


@pytest.mark.parametrize(
    ("data", "copied"),
    [
        (TEXT, False),
        (TEXT.replace(b"\n", b"\r\n"), False),
        (gzip.compress(TEXT), True),
        (TEXT.replace(b"MKTAY\n", b"MK\nTAY\n"), True),
        (TEXT.decode().encode("utf-16"), True),
    ],
)
def test_any_fasta_file_can_be_read_by_id(tmp_path, data, copied):
    (tmp_path / "all.fa").write_bytes(data)
    build_index(tmp_path / "all.fa", tmp_path / "own" / "index.json")
    index = tmp_path / "own" / "index.json"
    assert fetch(index, "b:1-2", "P1") == [("b:1-2", "", "MKU"), ("sp|P1|A_X", "first", "MKTAYIAK")]
    assert (tmp_path / "own" / "index.fasta").exists() == copied
    assert {path.name for path in tmp_path.iterdir()} == {"all.fa", "own"}
    with pytest.raises(RecsaError, match=r"all\.fa has no sequence for c, d"):
        fetch(index, "c", "P1", "d")


def test_a_name_used_twice_is_refused(tmp_path):
    (tmp_path / "all.fa").write_bytes(TEXT * 2)
    with pytest.raises(RecsaError, match=r"line 6: sp\|P1\|A_X: an earlier record"):
        build_index(tmp_path / "all.fa", tmp_path / "index.json")


def test_ids_resolve_as_clustering_tools_write_them(tmp_path):
    ids = {"g7": "gnl|db|g7", "NP_2.1": "gi|77|ref|NP_2.1|", "c_1_": "c(1)", "x" * 19: "x" * 30}
    names = [*ids.values(), "pdb|1ABC|A", "pdb|1ABC|B"]
    (tmp_path / "all.fa").write_text("".join(f">{name}\nMK\n" for name in names))
    build_index(tmp_path / "all.fa", tmp_path / "index.json")
    assert [name for name, _, _ in fetch(tmp_path / "index.json", *ids)] == list(ids.values())
    with pytest.raises(RecsaError, match=r"1ABC is ambiguous: it fits pdb.1ABC.A, pdb.1ABC.B"):
        fetch(tmp_path / "index.json", "1ABC")


def test_a_folder_of_proteomes_that_share_names(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/fly.faa").write_text(">g1\nMK.W.\n>f2\nMR\n")
    (tmp_path / "in/worm.fa").write_text(">g1 a gene\nMW\n")
    build_index(tmp_path / "in", tmp_path / "index.json")
    assert fetch(tmp_path / "index.json", "worm g1", "fly g1", "fly f2") == [
        ("worm_g1", "a gene", "MW"),
        ("fly_g1", "", "MK*W*"),
        ("f2", "", "MR"),
    ]
    with pytest.raises(RecsaError, match="g1 is ambiguous: it fits fly_g1, worm_g1"):
        fetch(tmp_path / "index.json", "g1")
