"""Reads a database of proteins, a chunk at a time."""

import io
import zlib
from collections.abc import Iterator
from itertools import dropwhile, islice
from pathlib import Path
from typing import Any

from pyhmmer import easel

from recsa.core.errors import RecsaError
from recsa.core.sequences import Record, are_nucleic
from recsa.core.textfiles import Source, iter_lines, open_unpacked
from recsa.engine.homologs.constants import DATABASE_CHUNK

AMINO = easel.Alphabet.amino()

Chunk = Any
"""HMMER's `DigitalSequenceBlock`."""

_TO_RESIDUES = str.maketrans("?!", "XX", "-.~0123456789")


def chunks_of(path: Source) -> Iterator[Chunk]:
    """HMMER reads it, as that is several times quicker than our own reader. Only from a chunk that
    HMMER refuses on is the text tidied first.
    """
    done = 0
    try:
        try:
            for chunk in _chunks_in(open_unpacked(path)):
                done += 1
                yield chunk
        except ValueError:
            yield from islice(_chunks_in(_Tidied(path)), done, None)
    except RecsaError:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise RecsaError(f"{path}: cannot be read as protein FASTA: {cause}") from None


def residues_of(sequence: Any) -> str:
    """Those of one of a chunk's sequences, in which HMMER keeps dots as gaps."""
    return str(AMINO.decode(sequence.sequence).translate(_TO_RESIDUES))


def check_database(path: Source) -> None:
    """By its first chunk, before any work."""
    if Path(path).is_fifo() or Path(path).is_char_device():
        raise RecsaError(f"{path}: a database is read more than once, so it cannot be a pipe")
    records = [Record("", residues_of(x)) for x in next(chunks_of(path), ()) if len(x)]
    if not records or are_nucleic(records):
        found = "DNA or RNA" if records else "no sequence"
        raise RecsaError(f"{path}: it has {found}, and homologs are proteins")


def _chunks_in(stream: Any) -> Iterator[Chunk]:
    with stream, easel.SequenceFile(stream, "fasta", digital=True, alphabet=AMINO) as file:
        while chunk := file.read_block(residues=DATABASE_CHUNK):
            yield chunk


class _Tidied(io.RawIOBase):
    """A FASTA file in UTF-8, without comments, gaps or position numbers."""

    def __init__(self, path: Source) -> None:
        self._lines = dropwhile(lambda line: not line.startswith(">"), iter_lines(path))
        self._waiting = bytearray()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while len(self._waiting) < len(buffer) and (line := next(self._lines, None)) is not None:
            if not line.startswith((">", ";", "#")):
                line = line.translate(_TO_RESIDUES)
            self._waiting += b"\n" if line.startswith((";", "#")) else f"{line.rstrip()}\n".encode()
        size = min(len(buffer), len(self._waiting))
        memoryview(buffer).cast("B")[:size] = self._waiting[:size]
        del self._waiting[:size]
        return size
