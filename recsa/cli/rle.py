"""`recsa rle`."""

import os
import re
from argparse import Namespace
from collections.abc import Iterator

from recsa import runlength
from recsa.cli.common import print_result
from recsa.core.errors import RecsaError, located
from recsa.core.scoring import Scoring
from recsa.core.textfiles import STDIN, read_lines, source_name
from recsa.io.sequences.reading import read_sequences
from recsa.io.tables import format_number, format_table
from recsa.options import Settings
from recsa.prepare.scores import scoring_of
from recsa.runlength.encoding import Sequence, parse_runs
from recsa.runlength.functions import search_ranges

_COUNTED = re.compile(r"[A-Za-z*][0-9]")


def run(args: Namespace) -> None:
    sequences = [sequence for argument in args.sequences for sequence in _read(argument)]
    if len(sequences) != 2:
        raise RecsaError(
            f"{' and '.join(args.sequences)}: two sequences are needed, not {len(sequences)}"
        )
    (a, b), scoring = sequences, _scoring(args)
    gap_costs = dict(args.letter_gaps)
    if (args.within is None) == (args.problem == "search"):
        raise RecsaError("--within goes with search, and search needs it")
    if args.mode == "local" and args.problem in ("distance", "search"):
        raise RecsaError(f"{args.problem} has no local mode")
    if args.problem == "search":
        ranges = list(search_ranges(a, b, args.within, scoring, gap_costs))
        print_result(format_table(("first_end", "last_end"), ((x[0], x[-1]) for x in ranges)))
    elif args.problem == "align":
        print_result(_format(runlength.align(a, b, scoring, args.mode, gap_costs=gap_costs)))
    else:
        best = runlength.score(a, b, scoring, args.mode, gap_costs=gap_costs)
        print_result([format_number(best if args.problem == "score" else 0 - best) + "\n"])


def _scoring(args: Namespace) -> Scoring:
    match, mismatch = args.match, args.mismatch
    if not args.matrix:
        match = int(args.problem in ("score", "align")) if match is None else match
        mismatch = -1 if mismatch is None else mismatch
    extend = args.gap_open if args.gap_extend is None else args.gap_extend
    gaps = {"gap_open": args.gap_open, "gap_extend": extend}
    return scoring_of(Settings(matrix=args.matrix, match=match, mismatch=mismatch, **gaps))


def _read(argument: str) -> list[Sequence]:
    """Text like A12C3, or a file of FASTA whose sequences may be such text too."""
    if argument != STDIN and not os.path.exists(argument):  # noqa: PTH110  Path refuses long text.
        try:
            return [parse_runs(argument)]
        except RecsaError as error:
            raise RecsaError(f"{error}, and there is no such file") from None
    lines = [line.strip() for line in read_lines(argument) if line.strip()]
    has_counts = any(_COUNTED.search(line) for line in lines if not line.startswith(">"))
    if argument != STDIN and not (has_counts and (lines[0].startswith(">") or len(lines) <= 2)):
        return [record.residues for record in read_sequences(argument)]
    is_fasta = bool(lines) and lines[0].startswith(">")
    bodies = re.split(r"^>.*$", "\n".join(lines), flags=re.MULTILINE)[1:] if is_fasta else lines
    with located(source_name(argument)):
        return [parse_runs(body) for body in bodies]


def _format(alignment: runlength.RunAlignment) -> Iterator[str]:
    """Each run of equal columns as a letter and its count, the two rows one above the other."""
    yield f"score: {format_number(alignment.score)}\n"
    for side, (start, end) in enumerate(alignment.extent):
        runs = " ".join(f"{column[side]}{column[2]}" for column in alignment.columns)
        yield f"{'ab'[side]}: {runs} ({f'{start + 1}-{end}' if start < end else 'nothing'})\n"
