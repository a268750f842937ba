"""`recsa check`."""

from argparse import Namespace

from recsa.cli.common import print_result
from recsa.cli.flags import settings_in
from recsa.core.errors import RecsaError
from recsa.core.members import Sequences
from recsa.core.messages import about, tell
from recsa.core.textfiles import source_name
from recsa.engine.alignment.copies import copied_selection
from recsa.engine.alignment.outcome import Prepared
from recsa.engine.constraints.existing import find_intact
from recsa.family import begin, find_hits, select
from recsa.io.sequences.reading import read_alignment
from recsa.io.tables import format_table
from recsa.prepare.letters import warn_about_type
from recsa.prepare.recipe import Recipe

_HEADER = ["constraint", "status", "carriers", "together", "first_column", "last_column", "apart"]


def run(args: Namespace) -> None:
    recipe, source = Recipe(settings_in(args)), source_name(args.alignment)
    if not (recipe.library or recipe.own):
        raise RecsaError("give --prosite, --pattern or --regex: there is nothing to check for")
    records, rows = read_alignment(args.alignment, recipe.leniency)
    outcome = begin(Prepared(source, Sequences.of(records)), recipe)
    with about(source):
        if recipe.library:
            warn_about_type(records, recipe.library)
        find_hits(outcome, recipe)
        select(outcome, recipe)
    constraints = copied_selection(outcome.family, outcome.selection).constraints
    table = []
    for constraint in constraints:
        (first, stop), spans = find_intact(constraint, records, rows, (0, len(rows[0])))
        apart = " ".join(records[k].name for k in constraint.carriers if k not in spans)
        status, counts = "split" if apart else "kept", (len(constraint.carriers), len(spans))
        table.append((constraint.motif.name, status, *counts, first + 1, stop, apart))
    print_result(format_table(_HEADER, table))
    tell(f"{source}: {sum(bool(row[-1]) for row in table)} of {len(table)} motifs are split")
