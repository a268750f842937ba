"""The wheel, and the environment that conda would make. Neither test reaches a registry."""

import subprocess
import sys
import sysconfig
import tomllib
import venv
import zipfile
from importlib import metadata
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from conftest import EXAMPLE, ROOT
from running import elsewhere, table

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
ENVIRONMENT = yaml.safe_load((ROOT / "envs" / "recsa.yaml").read_text())
*FROM_CONDA, FROM_PIP = ENVIRONMENT["dependencies"]
PINS = dict(entry.split("=") for entry in FROM_CONDA if entry != "pip")
PINS |= dict(entry.split("==") for entry in FROM_PIP["pip"])


def environment_with(folder, names):
    """A virtual environment with links to these installed distributions and all that they need."""
    venv.create(folder)
    site = Path(sysconfig.get_path("purelib", vars={"base": folder}))
    waiting, done = list(names), set()
    while waiting:
        if (name := canonicalize_name(waiting.pop())) not in done:
            done.add(name)
            found = metadata.distribution(name)
            for top in {file.parts[0] for file in found.files} - {"..", "__pycache__"}:
                if not (site / top).exists():
                    (site / top).symlink_to(found.locate_file(top))
            needs = map(Requirement, found.requires or ())
            waiting += [x.name for x in needs if not x.marker or x.marker.evaluate({"extra": ""})]
    return folder / "bin" / "python", site


def test_the_pins_agree_with_the_package_and_every_rule_names_them():
    wanted = {x.name: x.specifier for x in map(Requirement, PROJECT["dependencies"])}
    wanted["python"] = Requirement(f"python{PROJECT['requires-python']}").specifier
    assert all(version in wanted[name] for name, version in PINS.items())
    assert ENVIRONMENT["channels"] == ["conda-forge", "nodefaults"]
    for path in (ROOT / "workflow" / "rules").iterdir():
        text = "\n" + path.read_text()
        environment = "esm" if path.name == "embed.smk" else "recsa"
        assert text.count("\nrule ") == text.count(f'"../../envs/{environment}.yaml"')


def test_the_language_models_environment_is_the_usual_one_with_the_extra():
    path = ROOT / "envs" / "esm.yaml"
    *from_conda, from_pip = yaml.safe_load(path.read_text())["dependencies"]
    assert from_conda == FROM_CONDA
    assert set(FROM_PIP["pip"]) < set(from_pip["pip"])
    added = dict(x.split("==") for x in from_pip["pip"] if x not in FROM_PIP["pip"])
    wanted = {
        x.name: x.specifier for x in map(Requirement, PROJECT["optional-dependencies"]["esm"])
    }
    assert added.keys() == wanted.keys()
    assert all(version in wanted[name] for name, version in added.items())


def test_the_rules_run_with_only_the_pinned_dependencies(tmp_path):
    python, _ = environment_with(tmp_path / "env", PINS.keys() - {"python"})
    for absent in ("recsa", "snakemake"):
        assert subprocess.run(
            [python, "-P", "-c", f"import {absent}"], capture_output=True, check=False
        ).returncode
    (tmp_path / "ids.tsv").write_text("f\tPAX1_HUMAN\nf\tPAX2_HUMAN\n")
    config = "families=ids.tsv", f"sequences={EXAMPLE / 'pax.fasta'}", "formats=stockholm"
    status, log = elsewhere(tmp_path, *config, flags=["--dry-run", "--printshellcmds"])
    commands = [x.split(sys.executable, 1)[1] for x in log.splitlines() if "launch.py" in x]
    assert (status, len(commands)) == (0, 9)
    # A dry run does not write the jobs' settings.
    assert elsewhere(tmp_path, *config, flags=["--touch"])[0] == 0
    for command in commands:
        subprocess.run(
            f"{python}{command.partition(' 2>&1')[0]}", shell=True, cwd=tmp_path, check=True
        )
    assert table(tmp_path / "results/summary.tsv")[0]["note"] == "bound PS00034 (2 of 2)"


def test_the_wheel_runs_the_workflow_away_from_the_checkout(tmp_path):
    build = [
        sys.executable,
        "-m",
        "hatchling",
        "build",
        "--target",
        "wheel",
        "--directory",
        tmp_path,
    ]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    needed = [Requirement(text).name for text in PROJECT["dependencies"]]
    python, site = environment_with(tmp_path / "env", needed)
    (wheel,) = tmp_path.glob("recsa_align-*.whl")
    zipfile.ZipFile(wheel).extractall(site)

    def recsa(*arguments):
        command = [python, "-m", "recsa", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    assert "recsa init" in recsa("run").stderr
    without_extra = recsa("align", EXAMPLE / "pax.fasta", "--language-model", "esm2-8m")
    assert (without_extra.returncode, without_extra.stdout) == (2, "")
    assert 'pip install ".[esm]"' in without_extra.stderr
    assert len(list(site.glob("recsa/engine/language/heads/*.npz"))) == 4
    assert recsa("init", "my study").returncode == 0
    assert recsa("init", "my study").returncode == 2
    own = "--families", "my study/config/example/actins.fasta", "--directory", "my study"
    run = recsa("run", *own, "--cores", "2", "--", "--config", "formats=nexus")
    assert run.returncode == 0, run.stderr
    assert str(ROOT) not in run.stderr.replace(sys.prefix, "")
    assert table(tmp_path / "my study/results/summary.tsv")[0]["constraints"] == "3"
    assert (tmp_path / "my study/results/actins/alignment.nex").exists()

    report = recsa("run", *own, "--", "--report", "report.zip", "--config", "formats=nexus")
    assert report.returncode == 0, report.stderr
    names = {Path(x).name for x in zipfile.ZipFile(tmp_path / "my study/report.zip").namelist()}
    assert {"summary.tsv", "actins.html"} <= names
