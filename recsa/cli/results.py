"""Aligns one family for `recsa align` or `recsa merge`, and writes its files."""

from collections.abc import Sequence
from pathlib import Path

from recsa.cli.common import print_result
from recsa.cli.destinations import Destination
from recsa.core.errors import RecsaError, listing
from recsa.core.messages import about, noted, tell, warn
from recsa.engine.alignment.conservation import GRADES
from recsa.engine.alignment.outcome import Outcome
from recsa.engine.alignment.residues import NO_PREDICTION
from recsa.family import run_stages
from recsa.io.atomic import Content, write_files
from recsa.io.results.alignments import alignment_files, format_alignment, tree_for
from recsa.io.results.names import can_hold
from recsa.options import Settings
from recsa.prepare.family import prepare_family
from recsa.prepare.recipe import Recipe
from recsa.report.files import Results

_MOST_NAMED = 20


def align_and_write(recipe: Recipe, destination: Destination) -> Sequence[str]:
    """Gives what the family has taken from shared files."""
    warnings: list[str] = []
    with noted(warnings):
        prepared = prepare_family(destination.files or destination.source, recipe, destination.part)
        with about(prepared.source):
            _check_output(prepared.records.names, recipe.settings, destination)
        is_reported = bool(destination.products.keys() & {"report.html", "residues.tsv"})
        outcome = run_stages(prepared, recipe, is_reported=is_reported)
    results = Results(destination.name, outcome, warnings, destination.products.get("dropped.tsv"))
    if "conservation.tsv" in destination.products or outcome.has_variants:
        results.warn_about_conservation()
    kind, written = destination.format, results.trimmed
    results.warn_about_format(kind, written)

    files: dict[Path, Content] = {}
    for name, path in destination.products.items():
        if name == "tree.nwk":  # Its names must be those of the alignment.
            files[path] = tree_for(kind, written)
        else:
            is_python = name == "pymol.pml" and path.suffix == ".py"
            files[path] = results.content("pymol.py" if is_python else name)
    if destination.alignment:
        files |= alignment_files(destination.alignment, kind, written)
    write_files(files)
    with about(prepared.source):
        _tell_about(results, destination)
    if not destination.alignment:
        print_result(format_alignment(kind, written))
    return prepared.taken


def _check_output(names: Sequence[str], settings: Settings, destination: Destination) -> None:
    """Before the work."""
    kind = destination.format
    if not destination.alignment and not can_hold(kind, names):
        raise RecsaError(
            f"{kind} cannot hold these names; with -o FILE, a table of their replacements is"
            " written beside it"
        )
    writes_numbers = destination.products.keys() - {"dropped.tsv", "homologs.tsv"}
    is_renumbered = settings.first_number is not None or settings.structure
    reads_numbers = is_renumbered and (settings.sites or settings.domain or settings.constraints)
    if settings.reference_name and not (
        writes_numbers or reads_numbers or kind in ("a2m", "a3m", "stockholm")
    ):
        warn(
            f"--reference or --query changes nothing in {kind}; it is for a2m, a3m, tables and the"
            " page"
        )


def _tell_about(results: Results, destination: Destination) -> None:
    outcome, names = results.outcome, results.outcome.alignment.names
    if table := destination.products.get("columns.tsv"):
        width = len(results.whole.alignment.rows[0])
        tell(f"kept {len(results.kept_columns)} of {width} columns; {table} lists them")
    tell(outcome.describe())
    if advice := outcome.advice():
        tell(advice)
    has_sites = any(
        not x.is_seed for record in outcome.prepared.records.records.values() for x in record.known
    )
    if (has_sites or "residues.tsv" in destination.products) and outcome.residues.functional:
        differing = [names[k] for k in outcome.residues.differing()]
        count = f"{len(differing)} of {len(names)} differ at a functional site"
        tell(f"{count}: {listing(differing, _MOST_NAMED)}" if differing else count)
        if undecided := [names[k] for k in outcome.residues.undecided()]:
            tell(f"{len(undecided)} are unsure at one: {listing(undecided, _MOST_NAMED)}")
    if outcome.has_variants:
        for n in outcome.residues.variants[:_MOST_NAMED]:
            tell(_about_variant(outcome, n))
        tell(NO_PREDICTION)


def _about_variant(outcome: Outcome, n: int) -> str:
    site, names = outcome.residues.sites[n], outcome.alignment.names
    sure, unsure = ([names[k] for k in some] for some in outcome.residues.with_variant(n))
    having = f"{len(sure)} of {len(names)} have {site.variant}"
    having += f" ({listing(sure)})" * bool(sure) + f", and {len(unsure)} may" * bool(unsure)
    grade = outcome.conservation.grades[site.column]
    return f"{site.name}: conservation grade {grade} of {GRADES}; {having}"
