"""`recsa pair`."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace

from recsa.cli.common import leniency_of, print_result
from recsa.constraints.criteria import Criteria
from recsa.constraints.own import bind_own, find_distinct
from recsa.errors import RecsaError, located
from recsa.formats.constraints import ConstraintText
from recsa.formats.fasta import format_fasta
from recsa.formats.pairview import format_pair_json, format_pair_text
from recsa.formats.sequences import read_sequences
from recsa.motifs.motif import Motif
from recsa.pairwise.align import align_records
from recsa.pairwise.operations import count_maxima
from recsa.pairwise.options import Options
from recsa.pairwise.results import PairAlignment
from recsa.pipeline.notes import log, tell_scores, warn_about
from recsa.pipeline.scores import names_scores, scoring_of
from recsa.rows import spelled_row
from recsa.scoring import check_scorable, suited_to
from recsa.sequences import Record
from recsa.strands import on_the_other_strand
from recsa.textfiles import source_name


def run(args: Namespace) -> None:
    if args.operations and args.format == "fasta":
        raise RecsaError("FASTA has no place for --operations; use text or json")
    motifs = [ConstraintText(kind, text).motif() for kind, text in args.constraints]
    scoring = scoring_of(vars(args))
    files = _read_pair(args, motifs)
    records = [record for _, record in files]
    named = scoring if names_scores(vars(args)) else None
    scoring = named or suited_to(records, scoring)
    for source, record in files:
        with located(source):
            check_scorable(scoring, record)
    both = " and ".join(dict.fromkeys(source for source, _ in files))
    warn_about(records, None, both)
    tell_scores(records, named, both)
    if on_the_other_strand(records):
        log.warning(
            "%s: the two are on different strands; 'recsa align --adjust-direction' turns one", both
        )
    options = Options(scoring, args.mode, args.algorithm)
    pair = align_records(records, motifs, options).alignment(0, 1)
    pair = replace(pair, rows=(_as_read(pair, 0, records[0]), _as_read(pair, 1, records[1])))
    if args.format == "fasta":
        print_result(format_fasta(records, pair.rows))
        return
    free_score = align_records(records, [], options).score(0) if motifs else pair.score
    counts = {
        label: count_maxima(records, motifs, args.algorithm, label == "pruned")
        for label in (("pruned", "unpruned") if args.operations else ())
    }
    shown = pair, [record.name for record in records], motifs, free_score, counts
    print_result([format_pair_json(*shown)] if args.format == "json" else format_pair_text(*shown))


def _as_read(pair: PairAlignment, side: int, record: Record) -> str:
    letters = record.spelling or record.residues
    return spelled_row(pair.rows[side], letters[slice(*pair.extent[side])])


def _read_pair(args: Namespace, motifs: Sequence[Motif]) -> list[tuple[str, Record]]:
    """Each with its file."""
    paths = args.sequences
    usage = "give one file with two sequences, or two files with one each"
    if len(paths) > 2:
        raise RecsaError(f"{len(paths)} files; {usage}")
    pair = []
    for path in paths:
        records = read_sequences(path, leniency_of(args))
        with located(source_name(path)):
            if len(records) * len(paths) != 2:
                raise RecsaError(f"{len(records)} sequence{'s' * (len(records) > 1)}; {usage}")
            bind_own(find_distinct(records), motifs, Criteria(), hint=False)
        pair += [(source_name(path), record) for record in records]
    return pair
