"""The checksums that a run records of its input."""

import hashlib
from collections.abc import Sequence
from pathlib import Path


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def sha256_of_files(paths: Sequence[Path]) -> str:
    """That of one file; of several, that of their checksums."""
    checksums = list(map(sha256_of, paths))
    if len(checksums) == 1:
        return checksums[0]
    return hashlib.sha256(" ".join(checksums).encode()).hexdigest()
