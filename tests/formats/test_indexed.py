import gzip

import pytest

from recsa import RecsaError
from recsa.formats.indexed import IndexedFasta, build_index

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
    fasta = IndexedFasta(tmp_path / "own" / "index.json")
    found = [(entry.name, entry.text) for entry in fasta.fetch(["b:1-2", "P1"])]
    assert found == [("b:1-2", "MKU"), ("sp|P1|A_X", "MKTAYIAK")]
    assert (tmp_path / "own" / "index.fasta").exists() == copied
    assert {path.name for path in tmp_path.iterdir()} == {"all.fa", "own"}
    with pytest.raises(RecsaError, match=r"all\.fa has no sequence for c, d"):
        fasta.fetch(["c", "P1", "d"])


def test_a_name_used_twice_is_refused(tmp_path):
    (tmp_path / "all.fa").write_bytes(TEXT * 2)
    with pytest.raises(RecsaError, match=r"line 6: sp\|P1\|A_X: an earlier record"):
        build_index(tmp_path / "all.fa", tmp_path / "index.json")
