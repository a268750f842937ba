"""Finds where a pattern may start in a long text, 64 positions to a machine word.

The text is cut into 64 equal pieces, and bit l of word k stands for position k of piece l. Moving
on by a residue is then an array slice, and an element of a pattern is one AND over the words.
"""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from recsa.motifs.prosite import Pattern
from recsa.sequences import ALPHABET

Words = NDArray[np.uint64]

_PIECES = 64
_CACHED_BYTES = 2**24


class Sieve:
    """A text, indexed for patterns that span at most `reach` residues."""

    def __init__(self, text: str, reach: int) -> None:
        self._rows = len(text) // _PIECES + 1
        padded = text.upper().ljust(self._rows * _PIECES + reach).encode()
        pieces = sliding_window_view(np.frombuffer(padded, np.uint8), self._rows + reach)
        table = np.ascontiguousarray(pieces[:: self._rows].T)
        bits = [np.packbits(table == ord(letter), bitorder="little") for letter in ALPHABET]
        self._letters = np.array(bits).view(np.uint64)
        self._classes: dict[str, Words] = {}
        self._everywhere = np.full(len(table), ~np.uint64(0))

    def starts(self, pattern: Pattern) -> list[int]:
        """Every start of a match, and a few more: anchors and ranges match anything here."""
        alive, pending = self._everywhere, 0
        for element in reversed(pattern.elements):
            least = 0 if element.instead else element.least
            if least < element.most:
                alive = _smeared(alive, element.most - least)
            if element.letters == ALPHABET:
                pending += least
                continue
            for _ in range(least):
                alive = alive[pending + 1 :]
                alive, pending = alive & self._class(element.letters)[: len(alive)], 0
            if not np.count_nonzero(alive):
                return []
        alive = alive[pending : pending + self._rows]
        rows = np.flatnonzero(alive)
        bits = np.flatnonzero(np.unpackbits(alive[rows].view(np.uint8), bitorder="little"))
        return (bits % _PIECES * self._rows + rows[bits // _PIECES]).tolist()

    def _class(self, letters: str) -> Words:
        words = self._classes.get(letters)
        if words is None:
            rows, is_excluded = _rows_of(letters)
            words = np.bitwise_or.reduce(self._letters.take(rows, axis=0))
            words = ~words if is_excluded else words
            if len(self._classes) * words.nbytes < _CACHED_BYTES:
                self._classes[letters] = words
        return words


@cache
def _rows_of(letters: str) -> tuple[NDArray[np.intp], bool]:
    """The letters' places in the alphabet, or those of all others if these are fewer."""
    is_excluded = 2 * len(letters) > len(ALPHABET)
    return np.flatnonzero([(x in letters) != is_excluded for x in ALPHABET]), is_excluded


def _smeared(alive: Words, distance: int) -> Words:
    """The positions that have one of `alive` at most `distance` further on."""
    covered = 1
    while covered <= distance:
        step = min(covered, distance + 1 - covered)
        alive, covered = alive[:-step] | alive[step:], covered + step
    return alive
