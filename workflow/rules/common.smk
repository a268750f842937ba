import sys
from pathlib import Path

import yaml
from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod

ROOT = Path(str(workflow.current_basedir)).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from recsa.errors import RecsaError
from recsa.formats.config import load_settings

if Path("config/config.yaml").is_file():

    configfile: "config/config.yaml"


def read_schema(name):
    return yaml.safe_load((ROOT / "workflow" / "schemas" / f"{name}.schema.yaml").read_text())


def checked_settings():
    example = {
        "families": str(ROOT / "config" / "families.tsv"),
        "prosite": str(ROOT / "config" / "example" / "patterns.dat"),
    }
    try:
        return load_settings(example | config, read_schema("config"), read_schema("families"))
    except RecsaError as error:
        raise WorkflowError(str(error)) from None


SETTINGS = checked_settings()


wildcard_constraints:
    family="[^/]+",


# Params come from functions because Snakemake would read a pattern's braces as wildcards.
def stage_command(wildcards):
    """Conda environments hold only dependencies, so the package comes from this checkout."""
    in_conda = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
    python = "python" if in_conda else sys.executable
    return [python, "-P", str(ROOT / "workflow" / "scripts" / "stage.py")]


def family_fasta(wildcards):
    return str(SETTINGS.families[wildcards.family].fasta)


def constraint_flags(wildcards):
    return SETTINGS.constraint_flags(wildcards.family)


def constraint_files(wildcards):
    return SETTINGS.constraint_files(wildcards.family)


def matrix_files(wildcards):
    return list(SETTINGS.matrix_files)


def scoring_flags(wildcards):
    return list(SETTINGS.scoring_flags)


def library_source(wildcards):
    if SETTINGS.download:
        return [rules.download_prosite.output.prosite]
    return [str(SETTINGS.prosite)] if SETTINGS.prosite else []


def library_flags(wildcards, input):
    return [f"--prosite={path}" for path in input]
