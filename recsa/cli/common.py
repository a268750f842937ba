"""What several commands do alike."""

import logging
import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence

from recsa.errors import RecsaError
from recsa.formats.prosite import read_prosite
from recsa.formats.text import Source, source_name
from recsa.motifs.library import Library, Provenance
from recsa.motifs.motif import Motif, parse_motif
from recsa.scoring import Scoring
from recsa.sequences import Record

log = logging.getLogger("recsa")


def motifs_of(args: Namespace) -> list[Motif]:
    return [parse_motif(kind, text) for kind, text in args.constraints]


def scoring_of(args: Namespace) -> Scoring:
    return Scoring.from_matrix(args.matrix, args.gap_open, args.gap_extend)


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
