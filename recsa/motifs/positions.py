"""Sets of positions as the bits of a Python integer, so one operation handles all of them.

Position p is the boundary before residue p. Stepping over a residue is a shift by one, masked
by the residues that may be stepped over.
"""

from collections.abc import Iterator
from functools import cache

from recsa.sequences import ALPHABET

SEPARATOR = " "


class Track:
    """One sequence, or several joined by `SEPARATOR`, indexed for bit-parallel matching."""

    def __init__(self, residues: str) -> None:
        self.residues = residues.upper()
        self._reversed = self.residues[::-1].encode()
        self._masks: dict[str, int] = {}
        self.everywhere = (2 << len(residues)) - 1
        separators = self.mask(SEPARATOR) if SEPARATOR in residues else 0
        self.begins = separators << 1 | 1
        self.ends = separators | 1 << len(residues)

    def mask(self, letters: str) -> int:
        """The positions that one of `letters` follows."""
        if letters not in self._masks:
            self._masks[letters] = self._compute_mask(letters)
        return self._masks[letters]

    def _compute_mask(self, letters: str) -> int:
        if len(letters) == 1:
            return int(self._reversed.translate(_marking(letters)) or b"0", 2)
        most = 2 * len(letters) > len(ALPHABET)
        mask = self.everywhere ^ self.ends if most else 0
        for letter in set(ALPHABET).difference(letters) if most else letters:
            mask ^= self.mask(letter)
        return mask


@cache
def _marking(letter: str) -> bytes:
    return bytes(b"01"[code == ord(letter)] for code in range(256))


def members(positions: int) -> Iterator[int]:
    """The set bits, in ascending order."""
    digits = f"{positions:b}"
    index = digits.rfind("1")
    while index >= 0:
        yield len(digits) - 1 - index
        index = digits.rfind("1", 0, index)


def from_lowest(positions: int) -> int:
    """Every position at or after the lowest of these."""
    return -(positions & -positions)
