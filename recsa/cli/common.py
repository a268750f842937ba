"""What several commands do alike."""

import logging
import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence

from recsa.errors import RecsaError
from recsa.formats.constraints import Written
from recsa.formats.prosite import read_prosite
from recsa.motifs.library import Library, Provenance
from recsa.motifs.motif import Motif
from recsa.pairwise.options import Options
from recsa.scoring import Scoring
from recsa.sequences import Record
from recsa.textfiles import Source, source_name

log = logging.getLogger("recsa")


def motifs_of(args: Namespace) -> list[Motif]:
    return [Written(kind, text).motif() for kind, text in args.constraints]


def scoring_of(args: Namespace) -> Scoring:
    if args.match is None and args.mismatch is None:
        return Scoring.from_matrix(args.matrix or "BLOSUM62", args.gap_open, args.gap_extend)
    if args.matrix or args.match is None or args.mismatch is None:
        raise RecsaError("give either --matrix, or both --match and --mismatch")
    return Scoring.simple(args.match, args.mismatch, args.gap_open, args.gap_extend)


def options_of(args: Namespace) -> Options:
    return Options(scoring_of(args), algorithm=args.algorithm, threads=args.threads)


def load_library(path: Source) -> Library:
    library = read_prosite(path)
    log_provenance(library.provenance)
    return library


def log_provenance(source: Provenance) -> None:
    release = f" (release {source.release})" if source.release else ""
    counts = f"{source.patterns} patterns read, {source.profiles_skipped} profiles skipped"
    log.info("%s%s: %s", source.file_name, release, counts)


def warn_if_example(library: Library | None, records: Sequence[Record], path: Source) -> None:
    if library and (warning := library.warning_for(records)):
        log.warning("%s: %s", source_name(path), warning)


def print_result(pieces: Iterable[str]) -> None:
    """Write to standard output in UTF-8, whatever the locale."""
    try:
        sys.stdout.buffer.writelines(piece.encode() for piece in pieces)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise RecsaError(f"standard output cannot be written: {error.strerror}") from None
