import runpy
import sys
from pathlib import Path

import yaml
from snakemake import __version__ as SNAKEMAKE_VERSION
from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod

ROOT = Path(str(workflow.current_basedir)).resolve().parents[1]
LAUNCHER = str(ROOT / "workflow" / "scripts" / "launch.py")
runpy.run_path(LAUNCHER)

from recsa.errors import RecsaError
from recsa.pipeline.orders import RESULT_FILES, encode
from recsa.pipeline.plan import Plan

if Path("config/config.yaml").is_file():

    configfile: "config/config.yaml"


def read_schema(name):
    return yaml.safe_load((ROOT / "workflow" / "schemas" / f"{name}.schema.yaml").read_text())


def checked_plan():
    example = {
        "families": str(ROOT / "config" / "families.tsv"),
        "prosite": str(ROOT / "config" / "example" / "patterns.dat"),
    }
    try:
        return Plan(example | config, read_schema("config"), read_schema("families"))
    except RecsaError as error:
        raise WorkflowError(str(error)) from None


PLAN = checked_plan()

# Conda environments hold only dependencies; the launcher finds the package.
IN_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
STAGE = ["python" if IN_CONDA else sys.executable, "-P", LAUNCHER]


wildcard_constraints:
    batch="[a-z]+-[0-9a-f]+",
    family="[^/]+",
    part="[0-9]+",


def order_for(stage):
    return lambda wildcards: PLAN.order(stage, wildcards.batch)


def files_for(stage):
    return lambda wildcards: PLAN.files(stage, wildcards.batch)


def threads_for(stage):
    return lambda wildcards, attempt: PLAN.threads(stage, wildcards.batch, attempt)


def memory_for(stage):
    return lambda wildcards, threads, attempt: PLAN.megabytes(
        stage, wildcards.batch, threads, attempt
    )


def runtime_for(stage):
    return lambda wildcards, attempt: PLAN.minutes(stage, wildcards.batch, attempt)


def by_input_size(base, per_megabyte):
    return lambda wildcards, input, attempt: round(
        (base + per_megabyte * input.size_mb) * 2 ** (attempt - 1)
    )


def library_source(wildcards):
    return [rules.download_prosite.output.prosite] if PLAN.downloads else []


def sequence_index(wildcards):
    return [rules.index.output.record] if PLAN.by_id else []


def large_fasta(wildcards):
    return str(Path(PLAN.config["sequences"]).absolute())


def pair_parts(wildcards):
    return expand(
        rules.pairs.output, batch=wildcards.batch, part=range(PLAN.parts(wildcards.batch))
    )


def own_batch(rule):
    return lambda wildcards: expand(rule.output, batch=PLAN.batch_of[wildcards.family])


def own_order(wildcards):
    return PLAN.order("report", PLAN.batch_of[wildcards.family], wildcards.family)


def lost_results(wildcards):
    """A batch's job cannot declare its families' files, so deleted ones are asked for by name."""
    results = Path(rules.summary.output.table).parent
    lost = PLAN.lost_results(lambda batch: expand(rules.report.output, batch=batch)[0], results)
    return expand(rules.family.output, family=lost)
