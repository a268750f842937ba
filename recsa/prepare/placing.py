"""Finds where a seed's row lies in a member. A structure is rarely the exact protein: it may have
mutations, X for a modified residue, tags and missing loops.
"""

import re
from itertools import pairwise
from typing import Any, NamedTuple

from recsa.core.sequences import Span

_IDENTITY = 0.85
"""Of a row and its member where they are aligned. Engineered proteins have more."""
_ENOUGH, _FEWEST = 30, 6
"""So many equal residues must be found, or else half of the row and at least so many."""
_GAP_COST, _GAP_EXTENSION = 6, 0.01
"""In equal residues. A piece that gains less could fit by chance; a loop's length says little."""
_BASES_A_RESIDUE = 2
"""So many bases tell as much as one amino acid."""


class Fit(NamedTuple):
    positions: dict[int, int]
    """By a residue's number in the row, its position in the member. Both count from 0."""
    equal: int
    """Those residues, and the equal ones whose place is in doubt."""

    @property
    def span(self) -> Span:
        return min(self.positions.values()), max(self.positions.values()) + 1


def fits_of(row: str, member: str, *, is_nucleic: bool = False) -> list[Fit]:
    """The best, and any that is as good. None, if the row is of another protein."""
    starts = [found.start() for found in re.finditer(f"(?={re.escape(row)})", member)]
    if starts:
        return [Fit(dict(enumerate(range(at, at + len(row)))), len(row)) for at in starts]
    fits: list[Fit] = []
    while (fit := _best_fit(row, member, is_nucleic)) and (not fits or fit.equal >= fits[0].equal):
        fits = [*fits, fit] if fits and fit.equal == fits[0].equal else [fit]
        taken = set(fit.positions.values())
        member = "".join("#" if at in taken else letter for at, letter in enumerate(member))
    return fits


def _best_fit(row: str, member: str, is_nucleic: bool) -> Fit | None:
    scale, unknown = (_BASES_A_RESIDUE, "N") if is_nucleic else (1, "X")
    alignment = next(iter(_aligner(scale, unknown).align(row, member)), None) if member else None
    if alignment is None:
        return None
    pieces = [
        (int(i), int(stop), int(j - i))
        for (i, stop), (j, _) in zip(*alignment.aligned, strict=True)
    ]
    pairs = {i: i + shift for start, stop, shift in pieces for i in range(start, stop)}
    known = [i for i, j in pairs.items() if unknown not in (row[i], member[j])]
    positions = {i: pairs[i] for i in known if row[i] == member[pairs[i]]}
    equal, half = len(positions), (len(row) - row.count(unknown)) / 2
    if equal < max(_IDENTITY * len(known), min(scale * _ENOUGH, max(half, scale * _FEWEST))):
        return None

    # Beside a gap, a residue may fit the other side of it just as well.
    for (start, end, before), (first, stop, after) in pairwise(pieces):
        for run, shift in ((range(end - 1, start - 1, -1), after), (range(first, stop), before)):
            for i in run if first == end else ():
                if row[i] != member[i + shift : i + shift + 1]:
                    break
                positions.pop(i, None)
    return Fit(positions, equal) if positions else None


def _aligner(scale: int, unknown: str) -> Any:
    from Bio.Align import PairwiseAligner

    gaps = {"open_gap_score": -scale * _GAP_COST, "extend_gap_score": -_GAP_EXTENSION}
    return PairwiseAligner(mode="local", mismatch_score=-scale, wildcard=unknown, **gaps)
