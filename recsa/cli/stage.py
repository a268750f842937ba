"""`recsa stage`: what each rule of the workflow runs."""

from argparse import Namespace
from importlib import import_module

from recsa.pipeline.orders import JOBS, decode


def run(args: Namespace) -> None:
    order = decode(args.order) | {"threads": args.threads, "part": args.part}
    # Every job pays for what it loads, so it loads one module.
    job = getattr(import_module(f"recsa.pipeline.{JOBS[args.stage]}"), args.stage)
    job(order, args.inputs, args.outputs)
