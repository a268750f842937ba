"""Sequences as runs, and as text like ``A12C3``."""

import re
from collections.abc import Iterable
from numbers import Integral
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.core.errors import RecsaError, quote
from recsa.core.sequences import Record
from recsa.runtime.compiled.arrays import Ints

MAX_LETTERS = 10**15

Sequence = str | Iterable[tuple[str, int]]

_RUN = re.compile(r"([A-Za-z*])([0-9]{0,16})")
_RUN_TEXT = re.compile(r"(?:[A-Za-z*][0-9]{0,16})*+")


class Runs(NamedTuple):
    """No run is empty, and neighbours differ."""

    letters: NDArray[np.uint8]
    """As they were written."""
    counts: Ints

    @property
    def length(self) -> int:
        return int(self.counts.sum())

    def record(self, name: str) -> Record:
        """One of each letter that occurs."""
        return Record(
            name, np.flatnonzero(np.bincount(self.letters)).astype(np.uint8).tobytes().decode()
        )


def encode(sequence: Sequence, name: str) -> Runs:
    if isinstance(sequence, str):
        text, counts = sequence, None
    else:
        listed = [_checked(run, name) for run in sequence]
        if sum(count for _, count in listed) > MAX_LETTERS:
            raise RecsaError(f"{name}: over {MAX_LETTERS:,} letters")
        text = "".join(letter for letter, count in listed if count)
        counts = np.array([count for _, count in listed if count], np.int64)
    letters = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
    starts = np.flatnonzero(np.diff(letters, prepend=letters[:1] + 1))
    if bad := re.search(rb"[^A-Za-z*]", letters[starts].tobytes()):
        raise RecsaError(f"{name}: {text[starts[bad.start()]]!r} is not a residue")
    if counts is None or not len(counts):
        return Runs(letters[starts], np.diff(starts, append=len(letters)))
    return Runs(letters[starts], np.add.reduceat(counts, starts))


def _checked(run: tuple[str, int], name: str) -> tuple[str, int]:
    match run:
        case (str(letter), count) if (
            len(letter) == 1 and isinstance(count, Integral) and int(count) >= 0
        ):
            return letter, int(count)
    raise RecsaError(f"{name}: {run!r} is not a letter and a count")


def parse_runs(text: str) -> list[tuple[str, int]]:
    """A letter without a count stands once. White space is ignored."""
    joined = "".join(text.split())
    if not _RUN_TEXT.fullmatch(joined):
        raise RecsaError(f"{quote(text, 60)} is not text like A12C3")
    return [(letter, int(count or 1)) for letter, count in _RUN.findall(joined)]
