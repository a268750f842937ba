"""What each rule of the workflow runs."""

from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path
from typing import Any

from recsa.pipeline.jobs import STAGE_KEYS, Job
from recsa.runtime.program import run_program

_ALIGNING = [stage for stage in STAGE_KEYS if stage != "report"]


def main() -> int:
    parser = ArgumentParser(description="A workflow rule's work; not for scripts.")
    parser.add_argument("stage")
    parser.add_argument("--job", type=Path, help="the file with its settings")
    for earlier in ("library", "index", "database", "summary"):
        parser.add_argument(f"--{earlier}", type=Path, nargs="?", help="that stage's output")
    for earlier in _ALIGNING:
        parser.add_argument(f"--{earlier}", type=Path, nargs="*", help="that stage's outputs")
    parser.add_argument("--output", type=Path)
    parser.add_argument("--pages", type=Path, help="a folder for links to the families' pages")
    parser.add_argument("--file", type=Path, help="the one file of a family that is wanted")
    parser.add_argument("--part", type=int, help="which part of the pairs")
    parser.add_argument("--threads", type=int)
    given = {key: x for key, x in vars(parser.parse_args()).items() if x is not None}
    return run_program(lambda: _run(**given), owns_process=True)


def _run(stage: str, job: Path | None = None, **arguments: Any) -> None:
    # Every job pays for what it loads, so it loads one module.
    module = import_module(f"recsa.pipeline.stages.{'aligning' if stage in _ALIGNING else stage}")
    arguments |= {"job": Job.read(job)} if job else {}
    arguments |= {"stage": stage} if stage in _ALIGNING else {}
    module.run(**arguments)
    # A job's file is named BATCH.DIGEST.json, so changed settings leave the old one behind.
    for other in job.parent.glob(f"{job.name.partition('.')[0]}.*.json") if job else ():
        if other != job:
            other.unlink(missing_ok=True)
