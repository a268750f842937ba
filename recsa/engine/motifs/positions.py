"""Sets of positions as the bits of a Python integer, so one operation handles all of them.

Position p is the boundary before residue p. Stepping over a residue is a shift by one, masked
by the residues that may be stepped over.
"""

from collections.abc import Iterator
from functools import lru_cache


class Track:
    """A sequence, indexed for bit-parallel matching."""

    def __init__(self, residues: str) -> None:
        self.residues = residues.upper()
        self._reversed = self.residues[::-1].encode()
        self._masks: dict[str, int] = {}
        self.everywhere = (2 << len(residues)) - 1
        self.begins, self.ends = 1, 1 << len(residues)

    def mask(self, letters: str) -> int:
        """The positions that one of `letters` follows."""
        if letters not in self._masks:
            self._masks[letters] = int(self._reversed.translate(_marking(letters)) or b"0", 2)
        return self._masks[letters]


@lru_cache(maxsize=8192)
def _marking(letters: str) -> bytes:
    table = bytearray(b"0" * 256)
    for code in letters.encode():
        table[code] = ord("1")
    return bytes(table)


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
