"""Where compiled kernels and parsed libraries are kept between runs."""

import contextlib
import os
import tempfile
from pathlib import Path


def cache_folder() -> Path:
    if chosen := os.environ.get("RECSA_CACHE_DIR"):
        return Path(chosen)
    return home_folder("recsa") or spare_folder()


def home_folder(program: str) -> Path | None:
    """A program's usual cache, if that can be written."""
    with contextlib.suppress(OSError, RuntimeError):  # RuntimeError: the user has no home.
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / program
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return None


def spare_folder() -> Path:
    """For a read-only home. Entries are code, so a folder that others could have filled is
    refused.
    """
    spare = Path(tempfile.gettempdir()) / f"recsa-cache-{os.getuid()}"
    spare.mkdir(mode=0o700, exist_ok=True)
    if (found := spare.lstat()).st_uid != os.getuid() or found.st_mode & 0o077:
        raise PermissionError(spare)
    return spare


def keep(path: Path, content: bytes) -> None:
    """Several processes may write one entry at once. If none can, that costs only time."""
    with contextlib.suppress(OSError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            partial = Path(scratch) / path.name
            partial.write_bytes(content)
            partial.replace(path)
