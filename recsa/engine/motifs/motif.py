"""The public `Motif` class."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from recsa.core.errors import located, quote
from recsa.engine.motifs.automaton import Automaton
from recsa.engine.motifs.expressions import Expression, Graph
from recsa.engine.motifs.glushkov import build_automaton
from recsa.engine.motifs.nfa import format_graph, graph_automaton, make_graph, parse_graph
from recsa.engine.motifs.prosite import Pattern, parse_pattern
from recsa.engine.motifs.regex import parse_regex


@dataclass(frozen=True)
class Motif:
    """A regular language over residues. Build one with a `from_` method.

    `name` is what messages and tables call it: its `text`, unless another is given.

    >>> Motif.from_prosite("[AG]-x(4)-G-K-[ST]", name="P-loop")
    Motif(name='P-loop', text='[AG]-x(4)-G-K-[ST]')
    """

    name: str
    text: str
    expression: Expression | Graph = field(repr=False)
    automaton: Automaton = field(repr=False, compare=False)
    pattern: Pattern | None = field(repr=False)
    """The elements of a PROSITE pattern; None for other motifs."""

    @property
    def kind(self) -> str:
        """The syntax of `text`: "pattern", "regex" or "nfa"."""
        if isinstance(self.expression, Graph):
            return "nfa"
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

    @staticmethod
    def from_nfa(
        transitions: Iterable[tuple[Hashable, str, Hashable]],
        start: Hashable,
        finals: Iterable[Hashable],
        *,
        name: str = "NFA",
    ) -> "Motif":
        """Take an automaton. A transition is (source, letters, target); states have any names.

        It reads one of its letters, any residue if they are ".", and nothing if they are "".

        >>> Motif.from_nfa([(0, "A", 1), (1, "GC", 1), (1, "G", 2), (2, "A", 3)], 0, [3]).kind
        'nfa'
        """
        with located(name):
            return _from_graph(make_graph(transitions, start, finals), name)


def _from_graph(graph: Graph, name: str) -> Motif:
    return Motif(name, format_graph(graph), graph, graph_automaton(graph), None)


def parse_motif(kind: str, text: str, name: str | None = None) -> Motif:
    """A motif from its `kind` and `text`."""
    if kind == "nfa":
        return _from_graph(parse_graph(text), name or "NFA")
    return (Motif.from_regex if kind == "regex" else Motif.from_prosite)(text, name=name)
