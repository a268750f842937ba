"""The workflow offers what the command does, and a user's rule can ask for any file."""

from pathlib import Path

import pytest

from conftest import EXAMPLE, ROOT
from generators import write_fasta
from oracle import parse_fasta
from recsa import align_family
from running import jobs_of, snakemake, table

SHEET = """\
family,fasta,add_to,keep_length,merge,trim_gaps
added,new.fa,first.fa,,,0.3
kept,new.fa,first.fa,true,,
merged,first.fa,,,second.fa;third.fa,
"""
SNAKEFILE = """\
module recsa:
    snakefile: "{root}/workflow/Snakefile"
    config: {config}

use rule * from recsa as recsa_*

rule mine:
    input: "results/added/trimmed.fasta", "results/kept/alignment.sto"
    output: "results/added/mine.txt"
    shell: "cat {{input}} > {{output}}"
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    pax = list(parse_fasta((EXAMPLE / "pax.fasta").read_text()).items())
    for name, some in {"first": pax[:4], "second": pax[4:7], "third": pax[7:]}.items():
        align_family(dict(some)).write(folder / f"{name}.fa")
    write_fasta(folder / "new.fa", dict(pax[4:]))
    (folder / "sheet.csv").write_text(SHEET)
    config = {"families": "sheet.csv", "prosite": str(EXAMPLE / "patterns.dat")}
    (folder / "Snakefile").write_text(SNAKEFILE.format(root=ROOT, config=config))
    status, log = snakemake(folder, "mine", "recsa_all")
    assert status == 0, log
    return folder


@pytest.mark.parametrize(
    ("family", "arguments"),
    [
        ("added", "align new.fa --add-to first.fa"),
        ("kept", "align new.fa --add-to first.fa --keep-length"),
        ("merged", "merge first.fa second.fa third.fa"),
    ],
)
def test_adding_and_merging_give_the_commands_files(study, recsa, monkeypatch, family, arguments):
    monkeypatch.chdir(study)
    library = ("--prosite", EXAMPLE / "patterns.dat") if family != "merged" else ()
    wanted = "--distances", "--constraints", "--confidence", "--tree", "--pairs", "--residues"
    assert recsa(*arguments.split(), *library, *wanted, "-o", f"{family}/x.fasta")[0] == 0
    Path(family, "x.fasta").rename(Path(family, "x.alignment.fasta"))
    written = list(Path(family).iterdir())
    assert len(written) == 7 + (family == "kept")
    for path in written:
        assert path.read_bytes() == Path("results", family, path.name[2:]).read_bytes(), path


def test_a_rule_gets_any_file_and_is_then_left_alone(study, recsa, monkeypatch):
    monkeypatch.chdir(study)
    add = "align", "new.fa", "--add-to", "first.fa", "--prosite", EXAMPLE / "patterns.dat"
    trimmed = recsa(*add, "--trim-gaps", 0.3)[1]
    kept = recsa(*add, "--keep-length", "--format", "stockholm")[1]
    assert Path("results/added/mine.txt").read_text() == trimmed + kept
    assert table(study / "results/summary.tsv")[2]["note"].startswith("merged 8 sequences in")
    assert jobs_of(snakemake(study, "mine", "recsa_all")[1]) == []


def test_a_file_that_the_family_cannot_have_names_the_option(study):
    status, log = snakemake(study, "results/kept/trimmed.fasta")
    assert (status, "has this file only with trim, trim_gaps or" in log) == (1, True)
