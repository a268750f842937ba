import html
import re
import shutil
import subprocess
import sys

import pytest
from Bio import Phylo

import oracle
from conftest import EXAMPLE, ROOT


def snakemake(folder, *arguments):
    command = [sys.executable, "-m", "snakemake", "--cores", "2", *map(str, arguments)]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    return result.returncode, result.stdout + result.stderr


def elsewhere(folder, *config):
    return snakemake(ROOT, "--directory", folder, "--config", *config)


def table(path):
    return oracle.parse_table(path.read_text())


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A copy of the project in which the default config has run."""
    folder = tmp_path_factory.mktemp("a checkout")
    for part in ("config", "envs", "recsa", "workflow"):
        shutil.copytree(ROOT / part, folder / part)
    shutil.copy(ROOT / "Snakefile", folder)
    status, log = snakemake(folder)
    assert status == 0, log
    assert "warning" not in log
    return folder


def test_the_example_is_constrained_and_uses_both_kernels(checkout, example_patterns):
    summary = {row["family"]: row for row in table(checkout / "results/summary.tsv")}
    assert list(summary) == ["actins", "flavodoxins", "pax", "receptors"]
    for name, row in summary.items():
        results = checkout / "results" / name
        sequences = oracle.parse_fasta((EXAMPLE / f"{name}.fasta").read_text())
        rows = oracle.parse_fasta((results / "alignment.fasta").read_text())
        bound = oracle.check_files(
            sequences, rows, table(results / "constraints.tsv"), example_patterns
        )
        assert bound == int(row["constraints"]) > 0
        pairs = len(sequences) * (len(sequences) - 1) // 2
        assert (
            int(row["pairs_simd"]) + int(row["pairs_slp"])
            == pairs
            == len(table(results / "pairs.tsv"))
        )
        leaves = Phylo.read(results / "tree.nwk", "newick").get_terminals()
        assert {leaf.name for leaf in leaves} == set(sequences)
        assert f'href="{name}/report.html"' in (checkout / "results/index.html").read_text()
    assert summary["flavodoxins"]["note"] == "bound PS00201 (26 of 29)"
    assert int(summary["pax"]["pairs_slp"]) > 0
    assert int(summary["pax"]["pairs_simd"]) > 0


def test_a_second_run_has_nothing_to_do(checkout):
    assert "Nothing to be done" in snakemake(checkout)[1]


def test_a_changed_penalty_redoes_the_later_stages_only(checkout):
    log = snakemake(checkout, "--dry-run", "--config", "gap_open=9")[1]
    jobs = set(re.findall(r"^(?:local)?rule (\w+):", log, re.MULTILINE))
    assert jobs == {"pairs", "merge", "report", "summary", "default"}


def test_the_command_gives_the_same_files(checkout, recsa, tmp_path):
    library, pattern = EXAMPLE / "patterns.dat", "[ST]-x(2)-[DE]"
    recsa(
        "align", EXAMPLE / "pax.fasta", "--prosite", library, "--pattern", pattern, "--outdir", "."
    )
    for ours, theirs in (
        ("pax.fasta", "alignment.fasta"),
        ("pax.constraints.tsv", "constraints.tsv"),
    ):
        assert (tmp_path / ours).read_bytes() == (checkout / "results/pax" / theirs).read_bytes()


def test_the_page_shows_the_alignment_and_marks_the_motifs(checkout):
    results = checkout / "results/flavodoxins"
    page = (results / "report.html").read_text()
    shown = re.findall(r'<span class="residues">(.*)</span>', page)
    rows = oracle.parse_fasta((results / "alignment.fasta").read_text())
    assert [re.sub("<.*?>", "", row) for row in shown] == list(rows.values())
    marked = [re.sub("<.*?>|-", "", text) for text in re.findall("<mark>(.*?)</mark>", page)]
    assert marked == [line["match"] for line in table(results / "constraints.tsv")]
    assert not re.search(r'src=|url\(|<link|href="[^#]', page)


def test_a_folder_of_ones_own_with_awkward_names(tmp_path):
    name, header = "it's $HOME v1.2", "<script>a&b</script>"
    (tmp_path / "my data").mkdir()
    (tmp_path / f"my data/{name}.fa").write_text(f">{header}\nMKTAYIAK\n>b\nMKTYIAK\n")
    (tmp_path / "my data/single.fa").write_text(">only\nMKTAYIAK\n")
    status, log = elsewhere(tmp_path, "families=my data")
    assert status == 0, log
    assert "patterns.dat is the example library" in log
    for row in table(tmp_path / "results/summary.tsv"):
        assert (row["constraints"], row["note"]) == ("0", "no motif to bind; aligned freely")
        assert "example library" in row["warning"]
    page = (tmp_path / "results" / name / "report.html").read_text()
    assert "aligned freely" in page
    assert "example library" in page
    assert header not in page
    assert html.escape(header) in page


def test_an_algorithm_an_automaton_and_a_matrix_file_from_the_config(tmp_path):
    (tmp_path / "f.fa").write_text(">a\nACGGT\n>b\nAGGT\n")
    (tmp_path / "m.txt").write_text("A C G T\nA 7 0 0 0\nC 0 7 0 0\nG 0 0 7 0\nT 0 0 0 7\n")
    (tmp_path / "g.json").write_text('{"start": 0, "finals": [0], "transitions": [[0, "G", 0]]}')
    config = "families=f.fa", "prosite=none", "matrix=m.txt", "constraints=nfa:g.json"
    status, log = elsewhere(tmp_path, *config, "algorithm=steiner")
    assert status == 0, log
    (pair,) = table(tmp_path / "results/f/pairs.tsv")
    assert (pair["score"], pair["kernel"], pair["constraints"]) == ("21", "slp", "g.json")


def test_the_library_is_downloaded_once(tmp_path, server):
    (tmp_path / "f.fa").write_text(">a\nAKWCHWLLD\n>b\nKAWCHWD\n")
    config = "families=f.fa", "prosite=download", f"prosite_url={server.url}/whole"
    assert elsewhere(tmp_path, *config)[0] == 0
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text('constraints: [pattern: "{P}-K", regex: "D{1}$"]')
    (tmp_path / "f.fa").write_text(">a\nAKWCHWLLD\n>b\nGKAWCHWD\n")
    assert elsewhere(tmp_path, *config)[0] == 0
    assert server.requests == ["/whole"]
    (row,) = table(tmp_path / "results/summary.tsv")
    assert row["note"] == "bound {P}-K (2 of 2), P0 (2 of 2), D{1}$ (2 of 2)"
    assert "release 2031_02" in (tmp_path / "results/index.html").read_text()


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("constraints=A-x(3", "pattern 'A-x(3', position 4"),
        ("prosite=gone.dat", "gone.dat does not exist"),
        ("colour=red", "unknown key 'colour'"),
        ("constraints=W-W", "f.fa: b: no match of the constraint W-W"),
    ],
)
def test_mistakes_get_one_message(tmp_path, setting, message):
    (tmp_path / "f.fa").write_text(">a\nAWWK\n>b\nAWK\n")
    status, log = elsewhere(tmp_path, "families=f.fa", setting)
    assert status != 0
    assert log.count(message) == 1
    assert "Traceback" not in log
    assert not list(tmp_path.glob("results/*/alignment.fasta"))
