"""The files that this process is writing, for whoever has to end it without unwinding."""

import contextlib
from pathlib import Path

unfinished: set[Path] = set()


def remove_drafts() -> None:
    for path in list(unfinished):
        with contextlib.suppress(OSError):
            path.unlink()
