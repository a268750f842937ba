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
from recsa.formats.written import spelled_row
from recsa.motifs.motif import Motif
from recsa.pairwise.align import align_records
from recsa.pairwise.operations import count_maxima
from recsa.pairwise.options import Options
from recsa.pairwise.results import PairAlignment
from recsa.pipeline.notes import warn_about
from recsa.pipeline.scores import scoring_of
from recsa.scoring import Scoring, check_scorable, is_for_proteins
from recsa.sequences import Record
from recsa.textfiles import source_name


def run(args: Namespace) -> None:
    if args.operations and args.format == "fasta":
        raise RecsaError("FASTA has no place for --operations; use text or json")
    motifs = [ConstraintText(kind, text).motif() for kind, text in args.constraints]
    scoring = scoring_of(vars(args))
    records = _read_pair(args, motifs, scoring)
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


def _read_pair(args: Namespace, motifs: Sequence[Motif], scoring: Scoring) -> list[Record]:
    paths = args.sequences
    usage = "give one file with two sequences, or two files with one each"
    if len(paths) > 2:
        raise RecsaError(f"{len(paths)} files; {usage}")
    pair = []
    for path in paths:
        records = read_sequences(path, leniency_of(args))
        if is_for_proteins(scoring) and args.match is None:
            warn_about(records, None, source_name(path))
        with located(source_name(path)):
            if len(records) * len(paths) != 2:
                raise RecsaError(f"{len(records)} sequence{'s' * (len(records) > 1)}; {usage}")
            bind_own(find_distinct(records), motifs, Criteria(), hint=False)
            for record in records:
                check_scorable(scoring, record)
        pair += records
    return pair
