"""The ways in which people write a residue, a range of them, or a variant."""

import re
from typing import NamedTuple

from recsa.core.errors import RecsaError, quote
from recsa.core.numbers import NUMBER, parse_number, parse_stretch
from recsa.core.sequences import ALPHABET, NO_NUMBER, Number

_RESIDUE = "[A-Za-z]{3}|[A-Za-z]"
_POSITION = re.compile(f"(?:({_RESIDUE})[ -]?)?({NUMBER})(?:[.,]0)?")
_VARIANT = re.compile(f"({_RESIDUE})(-?[0-9]{{1,9}}[A-Z]??)({_RESIDUE})")
_OF_A_PROTEIN = re.compile(r"p\.\((.*)\)|p\.(.*)")
"""As the Human Genome Variation Society marks a variant."""
_NO_SUBSTITUTION = re.compile(r"[0-9].*(?:fs|del|ins|dup|ext|ter|[*=?])|^p\..*X\)?$", re.IGNORECASE)


class Position(NamedTuple):
    number: Number
    residue: str = ""
    variant: str = ""
    last: Number = NO_NUMBER
    """Of a range."""

    def as_variant(self) -> "Position":
        """H150A is read as a number with an insertion code. This is its other meaning, if any."""
        if self.variant or not self.residue or isinstance(self.number, int):
            return self
        return Position(int(self.number[:-1]), self.residue, self.number[-1])


def parse_position(text: str) -> Position:
    """
    >>> parse_position("p.Arg175His")
    Position(number=175, residue='R', variant='H', last='')
    >>> parse_position("94-96")
    Position(number=94, residue='', variant='', last=96)
    """
    if _NO_SUBSTITUTION.search(text):
        raise RecsaError(
            f"{quote(text)} is no substitution of one residue by another; give its position alone"
        )
    marked = _OF_A_PROTEIN.fullmatch(text)
    bare = marked[marked.lastindex or 0] if marked else text
    plain, variant = _POSITION.fullmatch(bare), _VARIANT.fullmatch(bare)
    if plain and not (marked and variant):
        return Position(parse_number(plain[2]), parse_residue(plain[1]) if plain[1] else "")
    if variant:
        old, number, new = variant.groups()
        return Position(parse_number(number), parse_residue(old), parse_residue(new))
    if stretch := parse_stretch(bare):
        return Position(stretch[0], last=stretch[1])
    raise RecsaError(f"{quote(text)} is not a position, such as 72, K72, R175H or 94-96")


def parse_residue(text: str) -> str:
    from Bio.Data.IUPACData import protein_letters_3to1_extended

    letter = protein_letters_3to1_extended.get(text.capitalize(), text.upper())
    if len(letter) != 1 or letter not in ALPHABET:
        raise RecsaError(f"{quote(text)} is not a residue, such as K or Lys")
    return str(letter)
