"""`recsa pair`."""

from argparse import Namespace
from collections.abc import Sequence

from recsa.cli.common import motifs_of, print_result, scoring_of
from recsa.errors import RecsaError, located
from recsa.formats.fasta import format_fasta, read_fasta
from recsa.formats.pairview import format_pair_json, format_pair_text
from recsa.motifs.matches import require
from recsa.motifs.motif import Motif
from recsa.pairwise.align import align_records
from recsa.pairwise.operations import count_maxima
from recsa.pairwise.options import Options
from recsa.scoring import Scoring, check_scorable
from recsa.sequences import Record
from recsa.textfiles import source_name


def run(args: Namespace) -> None:
    if args.operations and args.format == "fasta":
        raise RecsaError("FASTA has no place for --operations; use text or json")
    motifs, scoring = motifs_of(args), scoring_of(args)
    records = _read_pair(args.sequences, motifs, scoring)
    options = Options(scoring, args.mode, args.algorithm)
    pair = align_records(records, motifs, options).alignment(0, 1)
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


def _read_pair(paths: Sequence[str], motifs: Sequence[Motif], scoring: Scoring) -> list[Record]:
    usage = "give one file with two sequences, or two files with one each"
    if len(paths) > 2:
        raise RecsaError(f"{len(paths)} files; {usage}")
    pair = []
    for path in paths:
        records = read_fasta(path)
        with located(source_name(path)):
            if len(records) * len(paths) != 2:
                raise RecsaError(f"{len(records)} sequence{'s' * (len(records) > 1)}; {usage}")
            require(motifs, records)
            for record in records:
                check_scorable(scoring, record)
        pair += records
    return pair
