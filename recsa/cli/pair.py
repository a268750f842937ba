"""`recsa pair`."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace

from recsa.cli.common import print_result
from recsa.cli.flags import settings_in
from recsa.core.errors import RecsaError, located
from recsa.core.messages import about, warn
from recsa.core.rows import spelled_row
from recsa.core.scoring import check_scorable, suited_to
from recsa.core.sequences import Record
from recsa.core.textfiles import source_name
from recsa.engine.constraints.criteria import Criteria
from recsa.engine.constraints.own import bind_own, find_distinct
from recsa.engine.motifs.motif import Motif
from recsa.engine.pairwise.align import align_records
from recsa.engine.pairwise.operations import count_maxima
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.results import PairAlignment
from recsa.io.knowledge.constraints import read_motif
from recsa.io.results.pairview import format_pair_json, format_pair_text
from recsa.io.sequences.fasta import format_fasta
from recsa.io.sequences.reading import Leniency, read_sequences
from recsa.prepare.letters import warn_about_type
from recsa.prepare.scores import names_scores, scoring_of, tell_scores
from recsa.prepare.strands import on_the_other_strand


def run(args: Namespace) -> None:
    if args.operations and args.format == "fasta":
        raise RecsaError("FASTA has no place for --operations; use text or json")
    settings = settings_in(args)
    motifs = [read_motif(*written) for written in settings.constraints]
    scoring = scoring_of(settings)
    files = _read_pair(args.sequences, Leniency.of(settings), motifs)
    records = [record for _, record in files]
    scoring = scoring if names_scores(settings) else suited_to(records, scoring)
    for source, record in files:
        with located(source):
            check_scorable(scoring, [record])
    with about(" and ".join(dict.fromkeys(source for source, _ in files))):
        warn_about_type(records, None)
        tell_scores(records, settings, scoring)
        if on_the_other_strand(records):
            warn("the two are on different strands; 'recsa align --adjust-direction' turns one")
    options = Options(scoring, args.mode, settings.algorithm)
    pair = align_records(records, motifs, options).alignment(0, 1)
    pair = replace(pair, rows=(_as_read(pair, 0, records[0]), _as_read(pair, 1, records[1])))
    if args.format == "fasta":
        print_result(format_fasta(records, pair.rows))
        return
    free_score = align_records(records, [], options).score(0) if motifs else pair.score
    counts = {
        label: count_maxima(records, motifs, settings.algorithm, label == "pruned")
        for label in (("pruned", "unpruned") if args.operations else ())
    }
    shown = pair, [record.name for record in records], motifs, free_score, counts
    print_result([format_pair_json(*shown)] if args.format == "json" else format_pair_text(*shown))


def _as_read(pair: PairAlignment, side: int, record: Record) -> str:
    letters = record.spelling or record.residues
    return spelled_row(pair.rows[side], letters[slice(*pair.extent[side])])


def _read_pair(
    paths: Sequence[str], leniency: Leniency, motifs: Sequence[Motif]
) -> list[tuple[str, Record]]:
    """Each with its file."""
    usage = "give one file with two sequences, or two files with one each"
    if len(paths) > 2:
        raise RecsaError(f"{len(paths)} files; {usage}")
    pair = []
    for path in paths:
        records = read_sequences(path, leniency)
        with located(source_name(path)):
            if len(records) * len(paths) != 2:
                raise RecsaError(f"{len(records)} sequence{'s' * (len(records) > 1)}; {usage}")
            bind_own(find_distinct(records), motifs, Criteria(), hint=False)
        pair += [(source_name(path), record) for record in records]
    return pair
