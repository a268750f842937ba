"""The public `Motif` class."""

from dataclasses import dataclass, field

from recsa.errors import located, quote
from recsa.motifs.automaton import Automaton
from recsa.motifs.glushkov import build_automaton
from recsa.motifs.prosite import Pattern, parse_pattern
from recsa.motifs.regex import parse_regex


@dataclass(frozen=True)
class Motif:
    """A regular language over residues. Build one with `from_prosite` or `from_regex`.

    `name` is what messages and tables call it: its `text`, unless another is given.

    >>> Motif.from_prosite("[AG]-x(4)-G-K-[ST]", name="P-loop")
    Motif(name='P-loop', text='[AG]-x(4)-G-K-[ST]')
    """

    name: str
    text: str
    automaton: Automaton = field(repr=False, compare=False)
    pattern: Pattern | None = field(repr=False)
    """The elements of a PROSITE pattern; None for a regular expression."""

    @staticmethod
    def from_prosite(pattern: str, *, name: str | None = None) -> "Motif":
        """Read PROSITE syntax. Raises `PatternError`, with the position, if it is wrong."""
        parsed, text = parse_pattern(pattern), "".join(pattern.split())
        with located(f"pattern {quote(pattern)}"):
            return Motif(name or text, text, build_automaton(parsed.expression()), parsed)

    @staticmethod
    def from_regex(regex: str, *, name: str | None = None) -> "Motif":
        """Read a regular expression. Raises `PatternError`, with the position, if it is wrong."""
        expression = parse_regex(regex)
        with located(f"regex {quote(regex)}"):
            return Motif(name or regex, regex, build_automaton(expression), None)
