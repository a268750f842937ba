"""What several commands do alike."""

import sys
from collections.abc import Iterable
from pathlib import Path

from recsa.core.errors import OutputError, RecsaError
from recsa.core.textfiles import Source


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
