"""The public `Motif` class."""

from dataclasses import dataclass, field

from recsa.errors import located, quote
from recsa.motifs.automaton import Automaton
from recsa.motifs.expressions import Expression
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
    expression: Expression = field(repr=False)
    automaton: Automaton = field(repr=False, compare=False)
    pattern: Pattern | None = field(repr=False)
    """The elements of a PROSITE pattern; None for a regular expression."""

    @property
    def kind(self) -> str:
        """The syntax of `text`: "pattern" or "regex"."""
        return "pattern" if self.pattern else "regex"

    @staticmethod
    def from_prosite(pattern: str, *, name: str | None = None) -> "Motif":
        """Read PROSITE syntax. Raises `PatternError`, with the position, if it is wrong."""
        parsed, text = parse_pattern(pattern), "".join(pattern.split())
        expression = parsed.expression()
        with located(f"pattern {quote(pattern)}"):
            return Motif(name or text, text, expression, build_automaton(expression), parsed)

    @staticmethod
    def from_regex(regex: str, *, name: str | None = None) -> "Motif":
        """Read a regular expression. Raises `PatternError`, with the position, if it is wrong."""
        expression = parse_regex(regex)
        with located(f"regex {quote(regex)}"):
            return Motif(name or regex, regex, expression, build_automaton(expression), None)


def parse_motif(kind: str, text: str, name: str | None = None) -> Motif:
    """A motif from its `kind` and `text`."""
    return (Motif.from_regex if kind == "regex" else Motif.from_prosite)(text, name=name)
