"""Files as the tools before recsa write them."""

import gzip
import random
import zipfile
from pathlib import Path

import pytest

import generators
import oracle
from recsa import RecsaError
from recsa.io.sequences.containers import families_in
from recsa.io.sequences.members import read_members
from recsa.io.sequences.reading import Leniency, read_sequences

A, B = "MSTNPKPQRKTKRNTNRRPQ", "MSTLPKPQKKTKRNTIRRPE"
BOTH = [("a", A), ("b", B)]
FASTA = f">a\n{A}\n>b\n{B}\n"


def stockholm(label):
    return f"# STOCKHOLM 1.0\n#=GF ID {label}\n{label}1 {A}\n{label}2 {B}\n//\n"


@pytest.fixture
def read(tmp_path):
    def run(text, name="f", *leniency):
        (tmp_path / name).write_text(text)
        return [(x.name, x.residues) for x in read_sequences(tmp_path / name, Leniency(*leniency))]

    return run


def write_zip(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)


@pytest.mark.parametrize(
    "text",
    [
        f">ss_dssp\nCCHHHHEECC\n>ss_conf\n9876543210\n{FASTA}",
        f"{FASTA}\0",
        f"{FASTA}[success]\n",
        f">a\n{FASTA}",
        f" 2 20\na {A}\nb ...L....K......I...E\n",
        f"Entry\tLength\tSequence\na\t20\t{A}\nb\t20\t{B}\n",
        "".join(
            f"ID   {x}  standard;  PRT;  20 AA.\nXX\nAC   {x};\nXX\n"
            f"SQ   Sequence 20 AA;\n     {y}     20\n//\n"
            for x, y in BOTH
        ),
        *(
            f'<?xml version="1.0" encoding="UTF-8"?>\n<uniprot xmlns="{scheme}://uniprot.org/uniprot">'
            + "".join(
                f"<entry><accession>{x}</accession><sequence>{y}</sequence></entry>"
                for x, y in BOTH
            )
            + "</uniprot>"
            for scheme in ("http", "https")
        ),
    ],
)
def test_forms_of_two_proteins(read, text):
    assert read(text) == BOTH


def test_biomarts_placeholder_is_an_empty_record(read):
    text = f">gone\nSequence unavailable\n{FASTA}"
    with pytest.raises(RecsaError, match="line 1: gone: the record has no residues"):
        read(text)
    assert read(text, "f", "skip") == BOTH


def test_a3m_numbers_repeated_names(read, caplog):
    expected = [*BOTH, ("a_2", A), ("b_2", B)]
    assert read(FASTA * 2, "f.a3m") == read(f"#20\t1\n{FASTA * 2}") == expected
    assert "a to a_2" in caplog.text


@pytest.mark.parametrize(
    ("rows", "first"),
    [
        (["MK.LW."], "MK*LW"),
        (["MK.LW.", "MKW"], "MK*LW"),
        (["MK.LW", "MKALW"], "MKLW"),
        (["MK.LW", "M-W"], "MKLW"),
    ],
)
def test_a_dot_is_a_stop_unless_the_file_is_an_alignment(read, rows, first):
    assert read("".join(f">s{k}\n{row}\n" for k, row in enumerate(rows)))[0][1] == first


def test_unknown_residues_score_as_x_and_are_written_as_they_came(recsa):
    Path("f.fa").write_text(f">a\n{A}\n>b\n{A[:5]}?!{A[7:]}\n")
    for command in (["align"], ["pair", "--format", "fasta"]):
        _, out, err = recsa(*command, "f.fa")
        assert out == Path("f.fa").read_text()
        assert "scored '?' and '!' as unknown residues in b" in err


def test_phylip_in_any_layout(read):
    rng = random.Random(1)
    for _ in range(300):
        length, width = rng.choice([20, 30, 50, 60, 47]), rng.choice([10, 20, 30])
        names = rng.sample(
            ["Drosophila", "Salmonella", "Legionella", "Plasmodium"], rng.randint(2, 4)
        )
        rows = [generators.sequence(rng, generators.AMINO_ACIDS, length, length) for _ in names]
        pieces = [[row[at : at + width] for at in range(0, length, width)] for row in rows]
        gap, indent = rng.choice(["", "  "]), rng.choice(["", " " * 12])
        lines = [
            [x + gap + own[0], *(indent + y for y in own[1:])]
            for x, own in zip(names, pieces, strict=True)
        ]
        blocks = lines if rng.random() < 0.5 else zip(*lines, strict=True)
        body = rng.choice(["\n", "\n\n"]).join(map("\n".join, blocks))
        assert read(f"{len(names)} {length}\n{body}\n") == list(zip(names, rows, strict=True))


def test_phylip_that_fits_both_layouts_has_to_say_which(read):
    body = "AAAA CC\nDDDD EE\nFFFF GG\nHHHH II\n"
    with pytest.raises(RecsaError, match="both the interleaved and the sequential"):
        read(f"2 8\n{body}")
    assert read(f"2 8 S\n{body}") == [("AAAA", "CCDDDDEE"), ("FFFF", "GGHHHHII")]
    assert read(f"2 8 I\n{body}") == [("AAAA", "CCFFFFGG"), ("DDDD", "EEHHHHII")]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (stockholm("x") + stockholm("y"), ["x", "y"]),
        (f">P1\n>sp|P1|A_X d\n{A}\n>b\n{B}\n>c\n>c\n{A}\n>d\n{B}\n", ["P1", "c"]),
        (f"2 20\na {A}\nb {B}\n2 20\nc {A}\nd {B}\n", ["f_1", "f_2"]),
        (
            "".join(f"CLUSTAL W (1.83) alignment\n\n{x}1    {A}\n{x}2    {B}\n\n" for x in "ab"),
            ["f_1", "f_2"],
        ),
    ],
)
def test_a_file_of_several_families(recsa, text, names):
    Path("f.txt").write_text(text)
    assert "it holds 2 families, which need --outdir" in recsa("align", "f.txt")[2]
    assert "it holds 2 families where one is expected" in recsa("pair", "f.txt")[2]
    assert recsa("align", "f.txt", "--outdir", "out")[0] == 0
    for name in names:
        assert list(oracle.parse_fasta(Path(f"out/{name}.fasta").read_text()).values()) == [A, B]


def test_a_folder_and_a_zip_are_read_by_content(tmp_path, caplog):
    files = {
        "one.fa": FASTA.encode(),
        "two.aa.gz": gzip.compress(FASTA.encode()),
        "three.sth": stockholm("x").encode(),
        "four.txt": FASTA.encode(),
        "README.md": b"> Note\nThese are the families.\n",
        "picture.png": b"\x89PNG\0\0\1",
    }
    (tmp_path / "folder").mkdir()
    for name, content in files.items():
        (tmp_path / "folder" / name).write_bytes(content)
    write_zip(tmp_path / "all.zip", {f"data/{name}": x for name, x in files.items()})
    for source in ("folder", "all.zip"):
        caplog.clear()
        found = families_in(tmp_path / source)
        assert [family.name for family in found] == ["four", "one", "three", "two"]
        assert all(read_sequences(x.path, part=x.part)[1].residues == B for x in found)
        assert "README.md" in caplog.text
        assert "picture.png" in caplog.text


def test_a_zip_of_one_file_is_that_file_and_containers_have_limits(tmp_path, read):
    write_zip(tmp_path / "one.zip", {"data/protein.faa": FASTA, "README.md": "About"})
    assert [x.residues for x in read_sequences(tmp_path / "one.zip")] == [A, B]
    with zipfile.ZipFile(tmp_path / "huge.zip", "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("a.fa", bytes(70 * 2**20))
    with pytest.raises(RecsaError, match="unpack to 70 MiB, which is refused"):
        read_sequences(tmp_path / "huge.zip")
    with pytest.raises(RecsaError, match="declares XML entities"):
        read('<!DOCTYPE u [<!ENTITY a "AAAA">]>\n<uniprot>&a;</uniprot>')


@pytest.mark.parametrize(
    ("text", "names", "species"),
    [
        ("Orthogroup\tfly\tworm\nOG1\ta, b\tc\nOG2\t\td\n", ["OG1", "OG2"], "worm"),
        (
            "HOG\tOG\tGene Tree Parent Clade\tfly\tworm\n"
            "N0.H1\tOG1\tn0\ta, b\tc\nN0.H2\tOG1\t-\t\td\n",
            ["N0.H1", "N0.H2"],
            "worm",
        ),
        ("OG1: a b c\nOG2: d\n", ["OG1", "OG2"], ""),
        (
            ">Cluster 0\n0\t9aa, >a... *\n1\t9aa, >b... at 90.00%\n"
            "2\t8aa, >c... at 1:8:1:8/75.00%\n"
            ">Cluster 1\n0\t9aa, >d... *\n",
            ["Cluster_0", "Cluster_1"],
            "",
        ),
    ],
)
def test_lists_of_members(tmp_path, text, names, species):
    (tmp_path / "groups").write_text(text)
    found = read_members(tmp_path / "groups")
    assert list(found) == names
    assert [member.id for member in found[names[0]]] == ["a", "b", "c"]
    assert [(member.id, member.species) for member in found[names[1]]] == [("d", species)]
    with pytest.raises(RecsaError, match="this lists families and has no sequences"):
        read_sequences(tmp_path / "groups")


def test_a_pattern_tables_cell_can_have_two_lines_but_swallows_no_row(recsa):
    Path("f.fa").write_text(">s\nWCHWMMYC\n")
    for rows in ('a\tW-C-H\t"two\nlines"\nb\tM-M-Y\n', 'a\tW-C-H\t"open\nb\tM-M-Y\t5"\n'):
        Path("own.tsv").write_text(f"name\tpattern\tdescription\n{rows}")
        hits = oracle.parse_table(recsa("scan", "f.fa", "--prosite", "own.tsv")[1])
        assert [hit["accession"] for hit in hits] == ["a", "b"]
