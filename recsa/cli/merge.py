"""`recsa merge`."""

from argparse import Namespace

from recsa.cli.common import leniency_of
from recsa.cli.destinations import destination_of_merged
from recsa.cli.results import check_output, check_output_options, write_results
from recsa.errors import RecsaError, located
from recsa.family import merge_alignments
from recsa.formats.sequences import read_alignment
from recsa.formats.written import as_written
from recsa.pipeline.notes import noted, tell_scores, warn_about
from recsa.pipeline.settings import method_of, trimming_of
from recsa.sequences import Record
from recsa.textfiles import source_name


def run(args: Namespace) -> None:
    if len(args.alignments) < 2:
        raise RecsaError("give two alignments or more")
    check_output_options(args)
    recipe = method_of(vars(args) | {"strategy": "fast"}, args.threads)
    destination = destination_of_merged(args)
    source = " and ".join(map(source_name, args.alignments))
    records, alignments, warnings = list[Record](), [], list[str]()
    with noted(warnings):
        for path in args.alignments:
            more, rows = read_alignment(
                path, leniency_of(args), [record.name for record in records]
            )
            records += more
            alignments += [rows] if rows else []
        warn_about(records, None, source)
        tell_scores(records, recipe.named_scoring, source)
        check_output(records, recipe, destination, source)
        with located(source):
            outcome = merge_alignments(records, alignments, recipe)
    summary = f"merged {len(records)} sequences in {len(outcome.alignment.rows[0])} columns"
    write_results(
        outcome,
        as_written(outcome, None),
        trimming_of(vars(args)),
        destination,
        source,
        warnings,
        summary,
    )
