"""Keeps vectors on disk, in a checksummed file for each sequence and model."""

import contextlib
import hashlib
import math
import os
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.runtime.caches import keep

Halves = NDArray[np.float16]

_SHELVES = 256
"""Files lie in so many folders, each with its share of the limit. So a write looks at only one."""
_CHECKSUM_BYTES = 4


class DamagedError(Exception):
    """A file is not as it was written."""


class Store(NamedTuple):
    folder: Path
    most_bytes: float = math.inf

    def read(self, model: str, sequence: str) -> Halves | None:
        path = self._path(model, sequence)
        try:
            content = path.read_bytes()
        except OSError:
            return None
        numbers, checksum = content[:-_CHECKSUM_BYTES], content[-_CHECKSUM_BYTES:]
        if checksum != _checksum(path, numbers):
            raise DamagedError
        with contextlib.suppress(OSError):
            os.utime(path)  # What has been unused the longest goes first.
        return np.frombuffer(numbers, "<f2").reshape(len(sequence), -1)

    def write(self, model: str, sequence: str, vectors: Halves) -> None:
        path, numbers = self._path(model, sequence), vectors.astype("<f2").tobytes()
        keep(path, numbers + _checksum(path, numbers))
        if self.most_bytes < math.inf:
            with contextlib.suppress(OSError):  # Another process may be clearing it too.
                self._make_room(path.parent)

    def _path(self, model: str, sequence: str) -> Path:
        digest = hashlib.sha256(f"{model} {sequence}".encode()).digest()
        return self.folder / f"{digest[0] % _SHELVES:02x}" / digest[1:17].hex()

    def _make_room(self, shelf: Path) -> None:
        files = [(path.stat(), path) for path in shelf.iterdir() if path.is_file()]
        room = self.most_bytes / _SHELVES
        for facts, path in sorted(files, key=lambda x: -x[0].st_mtime_ns):
            room -= facts.st_size
            if room < 0:
                path.unlink()


def _checksum(path: Path, numbers: bytes) -> bytes:
    """With the file's name, so that another sequence's file does not pass."""
    return zlib.crc32(numbers, zlib.crc32(path.name.encode())).to_bytes(_CHECKSUM_BYTES)
