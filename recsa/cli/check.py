"""`recsa check`."""

from argparse import Namespace

from recsa.alignment.copies import copied_selection
from recsa.cli.common import leniency_of, load_library, print_result
from recsa.cli.messages import log
from recsa.constraints.existing import find_intact
from recsa.errors import RecsaError, located
from recsa.family import Recipe, find_hits, select
from recsa.formats.sequences import read_alignment
from recsa.formats.tables import format_table
from recsa.pairwise.options import Options
from recsa.pipeline.notes import warn_about
from recsa.pipeline.settings import with_constraints
from recsa.scoring import default_scoring
from recsa.textfiles import source_name

_HEADER = ["constraint", "status", "carriers", "together", "first_column", "last_column", "apart"]


def run(args: Namespace) -> None:
    if args.prosite is None and not (args.libraries or args.constraints):
        raise RecsaError("give --prosite, --pattern or --regex: there is nothing to check for")
    library = load_library(args)
    recipe = with_constraints(Recipe(Options(default_scoring()), library=library), vars(args))
    source = source_name(args.alignment)
    records, rows = read_alignment(args.alignment, leniency_of(args))
    if library:
        warn_about(records, library, source)
    with located(source):
        constraints = copied_selection(
            *select(records, recipe, find_hits(records, recipe))
        ).constraints
    table = []
    for constraint in constraints:
        (first, stop), spans = find_intact(constraint, records, rows, (0, len(rows[0])))
        apart = " ".join(records[k].name for k in constraint.carriers if k not in spans)
        status, counts = "split" if apart else "kept", (len(constraint.carriers), len(spans))
        table.append((constraint.motif.name, status, *counts, first + 1, stop, apart))
    print_result(format_table(_HEADER, table))
    log.info(
        "%s: %d of %d motifs are split", source, sum(bool(row[-1]) for row in table), len(table)
    )
