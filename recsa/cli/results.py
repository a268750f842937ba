"""What `recsa align` and `recsa merge` write of a family."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from recsa.alignment.pymol import pymol_script
from recsa.cli.common import print_result
from recsa.cli.destinations import Destination
from recsa.cli.messages import log
from recsa.errors import RecsaError, located
from recsa.family import Outcome, Recipe
from recsa.formats.alignments import format_alignment
from recsa.formats.atomic import Content, write_files
from recsa.formats.homologs import format_homologs
from recsa.formats.measures import format_dropped
from recsa.formats.names import can_hold
from recsa.formats.trimming import Trimming, format_kept_columns, sure_columns, trimmed
from recsa.formats.written import Written
from recsa.naming import find_reference
from recsa.pipeline.notes import noted, warn_about_alignment, warn_about_dropped
from recsa.pipeline.products import (
    alignment_files,
    product,
    tell_who_differs,
    tree_for,
    warn_about_format,
    warn_about_stops,
    warn_about_trimmed,
)
from recsa.sequences import Record


def check_output_options(args: Namespace) -> None:
    if args.query and args.reference and args.query != args.reference:
        raise RecsaError("--query is the older name of --reference; give one of them")
    if args.write_pymol and not (args.reference or args.query):
        raise RecsaError("--pymol needs --reference")


def check_output(
    records: Sequence[Record], recipe: Recipe, destination: Destination, source: str
) -> None:
    """Before the work."""
    with located(source):
        find_reference(recipe.reference, records)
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


def write_results(
    outcome: Outcome,
    written: Written,
    trimming: Trimming | None,
    destination: Destination,
    source: str,
    warnings: list[str],
    summary: str,
) -> None:
    """The page shows the `warnings` so far."""
    with noted(warnings), located(source):
        warn_about_alignment(outcome.alignment, source)
        warn_about_stops(written, source)
        written, files = _shortened(written, trimming, destination, source)
        warn_about_format(destination.format, written, source)
    for kind, path in destination.products.items():
        if kind == "tree":
            files[path] = tree_for(destination.format, written)
        elif kind == "pymol" and path.suffix == ".py":
            files[path] = pymol_script(outcome.answered, as_python=True)
        else:
            files[path] = product(kind, destination.name, outcome, written, warnings)
    if destination.homologs:
        files[destination.homologs] = format_homologs(outcome.homologs, outcome.family.everyone)
    if destination.alignment:
        files |= alignment_files(destination.alignment, destination.format, written)
    write_files(files)
    log.info("%s: %s", source, summary)
    known = (x for record in outcome.family.everyone for x in record.known)
    if "residues" in destination.products or any(not x.is_seed for x in known):
        tell_who_differs(outcome, source)
    if not destination.alignment:
        print_result(format_alignment(destination.format, written))


def _shortened(
    written: Written, trimming: Trimming | None, destination: Destination, source: str
) -> tuple[Written, dict[Path, Content]]:
    """The alignment as trimming leaves it, and the tables of what it has lost or kept."""
    files: dict[Path, Content] = {}
    if destination.dropped:
        warn_about_dropped(written.alignment, source, destination.dropped)
        files[destination.dropped] = format_dropped(written.alignment)
    if destination.columns and trimming:
        columns = sure_columns(written, trimming)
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
