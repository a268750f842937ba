import html
import os
import resource
import signal
import subprocess
from itertools import count, islice

import pytest

from conftest import EXAMPLE, ROOT
from recsa.pipeline.batches import make_batches
from recsa.pipeline.families import Family
from running import SNAKEMAKE, elsewhere, jobs_of, results_of, table

CONFIG = f"families={EXAMPLE / 'actins.fasta'}"

# Runs in every Python process of the workflow. It kills them all when the chosen rule's job has
# written its first file and is about to give it its name.
KILLER = """
import html
import os, signal, sys
def hook(event, arguments):
    if event == "os.rename" and str(arguments[0]).endswith(".partial"):
        os.truncate(arguments[0], 10)
        os.killpg(0, signal.SIGKILL)
if sys.orig_argv[3:4] == [os.environ["KILL_IN"]]:
    sys.addaudithook(hook)
"""


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    assert elsewhere(folder, CONFIG)[0] == 0
    return results_of(folder)


def test_a_bad_family_stops_no_other_and_a_rerun_completes(tmp_path):
    def batch_of(name):
        return list(make_batches([Family(name, {}, 0)], 30))

    names = (f"f{k}" for k in count() if batch_of(f"f{k}") == batch_of("f0"))
    good, bad, gone, unscored = islice(names, 4)
    rows = [*(f"{x}\t{x}.fa" for x in (good, bad, gone)), f"{unscored}\t{good}.fa\tm.txt"]
    (tmp_path / "s.tsv").write_text("\n".join(["family\tfasta\tmatrix", *rows]))
    (tmp_path / "m.txt").write_text("")
    (tmp_path / f"{good}.fa").write_text(">a\nAWWK\n>b\nWWK\n")
    (tmp_path / f"{bad}.fa").write_text(">a\nAWWK\n>b\nAWK\n")
    config = "families=s.tsv", "prosite=none", "constraints=W-W"
    status, log = elsewhere(tmp_path, *config)
    hint = (
        "With --quorum such sequences align freely, and --mismatches binds a pattern's near matches"
    )
    missing = (
        f"{bad}.fa: b: no match of the constraint W-W. {hint} (in a config: quorum, mismatches)"
    )
    causes = missing, f"there is no file {gone}.fa", "m.txt: the file has no matrix"
    assert status != 0
    assert [log.count(cause) for cause in (*causes, "Traceback")] == [1, 1, 1, 0]
    rows = {
        row["family"]: (row["status"], row["note"])
        for row in table(tmp_path / "results/summary.tsv")
    }
    assert rows == {
        good: ("done", "bound W-W (2 of 2)"),
        bad: ("failed", causes[0]),
        gone: ("failed", causes[1]),
        unscored: ("failed", causes[2]),
    }
    index = html.unescape((tmp_path / "results/index.html").read_text())
    assert max(map(index.index, causes)) < index.index(f"{good}/report.html")
    assert [path.name for path in (tmp_path / "results" / bad).iterdir()] == ["error.txt"]

    status, log = elsewhere(tmp_path, *config)
    assert (status != 0, jobs_of(log)) == (True, ["check"])
    for name in (bad, gone):
        (tmp_path / f"{name}.fa").write_text(">a\nAWWK\n")
    (tmp_path / "m.txt").write_text("A K W\nA 1 0 0\nK 0 1 0\nW 0 0 1\n")
    assert elsewhere(tmp_path, *config)[0] == 0
    assert len(list(tmp_path.glob("results/*/alignment.fasta"))) == 4
    assert not list(tmp_path.glob("results/*/error.txt"))


def test_a_run_killed_in_every_stage_ends_as_a_clean_one(clean, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(KILLER)
    command = [*SNAKEMAKE, "--directory", tmp_path, "--nolock", "--config", CONFIG]
    for stage in ("library", "scan", "pick", "pairs", "merge", "report", "summary"):
        environment = os.environ | {"PYTHONPATH": str(tmp_path), "KILL_IN": stage}
        killed = subprocess.run(
            command,
            cwd=ROOT,
            env=environment,
            start_new_session=True,
            capture_output=True,
            check=False,
        )
        assert killed.returncode == -signal.SIGKILL, killed.stderr
        named = {
            name: x for name, x in results_of(tmp_path).items() if not name.endswith(".partial")
        }
        assert named.items() <= clean.items()
    assert elsewhere(tmp_path, CONFIG)[0] == 0
    assert results_of(tmp_path) == clean


def test_a_full_disk_fails_the_job_and_not_the_family(clean, tmp_path):
    def no_room_for_a_page():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    assert elsewhere(tmp_path, CONFIG, flags=["--until", "merge"])[0] == 0
    status, log = elsewhere(tmp_path, CONFIG, preexec_fn=no_room_for_a_page)
    assert status != 0
    assert "report.html: cannot be written" in log
    assert results_of(tmp_path) == {}
    assert elsewhere(tmp_path, CONFIG)[0] == 0
    assert results_of(tmp_path) == clean
