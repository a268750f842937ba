"""`recsa align`."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from recsa.alignment.pymol import pymol_script
from recsa.cli.common import leniency_of, load_library, print_result
from recsa.cli.destinations import Destination, plan_destinations
from recsa.cli.families import attempt, in_processes
from recsa.cli.main import BAD_INPUT
from recsa.cli.messages import log
from recsa.errors import RecsaError, located
from recsa.family import Recipe, run_stages
from recsa.formats.alignments import format_alignment
from recsa.formats.atomic import Content, write_files
from recsa.formats.codon_rows import StopColumns, protein_rows
from recsa.formats.codons import Coding, check_genetic_code, translated
from recsa.formats.known import read_known
from recsa.formats.measures import format_dropped
from recsa.formats.names import can_hold
from recsa.formats.sequences import Leniency, read_alignment, read_sequences
from recsa.formats.trimming import Trimming, format_kept_columns, sure_columns, trimmed
from recsa.formats.written import NO_STOPS, Written, as_written
from recsa.known import KnownSites, with_known
from recsa.motifs.library import LICENCE
from recsa.naming import find_reference
from recsa.pipeline.notes import (
    noted,
    tell_scores,
    warn_about,
    warn_about_alignment,
    warn_about_dropped,
)
from recsa.pipeline.products import (
    alignment_files,
    product,
    tell_who_differs,
    tree_for,
    warn_about_format,
    warn_about_stops,
    warn_about_trimmed,
)
from recsa.pipeline.reading import coding_of, cut_down, prepared
from recsa.pipeline.settings import method_of, read_tree, trimming_of, with_constraints
from recsa.progress import counted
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
    is_one_of_several: bool
    domain: str | None
    trimming: Trimming | None


def run(args: Namespace) -> int:
    """Align each family. A bad one is reported and does not stop the others."""
    _check_options(args)
    recipe = replace(method_of(vars(args), args.threads), keep_length=args.keep_length)
    recipe, destinations = with_constraints(recipe, vars(args)), plan_destinations(args)
    if args.prosite is not None:
        recipe = replace(recipe, library=load_library(args))
    elif not recipe.own and not args.sites:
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
    if args.query and args.reference and args.query != args.reference:
        raise RecsaError("--query is the older name of --reference; give one of them")
    if args.write_pymol and not (args.reference or args.query):
        raise RecsaError("--pymol needs --reference")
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
            warn_about_alignment(outcome.alignment, source)
            written = as_written(outcome, task.coding, task.given.stops)
            warn_about_stops(written, source)
            written, files = _shortened(written, task, destination, source)
        warn_about_format(destination.format, written, source)
    for kind, path in destination.products.items():
        if kind == "tree":
            files[path] = tree_for(destination.format, written)
        elif kind == "pymol" and path.suffix == ".py":
            files[path] = pymol_script(outcome.answered, as_python=True)
        else:
            files[path] = product(kind, destination.name, outcome, written, warnings)
    if destination.alignment:
        files |= alignment_files(destination.alignment, destination.format, written)
    write_files(files)
    log.info("%s: %s", source, outcome.describe())
    if "residues" in destination.products or any(record.known for record in records):
        tell_who_differs(outcome, source)
    if not destination.alignment:
        print_result(format_alignment(destination.format, written))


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
    threads = recipe.options.threads
    records[count:] = cut_down(
        records[count:], source, task.domain, recipe.library, threads, given.records
    )
    with located(source):
        find_reference(recipe.reference, records)
    tell_scores(records, task.recipe.named_scoring, source)
    if not destination.alignment and not can_hold(destination.format, [x.name for x in records]):
        raise RecsaError(
            f"{source}: {destination.format} cannot hold these names; with -o FILE, a table of"
            " their replacements is written beside it"
        )
    is_used = (
        destination.products
        or destination.columns
        or destination.format in ("a2m", "a3m", "stockholm")
    )
    if recipe.reference and not is_used:
        log.warning(
            "--reference or --query changes nothing in %s; it is for a2m, a3m, tables and the page",
            destination.format,
        )
    return records


def _shortened(
    written: Written, task: _Task, destination: Destination, source: str
) -> tuple[Written, dict[Path, Content]]:
    """The alignment as trimming leaves it, and the tables of what it has lost or kept."""
    files: dict[Path, Content] = {}
    if destination.dropped:
        warn_about_dropped(written.alignment, source, destination.dropped)
        files[destination.dropped] = format_dropped(written.alignment)
    if destination.columns and task.trimming:
        columns = sure_columns(written, task.trimming)
        files[destination.columns] = format_kept_columns(written, columns)
        width, written = len(written.alignment.rows[0]), trimmed(written, columns)
        warn_about_trimmed(written, source)
        log.info(
            "%s: kept %d of %d columns; %s lists them",
            source,
            len(columns),
            width,
            destination.columns,
        )
    return written, files
