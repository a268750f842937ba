"""`recsa align`."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from recsa.cli.common import leniency_of, load_library, print_result
from recsa.cli.destinations import Destination, plan_destinations
from recsa.cli.main import BAD_INPUT
from recsa.cli.messages import held_back, log
from recsa.errors import RecsaError, located
from recsa.formats.alignments import format_alignment, written_names
from recsa.formats.atomic import write_files
from recsa.formats.measures import format_dropped
from recsa.formats.sequences import Leniency, read_alignment, read_sequences
from recsa.multiple.family import Recipe, run_stages
from recsa.pipeline.notes import noted, warn_about, warn_about_alignment, warn_about_dropped
from recsa.pipeline.products import alignment_files, product
from recsa.pipeline.settings import method_of, read_tree, with_constraints
from recsa.progress import counted
from recsa.scoring import is_for_proteins
from recsa.sequences import Record
from recsa.textfiles import STDIN, source_name

_FAMILIES_A_PROCESS = 2


class _Task(NamedTuple):
    recipe: Recipe
    leniency: Leniency
    tree: str | None
    given: tuple[list[Record], list[str]]


def run(args: Namespace) -> int:
    """Align each family. A bad one is reported and does not stop the others."""
    if args.keep_length and not args.add_to:
        raise RecsaError("--keep-length needs --add-to")
    recipe = replace(method_of(vars(args), args.threads), keep_length=args.keep_length)
    recipe, destinations = with_constraints(recipe, vars(args)), plan_destinations(args)
    if args.prosite is not None:
        recipe = replace(recipe, library=load_library(args.prosite))
    elif not recipe.own:
        log.info(
            "no --prosite, --pattern or --regex was given, so nothing constrains the alignment"
        )
    given = read_alignment(args.add_to, leniency_of(args)) if args.add_to else ([], [])
    task = _Task(recipe, leniency_of(args), args.guide_tree, given)
    many = len(destinations) >= _FAMILIES_A_PROCESS * args.threads and STDIN not in args.families
    if many and args.threads > 1:
        results = _in_processes(task, destinations, args.threads)
    else:
        results = (_attempt(task, destination) for destination in destinations)
    return BAD_INPUT if False in list(counted(results, len(destinations), "families")) else 0


def _attempt(task: _Task, destination: Destination) -> bool:
    try:
        _align(task, destination)
    except RecsaError as error:
        log.error("%s", error)
        return False
    return True


def _align(task: _Task, destination: Destination) -> None:
    recipe, source = task.recipe, source_name(destination.source)
    warnings: list[str] = []
    with noted(warnings):
        records = task.given[0] + read_sequences(destination.source, task.leniency)
        if recipe.library or is_for_proteins(recipe.options.scoring):
            warn_about(records, recipe.library, source)
    names = [record.name for record in records]
    if not destination.alignment and written_names(destination.format, names) != names:
        raise RecsaError(
            f"{source}: {destination.format} cannot hold these names; with -o FILE, a table of"
            " their replacements is written beside it"
        )
    tree = read_tree(task.tree, records) if task.tree else None
    with located(source), noted(warnings):
        outcome = run_stages(records, recipe, tree, task.given[1])
        warn_about_alignment(outcome.alignment, source)
        if destination.dropped:
            warn_about_dropped(outcome.alignment, source, destination.dropped)
    files = {
        path: product(kind, destination.name, outcome, warnings)
        for kind, path in destination.products.items()
    }
    if destination.alignment:
        files |= alignment_files(destination.alignment, destination.format, outcome)
    if destination.dropped:
        files[destination.dropped] = format_dropped(outcome.alignment)
    write_files(files)
    log.info("%s: %s", source, outcome.describe())
    if not destination.alignment:
        print_result(format_alignment(destination.format, records, outcome.alignment))


def _in_processes(
    task: _Task, destinations: Sequence[Destination], processes: int
) -> Iterator[bool]:
    """With many families, a process each beats threads within one."""
    from concurrent.futures.process import BrokenProcessPool

    from recsa.processes import process_pool

    alone = task._replace(
        recipe=replace(task.recipe, options=replace(task.recipe.options, threads=1))
    )
    try:
        with process_pool(processes, _start_worker, alone) as pool:
            order = _large_ones_first(destinations, processes)
            futures = {k: pool.submit(_attempt_in_worker, destinations[k]) for k in order}
            for k in range(len(destinations)):
                done, messages = futures[k].result()
                for level, message in messages:
                    log.log(level, "%s", message)
                yield done
    except BrokenProcessPool:
        raise RecsaError("a worker process was killed, perhaps for lack of memory") from None


def _large_ones_first(destinations: Sequence[Destination], processes: int) -> list[int]:
    """So that none is left to run alone at the end. The others keep their order."""
    sizes = [0] * len(destinations)
    for k, destination in enumerate(destinations):
        with suppress(OSError):  # Its worker will report that.
            sizes[k] = Path(destination.source).stat().st_size
    large = sum(sizes) / (16 * processes)
    return sorted(range(len(sizes)), key=lambda k: -max(sizes[k], large))


_worker_tasks: list[_Task] = []


def _start_worker(task: _Task) -> None:
    _worker_tasks.append(task)


def _attempt_in_worker(destination: Destination) -> tuple[bool, list[tuple[int, str]]]:
    with held_back() as messages:
        return _attempt(_worker_tasks[0], destination), messages
