import logging
import re

from snakemake.logging import logger
from snakemake.settings.types import DeploymentMethod

from recsa.core.errors import RecsaError
from recsa.pipeline.folder import FAMILY_FILES, RESULT_FILES
from recsa.pipeline.jobs import short_digest
from recsa.pipeline.plan import Plan
from recsa.pipeline.requests import SNAKEMAKE_MEGABYTES

if Path("config/config.yaml").is_file():

    configfile: "config/config.yaml"


class ToSnakemake(logging.Handler):
    def emit(self, record):
        if workflow.is_main_process:
            kind = "warning: " if record.levelno > logging.INFO else ""
            logger.warning(f"recsa: {kind}{record.getMessage()}")


def or_stop(function, *arguments):
    try:
        return function(*arguments)
    except RecsaError as error:
        raise WorkflowError(str(error)) from None


def checked_plan():
    logging.getLogger("recsa").handlers = [ToSnakemake()]
    logging.getLogger("recsa").setLevel(logging.INFO)
    # As a module, the workflow may have been given a prefix.
    results = workflow.modifier.path_modifier.replace_prefix("results/", "output")
    plan = or_stop(Plan, config, Path(results).parent)
    if workflow.is_main_process:
        plan.prepare()
    return plan


PLAN = checked_plan()


wildcard_constraints:
    batch="[a-z]+-[0-9a-f]+",
    family="[^/]+",
    part="[0-9]+",


# What every rule's command is made of. Snakemake redoes a job when one of its params changes,
# unless that param's function takes `output`. So only `checksum` redoes anything.


def uses_conda():
    return DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method


def recsa_stage(wildcards, output):
    """Conda environments hold only dependencies; the launcher finds the package."""
    return ["python" if uses_conda() else sys.executable, "-P", LAUNCHER]


def checksum(stage):
    return lambda wildcards: PLAN.checksum(stage, wildcards.get("batch"))


def about(stage):
    return lambda wildcards, output: job_of(stage, wildcards).summary(stage)


def job_file(stage):
    def path(wildcards, output):
        name = wildcards.get("batch") or short_digest(wildcards.get("family", stage))
        is_running = workflow.executor_plugin is not None and not workflow.dryrun
        return PLAN.job_file(stage, name, job_of(stage, wildcards), write=is_running)

    return path


def job_of(stage, wildcards):
    family = wildcards.get("family")
    return PLAN.job(stage, PLAN.batch_of[family] if family else wildcards.get("batch"), family)


# Inputs.


def own_files(stage):
    """`local` keeps a module's prefix off the user's paths."""
    return lambda wildcards: [local(x) for x in PLAN.inputs(stage, wildcards.get("batch"))]


def sequence_index(wildcards):
    return [rules.index.output.record] if PLAN.by_id else []


def batch_of(wildcards):
    if (family := wildcards.get("family")) and family not in PLAN.batch_of:
        raise WorkflowError(f"recsa has no family {family!r} in this run")
    return PLAN.batch_of[family] if family else wildcards.batch


def of_batch(output):
    return lambda wildcards: expand(output, batch=batch_of(wildcards))


def homolog_database(wildcards):
    return [rules.database.output.record] if PLAN.config["homologs"] else []


def database_to_gather_from(wildcards):
    return [rules.database.output.record] if PLAN.gathers(wildcards.batch) else []


def found_homologs(wildcards):
    return of_batch(rules.homologs.output)(wildcards) if PLAN.config["homologs"] else []


def found_vectors(wildcards):
    return of_batch(rules.embed.output)(wildcards) if PLAN.config["language_model"] else []


def pair_parts(wildcards):
    batch = batch_of(wildcards)
    return expand(rules.pairs.output, batch=batch, part=range(PLAN.requests.parts(batch)))


def lost_results(wildcards):
    """A batch's job cannot declare its families' files, so deleted ones are asked for by name."""
    return expand(rules.family.output, family=PLAN.lost_results())


# Resources.


def threads_for(stage):
    return lambda wildcards, attempt: PLAN.requests.threads(stage, wildcards.batch, attempt)


def memory_for(stage):
    return lambda wildcards, threads, attempt: PLAN.requests.megabytes(
        stage, wildcards.batch, threads, attempt
    )


def runtime_for(stage):
    return lambda wildcards, attempt: PLAN.requests.minutes(stage, wildcards.batch, attempt)


def by_input_size(base, per_megabyte):
    return lambda wildcards, input, attempt: round(
        (base + per_megabyte * input.size_mb) * 2 ** (attempt - 1)
    )
