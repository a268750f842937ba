import bz2
import gzip
import lzma
from pathlib import Path

import pytest

from conftest import ROOT
from recsa import RecsaError
from recsa.core.sequences import Record
from recsa.io.atomic import write_files
from recsa.io.sequences.fasta import family_name
from recsa.io.sequences.reading import Leniency, read_sequences

CLEAN = ">a é first\nMKTAY\nIAK\n>b\nMKUX\n"


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode(),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace("\n", "\r").encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.encode("utf-16-le"),
        *(archive.compress(CLEAN.encode()) for archive in (gzip, bz2, lzma)),
        gzip.compress(CLEAN[:9].encode()) + gzip.compress(CLEAN[9:].encode()),
        "My proteins\n\n>a é first \n  1 mktay iak 8\n\n;note\n> b\nM-K.UX*".encode(),
    ],
)
def test_forms_of_one_fasta_file(tmp_path, data):
    (tmp_path / "f").write_bytes(data)
    assert read_sequences(tmp_path / "f") == [
        Record("a", "MKTAYIAK", "é first"),
        Record("b", "MKUX"),
    ]


@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "data").iterdir()), ids=lambda x: x.name)
def test_formats_are_known_by_their_content_and_refused_when_cut(tmp_path, path):
    (tmp_path / "f").write_bytes(path.read_text().replace("\n", "\r\n").encode("utf-8-sig"))
    found = [(record.name, record.residues) for record in read_sequences(tmp_path / "f")]
    assert found == [("alpha", "MKTAYIAKQRQISFVK"), ("beta", "MKTYIAKQRQLSFVK")]
    if path.suffix != ".fasta":
        text = path.read_text()
        (tmp_path / "f").write_text(text[: text.upper().rindex("SFVK")])
        with pytest.raises(RecsaError, match="cut short or damaged"):
            read_sequences(tmp_path / "f")


@pytest.mark.parametrize(
    ("duplicates", "names"), [("skip", ["a", "a_2"]), ("rename", ["a", "a_2", "a_3"])]
)
def test_a_setting_skips_or_renames(tmp_path, caplog, duplicates, names):
    (tmp_path / "f").write_text(">a\nMK\n>empty\n-\n>a_2\nMR\n>a\nMW\n")
    assert [x.name for x in read_sequences(tmp_path / "f", Leniency("skip", duplicates))] == names
    assert "for having no residues, empty" in caplog.text
    assert ("a to a_3" if duplicates == "rename" else "a further record named a") in caplog.text


def test_changes_to_sequences_are_noted(tmp_path, caplog):
    (tmp_path / "f").write_text(">a\nM-K\n>b\nMK*\n>c\nM*K\n")
    assert [record.residues for record in read_sequences(tmp_path / "f")] == ["MK", "MK", "M*K"]
    assert [message[-6:] for message in caplog.messages] == ["from a", "from b", ", in c"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "the file is empty"),
        (b"<html>404</html>", "not FASTA"),
        (b">a\nMK\n>b\n--\n", "line 3: b: the record has no residues"),
        (b">a\nMK\n>a x\nMR\n", "line 3: a: line 1 has this name too"),
        (b">a\nMK1V\n", "line 1: a: '1' at position 3 is not a residue"),
        (">a\nMßK\n".encode(), "line 1: a: 'ß' at position 2"),
        (b">\nMK\n", "line 1: a record has no name"),
        (gzip.compress(b">a\nMK\n")[:-6], "cut short"),
        (b"PK\x03\x04\0\0", "not a text file"),
        (b"<!DOCTYPE html>\n<a\n>gone\nMK</a>", "a web page"),
        pytest.param(gzip.compress(b">a\n") + gzip.compress(b"A" * 2**20) * 999, "over", id="line"),
        pytest.param(
            gzip.compress(b">a\nM") + gzip.compress(b"\n" + b" " * 2**20) * 9999,
            "unpack",
            id="endless",
        ),
    ],
)
def test_bad_fasta_files(tmp_path, data, message):
    (tmp_path / "bad.fa").write_bytes(data)
    with pytest.raises(RecsaError, match=f"bad.fa.*{message}"):
        read_sequences(tmp_path / "bad.fa")


@pytest.mark.parametrize(
    ("file", "name"),
    [("a.1.fa.gz", "a.1"), ("x/B.FASTA", "B"), ("PF00009.1000", "PF00009.1000"), ("a.gz", "a")],
)
def test_family_names(file, name):
    assert family_name(Path(file)) == name


def test_a_failed_write_leaves_things_as_they_were(tmp_path):
    def failing():
        yield "half"
        raise OSError(28, "No space left on device")

    (tmp_path / "old").write_text("kept")
    with pytest.raises(RecsaError, match="new: cannot be written: No space"):
        write_files({tmp_path / "old": "changed", tmp_path / "new": failing()})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"old": "kept"}
