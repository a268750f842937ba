"""`recsa align`."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from recsa.cli.common import leniency_of, load_library
from recsa.cli.destinations import Destination, plan_destinations
from recsa.cli.families import attempt, in_processes
from recsa.cli.main import BAD_INPUT
from recsa.cli.messages import log
from recsa.cli.results import check_output, check_output_options, write_results
from recsa.errors import RecsaError, located
from recsa.family import Recipe, run_stages
from recsa.formats.codon_rows import StopColumns, protein_rows
from recsa.formats.codons import Coding, check_genetic_code, translated
from recsa.formats.known import read_known
from recsa.formats.seeds import read_seeds
from recsa.formats.sequences import Leniency, read_alignment, read_sequences
from recsa.formats.trimming import Trimming
from recsa.formats.written import NO_STOPS, as_written
from recsa.known import KnownSites, with_known
from recsa.motifs.library import LICENCE
from recsa.pipeline.notes import (
    noted,
    tell_scores,
    warn_about,
)
from recsa.pipeline.reading import coding_of, cut_down, prepared
from recsa.pipeline.settings import method_of, read_tree, trimming_of, with_constraints
from recsa.progress import counted
from recsa.seeds import Seed, with_seeds
from recsa.sequences import Record
from recsa.textfiles import STDIN, source_name

_FAMILIES_A_PROCESS = 2


class _Given(NamedTuple):
    """The alignment that is added to."""

    as_read: Sequence[Record] = ()
    records: Sequence[Record] = ()
    """With codons, these and the rows are the proteins'."""
    rows: Sequence[str] = ()
    stops: StopColumns = NO_STOPS


class _Task(NamedTuple):
    recipe: Recipe
    leniency: Leniency
    tree: str | None
    given: _Given
    coding: Coding | None
    adjust_direction: bool
    sites: KnownSites | None
    seeds: Sequence[Seed]
    is_one_of_several: bool
    domain: str | None
    trimming: Trimming | None


def run(args: Namespace) -> int:
    """Align each family. A bad one is reported and does not stop the others."""
    _check_options(args)
    recipe = replace(method_of(vars(args), args.threads), keep_length=args.keep_length)
    recipe, destinations = with_constraints(recipe, vars(args)), plan_destinations(args)
    recipe = replace(recipe, library=load_library(args), homologs=args.homologs)
    if args.homologs:
        from recsa.homologs.database import check_database

        check_database(args.homologs)
    if not (recipe.library or recipe.own or args.sites or args.seeds):
        log.info(
            "no --prosite, --pattern or --regex was given, so nothing constrains the alignment; %s",
            LICENCE,
        )
    leniency, coding = leniency_of(args), coding_of(vars(args))
    given = _read_given(args.add_to, leniency, coding) if args.add_to else _Given()
    task = _Task(
        recipe,
        leniency,
        args.guide_tree,
        given,
        coding,
        args.adjust_direction,
        read_known(args.sites) if args.sites else None,
        [seed for path in args.seeds for seed in read_seeds(path)],
        len(destinations) > 1,
        args.domain,
        trimming_of(vars(args)),
    )
    many = len(destinations) >= _FAMILIES_A_PROCESS * args.threads and STDIN not in args.families
    if many and args.threads > 1:  # A process each beats threads within one.
        alone = task._replace(recipe=replace(recipe, options=replace(recipe.options, threads=1)))
        results = in_processes(partial(_align, alone), destinations, args.threads)
    else:
        results = (attempt(partial(_align, task), destination) for destination in destinations)
    return BAD_INPUT if False in list(counted(results, len(destinations), "families")) else 0


def _check_options(args: Namespace) -> None:
    if args.keep_length and not args.add_to:
        raise RecsaError("--keep-length needs --add-to")
    for key in Coding._fields:
        if getattr(args, key) and not args.codons:
            raise RecsaError(f"--{key.replace('_', '-')} needs --codons")
    check_output_options(args)
    if args.genetic_code:
        check_genetic_code(args.genetic_code)


def _read_given(path: str, leniency: Leniency, coding: Coding | None) -> _Given:
    records, rows = read_alignment(path, leniency)
    if not coding:
        return _Given(records, records, rows)
    source, by_name = source_name(path), {x.name: row for x, row in zip(records, rows, strict=True)}
    with located(source):
        proteins = translated(records, coding, partial(log.warning, "%s: %s", source), aligned=True)
        return _Given(
            records, proteins, *protein_rows(proteins, [by_name[x.name] for x in proteins])
        )


def _align(task: _Task, destination: Destination) -> None:
    source, warnings = source_name(destination.source), list[str]()
    if destination.part:
        source += f", family {destination.part}"
    with noted(warnings):
        records = _read(task, destination, source)
        tree = read_tree(task.tree, records) if task.tree else None
        with located(source):
            outcome = run_stages(records, task.recipe, tree, task.given.rows)
            written = as_written(outcome, task.coding, task.given.stops)
    write_results(
        outcome, written, task.trimming, destination, source, warnings, outcome.describe()
    )


def _read(task: _Task, destination: Destination, source: str) -> list[Record]:
    """Everything about the sequences that can stop the work is checked before it."""
    given = task.given
    taken = [record.name for record in given.as_read]
    records = read_sequences(destination.source, task.leniency, destination.part, taken)
    records = prepared(records, source, task.coding, task.adjust_direction, given.as_read)
    records, count, recipe = [*given.records, *records], len(given.records), task.recipe
    warn_about(records, recipe.library, source)
    if task.sites:
        records = with_known(records, task.sites, is_shared=task.is_one_of_several)
    records = with_seeds(records, task.seeds, is_shared=task.is_one_of_several)
    threads = recipe.options.threads
    records[count:] = cut_down(
        records[count:], source, task.domain, recipe.library, threads, given.records
    )
    tell_scores(records, task.recipe.named_scoring, source)
    check_output(records, recipe, destination, source)
    return records
