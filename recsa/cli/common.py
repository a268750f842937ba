"""What several commands do alike."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from recsa.errors import OutputError, RecsaError
from recsa.formats.libraries import read_library
from recsa.formats.prosite import log_library
from recsa.formats.sequences import Leniency
from recsa.motifs.library import Library
from recsa.textfiles import Source


def leniency_of(args: Namespace) -> Leniency:
    return Leniency(args.empty_records, args.duplicate_names)


def load_library(args: Namespace) -> Library | None:
    paths = [*([] if args.prosite is None else [args.prosite]), *args.libraries]
    if not paths:
        return None
    library = read_library(*paths, profiles=args.profiles)
    log_library(library)
    return library


def refuse_overwriting(outputs: Iterable[Path], inputs: Iterable[Source | None]) -> None:
    read = {Path(path).resolve() for path in inputs if path}
    for path in outputs:
        if path.is_file() and path.resolve() in read:
            raise RecsaError(f"{path}: this is an input and would be overwritten")


def print_result(pieces: Iterable[str]) -> None:
    """Write to standard output in UTF-8, whatever the locale."""
    try:
        sys.stdout.buffer.writelines(piece.encode() for piece in pieces)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"standard output cannot be written: {error.strerror}") from None
