"""Runs Snakemake as a user would."""

import re
import subprocess
import sys

import oracle
from conftest import ROOT

SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", "2"]


def snakemake(folder, *arguments, **options):
    command = [*SNAKEMAKE, *map(str, arguments)]
    result = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, check=False, **options
    )
    return result.returncode, result.stdout + result.stderr


def elsewhere(folder, *config, flags=(), **options):
    return snakemake(ROOT, "--directory", folder, *flags, "--config", *config, **options)


def jobs_of(log):
    return sorted(re.findall(r"^(?:local)?rule (\w+):", log, re.MULTILINE))


def table(path):
    return oracle.parse_table(path.read_text())


def results_of(folder):
    files = (path for path in (folder / "results").rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}
