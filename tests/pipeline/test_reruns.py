"""What is redone, and what is left alone."""

import json
import os
import re
import shutil
import subprocess
import sys
from urllib.parse import unquote

import pytest

import generators
from conftest import ROOT, SERVED_LIBRARY
from recsa import __version__
from recsa.runtime.caches import cache_folder
from running import elsewhere, jobs_of, results_of, snakemake, table

CONFIG = "families=data", "prosite=library.dat"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """A clone in which a run is done."""
    folder = tmp_path_factory.mktemp("finished")
    for part in ("config", "envs", "recsa", "workflow"):
        shutil.copytree(ROOT / part, folder / part)
    (folder / "data").mkdir()
    (folder / "data/f.fa").write_text(">a\nAKWCHWLLD\n>b\nGKAWCHWD\n")
    (folder / "library.dat").write_text(generators.prosite_dat(["W-C-H-W"]))
    assert snakemake(folder, "--config", *CONFIG)[0] == 0
    return folder


@pytest.fixture
def moved(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "moved")


def replace_by_older(path, text):
    path.write_text(text)
    os.utime(path, (10**9, 10**9))


def recsa_run(folder, *arguments):
    command = [sys.executable, "-m", "recsa", "run", "--cores", "2", *arguments]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    return result.returncode, result.stdout + result.stderr


def test_a_moved_clone_and_another_path_to_python_redo_nothing(moved):
    (moved / "env").symlink_to(sys.prefix)
    command = [moved / "env/bin/python", "-m", "snakemake", "--cores", "1", "--config", *CONFIG]
    result = subprocess.run(command, cwd=moved, capture_output=True, text=True, check=True)
    assert "Nothing to be done" in result.stdout + result.stderr


def test_a_file_that_is_replaced_by_an_older_one_is_noticed(moved):
    replace_by_older(moved / "data/f.fa", ">a\nAKWCHWLLE\n>b\nGKAWCHWD\n")
    jobs = jobs_of(snakemake(moved, "--dry-run", "--config", *CONFIG)[1])
    assert ("scan" in jobs, "library" in jobs) == (True, False)
    replace_by_older(moved / "library.dat", generators.prosite_dat(["W-C-H-A"]))
    assert snakemake(moved, "--config", *CONFIG)[0] == 0
    assert "LLE" in (moved / "results/f/alignment.fasta").read_text()
    assert table(moved / "results/summary.tsv")[0]["constraints"] == "0"


def test_work_files_are_open_and_those_of_the_first_release_are_redone(moved):
    assert {x.suffix for x in (moved / "work").rglob("*") if x.is_file()} == {
        *("", ".html", ".json", ".npz")
    }
    (record,) = (moved / "work/report").iterdir()
    for folder in ("work", ".snakemake"):
        shutil.rmtree(moved / folder)
    for name in (
        "library.pickle",
        f"merge/{record.stem}.pickle",
        f"report/{record.name}",
        "complete",
    ):
        (moved / "work" / name).parent.mkdir(parents=True, exist_ok=True)
        (moved / "work" / name).write_text("from 0.1.0")
    (moved / "results/f/alignment.fasta").write_text("old")
    assert snakemake(moved, "--config", *CONFIG)[0] == 0
    assert "WCHW" in (moved / "results/f/alignment.fasta").read_text()
    assert not list((moved / "work").rglob("*.pickle"))


def test_recsa_run_is_brief_and_names_failures_leftovers_and_the_index(moved):
    (moved / "data/f.fa").rename(moved / "data/g.fa")
    (moved / "data/bad.fa").write_text(">a\nAK%\n")
    status, out = recsa_run(moved, "--families", "data", "--prosite", "library.dat")
    assert status != 0
    assert len(out.splitlines()) < 15
    assert "bad: data/bad.fa, line 1: a: '%' at position 3 is not a residue" in out
    assert "no longer listed: f\n" in out
    assert out.endswith("the results are in results/index.html\n")
    assert (moved / "results/f/alignment.fasta").exists()
    assert "rule merge:" in (moved / "logs/snakemake.log").read_text()
    assert (
        "rule check:"
        in recsa_run(moved, "--families", "data", "--prosite", "library.dat", "--verbose")[1]
    )
    assert "unknown key 'colour'" in recsa_run(moved, "--", "--config", "colour=red")[1]


def test_a_fetched_library_is_never_replaced(moved, server):
    config = "families=data", "prosite=download", f"prosite_url={server.url}/whole"
    assert snakemake(moved, "--config", *config)[0] == 0
    assert "Nothing to be done" in snakemake(moved, "--config", *config)[1]
    gone = f"prosite_url={server.url}/gone"
    status, log = snakemake(
        moved, "--forceall", "--until", "library", "--config", *config[:2], gone
    )
    assert (status, server.requests) == (0, ["/whole"])
    assert "is kept; delete it to fetch" in log
    assert (moved / "resources/prosite.dat").read_bytes() == SERVED_LIBRARY
    (moved / "resources/prosite.dat").unlink()
    assert "download_prosite" in jobs_of(snakemake(moved, "--dry-run", "--config", *config)[1])


def test_a_dry_run_shows_settings_and_a_huge_pin_runs(tmp_path):
    names = [f"sequence_{k}" for k in range(15_000)]
    (tmp_path / "f.fa").write_text("".join(f">{name}\nMKWHC\n" for name in names))
    (tmp_path / "t.tsv").write_text("constraint\tsequence\tstart\tend\nlast\tsequence_7\t5\t5\n")
    pin = "pin: " + " ".join(f"{name}:2-3" for name in names)
    rows = "family\tfasta\tconstraints\tbind\tgap_open", f"$(touch x)\tf.fa\t{pin}\tt.tsv\t9"
    (tmp_path / "s.tsv").write_text("\n".join(rows))
    config = "families=s.tsv", "prosite=none"
    log = elsewhere(tmp_path, *config, flags=["--dry-run", "--printshellcmds"])[1]
    assert "# families: ?(touch x)" in log
    assert "constraints=pin:sequence_0:2-3 sequence_1" in log
    assert "gap_open=9" in log
    assert not (tmp_path / "work").exists()
    assert elsewhere(tmp_path, *config)[0] == 0
    note = table(tmp_path / "results/summary.tsv")[0]["note"]
    assert note == "bound pin (15000 of 15000), last (1 of 15000)"
    assert not (tmp_path / "x").exists()


def test_a_remote_module_uses_the_installed_package_of_its_version(finished, tmp_path):
    repository = tmp_path / "repository"
    for part in ("envs", "workflow"):
        shutil.copytree(ROOT / part, repository / part)
    package = repository / "workflow/rules/package.smk"
    assert f'VERSION = "{__version__}"' in package.read_text()

    def git(*arguments):
        identity = "-c", "user.name=test", "-c", "user.email=test@example.org"
        subprocess.run(
            ["git", *identity, *arguments], cwd=repository, check=True, capture_output=True
        )

    def run(tag):
        for step in (["init"], ["add", "."], ["commit", "-m", tag], ["tag", tag]):
            git(*step)
        config = {"families": str(finished / "data"), "prosite": "none"}
        (tmp_path / "Snakefile").write_text(
            f'module recsa:\n    snakefile: gitfile("{repository}", path="workflow/Snakefile",'
            f' tag="{tag}")\n    config: {config}\n\nuse rule * from recsa\n'
        )
        return snakemake(
            tmp_path,
            "all",
            env=os.environ
            | {"XDG_CACHE_HOME": str(tmp_path / "cache"), "RECSA_CACHE_DIR": kernels},
        )

    kernels = str(cache_folder())
    status, log = run("same")
    assert status == 0, log
    assert (
        json.loads((tmp_path / "results/run.json").read_text())["versions"]["recsa"] == __version__
    )
    package.write_text(package.read_text().replace(__version__, "99.0"))
    status, log = run("later")
    assert status != 0
    assert "needs the package recsa-align 99.0" in log


def test_work_files_that_are_cut_short_are_redone(moved):
    before = results_of(moved)
    for path in (
        *moved.glob("work/library-*"),
        *moved.glob("work/report/*"),
        *moved.glob("work/jobs/*/*"),
    ):
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    (moved / "results/summary.tsv").unlink()
    status, log = snakemake(moved, "--config", *CONFIG)
    assert (status, "Traceback" in log, log.count("is damaged")) == (0, False, 2)
    assert results_of(moved) == before


def test_an_earlier_folder_and_config_are_announced_and_recorded_truly(moved, monkeypatch):
    """The home is read-only too."""
    record = moved / "results/run.json"
    record.write_text(record.read_text().replace(__version__, "0.1.0"))
    monkeypatch.setenv("RECSA_CACHE_DIR", str(cache_folder()))
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setenv("HOME", str(moved / "library.dat"))
    generators.write_fasta(moved / "data/dna.fa", {"a": "GATTACA" * 6, "b": "GATTACA" * 5})
    status, out = recsa_run(moved, "--", "--config", *CONFIG, "matrix=BLOSUM62")
    assert status == 0
    assert "is from recsa 0.1.0" in out.splitlines()[0]
    assert "delete that line" in out.splitlines()[1]
    assert json.loads(record.read_text())["config"]["learned_scores"] is False
    assert "learned_scores</code>&nbsp;false" in (moved / "results/f/report.html").read_text()
    assert recsa_run(moved, "--", "--config", *CONFIG)[0] == 0
    families = json.loads(record.read_text())["families"]
    assert (families["dna"]["matrix"], families["dna"]["learned_scores"]) == ("NUC.4.4", False)
    assert "learned_scores" not in families["f"]


def test_after_init_snakemake_makes_a_report_whose_links_work(recsa, tmp_path):
    recsa("init")
    generators.write_fasta("my#1.fa", {"a": "AKWCHWLLD", "b": "GKAWCHWD"})
    config = "--config", "families=my#1.fa"
    assert "the results are in results/index.html" in snakemake(tmp_path, *config)[1]
    assert snakemake(tmp_path, "--report", "report.zip", *config)[0] == 0
    shutil.unpack_archive("report.zip", "unpacked")
    (index,) = tmp_path.glob("unpacked/**/index.html")
    (link,) = re.findall(r'href="([^"]+)"', index.read_text())
    assert (index.parent / unquote(link)).read_bytes() == (
        tmp_path / "results/my#1/report.html"
    ).read_bytes()
