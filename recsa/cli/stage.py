"""`recsa stage`: what each rule of the workflow runs."""

from argparse import Namespace
from importlib import import_module
from pathlib import Path

from recsa.pipeline.jobs import Job


def run(args: Namespace) -> None:
    """The options that were given are the arguments of the stage's `run`."""
    given = {key: value for key, value in vars(args).items() if value is not None}
    del given["command"], given["stage"]
    if args.job:
        given["job"] = Job.read(args.job)
    # Every job pays for what it loads, so it loads one stage.
    import_module(f"recsa.pipeline.stages.{args.stage}").run(**given)
    if args.job:
        _remove_outdated(args.job)


def _remove_outdated(job: Path) -> None:
    """A job's file is named BATCH.DIGEST.json, so changed settings leave the old one behind."""
    batch = job.name.partition(".")[0]
    for other in job.parent.glob(f"{batch}.*.json"):
        if other != job:
            other.unlink(missing_ok=True)
