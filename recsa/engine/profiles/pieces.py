"""Joins the pieces in which a search finds one copy of a domain."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from recsa.core.sequences import Span, overlap

PIECE_BY_CHANCE = 1e-3
"""How seldom a further piece of a protein's domain may score as well by chance."""
_MOST_OVERLAP = 0.6
"""Two pieces of one copy run on into the insertion between them, but share no more than this of
their positions. Two copies share nearly all."""


class Piece(NamedTuple):
    residues: Span
    positions: Span
    """In the domain."""
    score: float

    @staticmethod
    def of(domain: Any) -> "Piece":
        """From one of HMMER's."""
        x = domain.alignment
        return Piece((x.target_from - 1, x.target_to), (x.hmm_from - 1, x.hmm_to), domain.score)


def copies_of(pieces: Iterable[Piece]) -> list[Piece]:
    """A piece that goes on where the one before stopped is the same copy, after an insertion."""
    copies: list[Piece] = []
    for piece in sorted(pieces):
        (start, end), (first, stop) = piece.residues, piece.positions
        if copies:
            last = copies[-1]
            span_of_both = stop - last.positions[0]
            goes_on = first > last.positions[0] and stop > last.positions[1]
            if goes_on and overlap(last.positions, piece.positions) <= _MOST_OVERLAP * span_of_both:
                start, first = last.residues[0], last.positions[0]
                piece = Piece((start, end), (first, stop), copies.pop().score + piece.score)
        copies.append(piece)
    return copies
