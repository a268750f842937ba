"""`recsa stage`: what each rule of the workflow runs.

Imports stand inside the stages, because every job pays for what it loads.
"""

import logging
from argparse import Namespace
from collections.abc import Callable

from recsa.cli.common import (
    load_library,
    log,
    log_provenance,
    motifs_of,
    options_of,
    scoring_of,
    warn_if_example,
)
from recsa.errors import located
from recsa.formats import handover
from recsa.formats.atomic import write_files
from recsa.formats.fasta import format_fasta, read_fasta, read_rows
from recsa.formats.hits import format_hits, read_hits
from recsa.sequences import Record


def run(args: Namespace) -> None:
    _STAGES[args.stage](args)


def _download(args: Namespace) -> None:
    from recsa.formats.download import download_prosite

    log_provenance(download_prosite(args.url, args.prosite, args.record))


def _library(args: Namespace) -> None:
    library = load_library(args.prosite) if args.prosite else None
    write_files({args.library: handover.format_library(library)})


def _scan(args: Namespace) -> None:
    from recsa.motifs.scan import scan

    records, library = read_fasta(args.fasta), handover.read_library(args.library)
    warn_if_example(library, records, args.fasta)
    write_files({args.hits: format_hits(scan(records, library) if library else ())})


def _pick(args: Namespace) -> None:
    from recsa.constraints.pick import pick

    records, library = _reread(args), handover.read_library(args.library)
    hits = list(read_hits(args.hits, library)) if library else []
    with located(args.fasta):
        selection = pick(records, motifs_of(args), hits)
    write_files({args.selection: handover.format_selection(selection)})
    log.info("%s: %s", args.fasta, selection.describe(len(records)))


def _pairs(args: Namespace) -> None:
    from recsa.formats.pairs import format_pairs
    from recsa.multiple.family import family_pairs

    records, selection = _reread(args), handover.read_selection(args.selection)
    options = options_of(args)
    with located(args.fasta):
        pairs = family_pairs(records, selection, options, args.strategy)
    write_files({args.pairs: format_pairs(pairs, [motif.name for motif in selection.motifs])})


def _merge(args: Namespace) -> None:
    from recsa.formats.newick import format_newick
    from recsa.formats.pairs import read_pairs
    from recsa.formats.sites import format_sites
    from recsa.multiple.family import merge_pairs
    from recsa.scoring import integer_scores

    records, selection = _reread(args), handover.read_selection(args.selection)
    scoring, names = scoring_of(args), [motif.name for motif in selection.motifs]
    pairs = read_pairs(args.pairs, records, names, integer_scores(scoring).scale)
    alignment, tree = merge_pairs(selection, pairs, scoring)
    write_files(
        {
            args.alignment: format_fasta(records, alignment.rows),
            args.sites: format_sites(alignment),
            args.tree: format_newick(tree, alignment.names),
        }
    )


def _report(args: Namespace) -> None:
    from recsa.formats.sites import read_sites
    from recsa.formats.tables import read_table
    from recsa.multiple.result import FamilyAlignment
    from recsa.report.family import family_page
    from recsa.report.summary import summarize

    records, selection = _reread(args), handover.read_selection(args.selection)
    library = handover.read_library(args.library)
    names = tuple(record.name for record in records)
    alignment = FamilyAlignment(
        names, tuple(read_rows(args.alignment)), read_sites(args.sites, names)
    )
    warning = library.warning_for(records) if library else None
    summary = summarize(args.family, alignment, selection, read_table(args.pairs), warning)
    source = library.provenance if library else None
    page = family_page(summary, records, alignment, selection, scoring_of(args), source)
    write_files({args.page: page, args.record: handover.format_json(summary._asdict())})


def _summary(args: Namespace) -> None:
    from recsa.report.summary import Summary, format_summary, index_page

    summaries = [Summary(**handover.read_json(path)) for path in args.records]
    library = handover.read_library(args.library)
    page = index_page(summaries, library.provenance if library else None)
    write_files({args.table: format_summary(summaries), args.page: page})
    for warning in sorted({summary.warning for summary in summaries} - {""}):
        log.warning("%s", warning)


def _reread(args: Namespace) -> list[Record]:
    """Read the family without repeating the notes that the scan stage gave on it."""
    log.setLevel(logging.ERROR)
    records = read_fasta(args.fasta)
    log.setLevel(logging.INFO)
    return records


_STAGES: dict[str, Callable[[Namespace], None]] = {
    "download": _download,
    "library": _library,
    "scan": _scan,
    "pick": _pick,
    "pairs": _pairs,
    "merge": _merge,
    "report": _report,
    "summary": _summary,
}
