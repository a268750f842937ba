"""The syntax tree that PROSITE patterns and regular expressions are both parsed into."""

from dataclasses import dataclass
from enum import Enum
from functools import lru_cache

from recsa.core.sequences import ALPHABET

MAX_STATES = 5_000
"""The most residues a motif may spell out once its repeats are expanded."""


@dataclass(frozen=True)
class Letters:
    """One residue out of `letters`."""

    letters: str


class Anchor(Enum):
    """An end of the sequence."""

    BEGIN = "^"
    END = "$"


@dataclass(frozen=True)
class Concatenation:
    parts: tuple["Expression", ...]


@dataclass(frozen=True)
class Alternation:
    parts: tuple["Expression", ...]


@dataclass(frozen=True)
class Repeat:
    body: "Expression"
    least: int
    most: int | None
    """None for no upper bound."""

    @property
    def copies(self) -> int:
        """How often the automaton spells the body out."""
        return max(self.least, 1) if self.most is None else self.most


Expression = Letters | Anchor | Concatenation | Alternation | Repeat


@dataclass(frozen=True)
class Graph:
    """An automaton as the user gave it. It starts in state 0; an edge without letters is empty."""

    edges: tuple[tuple[int, str, int], ...]
    finals: frozenset[int]


def letter_class(listed: str, *, negated: bool = False) -> str:
    """The listed letters, or all others, in alphabet order."""
    return "".join(letter for letter in ALPHABET if (letter in listed) != negated)


def expanded_size(expression: Expression) -> int:
    """The number of leaves once repeats are written out, found without writing them out."""
    match expression:
        case Concatenation(parts) | Alternation(parts):
            return max(sum(map(expanded_size, parts)), 1)
        case Repeat():
            return max(expression.copies * expanded_size(expression.body), 1)
        case _:
            return 1


@lru_cache(maxsize=8192)
def letter_bits(letters: str) -> int:
    """A bit for each letter, by its place in the alphabet."""
    return sum(1 << ALPHABET.index(letter) for letter in letters)
