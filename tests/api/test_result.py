"""What a result can do, against the command's files and the programs that read them."""

import pickle
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from Bio import AlignIO
from PIL import Image

from conftest import EXAMPLE
from recsa import FamilyAlignment, RecsaError, align_family
from recsa.core.choices import ALIGNMENT_FORMATS, PRODUCTS

FAMILY, LIBRARY = EXAMPLE / "flavodoxins.fasta", EXAMPLE / "patterns.dat"
FLAGS = "--prosite", LIBRARY, "--reference", "FLAV_ANASO"


@pytest.fixture(scope="module")
def result():
    return align_family(FAMILY, prosite=LIBRARY, reference="FLAV_ANASO")


def texts(svg):
    return [x.text for x in ElementTree.fromstring(svg) if x.tag.endswith("text")]


def test_it_writes_the_commands_files(recsa, result):
    recsa("align", FAMILY, *FLAGS, "-o", "f.fasta", *(f"--{Path(x).stem}" for x in PRODUCTS))
    for name in ("fasta", *PRODUCTS):
        result.write(f"own.{name}")
        assert Path(f"own.{name}").read_bytes() == Path(f"f.{name}").read_bytes()
    result.report("page")
    assert Path("page").read_bytes() == Path("f.report.html").read_bytes()


@pytest.mark.parametrize(("kind", "extension"), ALIGNMENT_FORMATS.items())
def test_it_writes_every_format_by_name_or_by_ending(recsa, result, kind, extension):
    result.write(f"by_ending.{extension}")
    result.write("by_name", kind)
    printed = recsa("align", FAMILY, *FLAGS, "--format", kind)[1]
    assert Path(f"by_ending.{extension}").read_text() == Path("by_name").read_text() == printed


@pytest.mark.parametrize(("name", "kind"), [("x.tsv", None), ("x.fa.gz", None), ("x.fa", "msf")])
def test_it_guesses_no_format(result, tmp_path, name, kind):
    with pytest.raises(RecsaError, match="format"):
        result.write(tmp_path / name, kind)
    assert not list(tmp_path.iterdir())


def test_biopython_gets_the_alignment_that_it_would_read(result, tmp_path):
    result.write(tmp_path / "f.sto")
    read, given = AlignIO.read(tmp_path / "f.sto", "stockholm"), result.to_biopython()
    for a, b in zip(read, given, strict=True):
        assert (a.id, a.seq, a.description) == (b.id, b.seq, b.description)
        digits = a.letter_annotations["posterior_probability"].replace(".", "0")
        tenths = [10 if digit == "*" else int(digit) for digit in digits]
        assert [10 * x for x in b.letter_annotations["confidence"]] == pytest.approx(
            tenths, abs=0.51
        )
    assert len(given[:, 10:20].column_annotations["confidence"]) == 10
    assert AlignIO.write(given, tmp_path / "f.nex", "nexus") == 1


def test_its_figure_is_the_commands(recsa, result):
    recsa("align", FAMILY, *FLAGS, "-o", "f.fa", "--constraints")
    options = "--constraints", "f.constraints.tsv", "--reference", "FLAV_ANASO", "--wrap", 30
    rows = "FLAV_ANASO", "FLAV_ECOLI"
    recsa("figure", "f.fa", *options, "--positions", "5-40", "--sequences", *rows, "-o", "f.svg")
    figure = result.figure("own.svg", sequences=rows, positions=(5, 40), wrap=30)
    assert Path("own.svg").read_text() == Path("f.svg").read_text() == figure._repr_svg_()
    figure.write("own.png")
    assert Image.open("own.png").format == "PNG"


def test_a_trimmed_figure_keeps_the_references_numbers():
    whole = "MKWCHLDEFGAPQRSTVYINMKWCHLDEFG"
    family = {"a": whole, "b": whole[9:], "c": whole[9:]}
    result = align_family(family, reference="a", trim_gaps=0.5)
    assert result.rows[0] == whole[9:]
    assert "".join(texts(result.figure(sequences=["a"], positions=(10, 12)).svg())) == "a10aGAP12"


def test_it_shows_itself_briefly(result):
    size = f"29 sequences in {len(result.rows[0])} columns"
    assert repr(result) == f"<FamilyAlignment of {size}, with PS00201, RX00001 bound>"
    shown = texts(result._repr_svg_())
    assert [name in shown for name in ("PS00201", result.names[19], result.names[20])] == [1, 1, 0]
    assert shown[-1].startswith("20 of 29 sequences, columns ")
    assert align_family(["", ""])._repr_svg_() is None


def test_it_survives_pickling_whole(result, tmp_path):
    again = pickle.loads(pickle.dumps(result))
    for name, one in (("a.html", result), ("b.html", again)):
        one.report(tmp_path / name)
    assert again == result
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()


def test_one_that_a_program_has_made_or_changed_writes_its_own_rows(result, tmp_path):
    changed = replace(result, names=tuple(f"s{k}" for k in range(29)), reference=None)
    made = FamilyAlignment(changed.names, result.rows, (), "", result.residue_confidence)
    for one in (changed, made):
        one.write(tmp_path / "f.fa")
        assert AlignIO.read(tmp_path / "f.fa", "fasta")[3].id == one.to_biopython()[3].id == "s3"
        with pytest.raises(RecsaError, match="only a result of align_family"):
            one.report(tmp_path / "f.html")
