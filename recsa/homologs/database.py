"""Reads a database of proteins, a chunk at a time."""

import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

from pyhmmer import easel

from recsa.errors import RecsaError
from recsa.homologs.constants import DATABASE_CHUNK
from recsa.sequences import Record, are_nucleic
from recsa.textfiles import Source, open_unpacked

AMINO = easel.Alphabet.amino()

Block = Any
"""HMMER's `DigitalSequenceBlock`."""

_NO_RESIDUES = str.maketrans("", "", "-~")


def blocks_of(path: Source) -> Iterator[Block]:
    """HMMER reads it, as that is several times quicker than our own reader."""
    try:
        with ExitStack() as stack:
            stream = stack.enter_context(open_unpacked(path))
            file = easel.SequenceFile(stream, "fasta", digital=True, alphabet=AMINO)
            stack.enter_context(file)
            while block := file.read_block(residues=DATABASE_CHUNK):
                yield block
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise RecsaError(f"{path}: cannot be read as protein FASTA: {cause}") from None


def residues_of(sequence: Any) -> str:
    """Those of one of a block's sequences."""
    return str(sequence.textize().sequence.translate(_NO_RESIDUES))


def check_database(path: Source) -> None:
    """By its first chunk, before any work."""
    records = [Record("", residues_of(x)) for x in next(blocks_of(path), ()) if len(x)]
    if not records or are_nucleic(records):
        found = "DNA or RNA" if records else "no sequence"
        raise RecsaError(f"{path}: it has {found}, and homologs are proteins")
