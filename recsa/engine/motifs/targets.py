"""What one sequence has to match for one constraint."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from recsa.core.sequences import ALPHABET, Span
from recsa.engine.motifs.automaton import Automaton, Transition
from recsa.engine.motifs.expressions import letter_class
from recsa.engine.motifs.motif import Motif


class Target(NamedTuple):
    name: str
    automaton: Automaton
    span: Span | None = None
    """The match that it must be, if that is settled."""


def target_of(motif: Motif, mismatches: int = 0, span: Span | None = None) -> Target:
    return Target(motif.name, _tolerant(motif.automaton, mismatches), span)


def targets_of(motifs: Iterable[Motif]) -> list[Target]:
    return [Target(motif.name, motif.automaton) for motif in motifs]


def tolerance(motif: Motif, mismatches: int) -> int:
    """How many of these mismatches a motif gets: under half of the residues a pattern names."""
    elements = motif.pattern.elements if motif.pattern else ()
    named = sum(element.least for element in elements if element.letters != ALPHABET)
    return max(min(mismatches, (named - 1) // 2), 0)


@lru_cache(maxsize=256)
def _tolerant(exact: Automaton, mismatches: int) -> Automaton:
    """A copy of the automaton for each number of mismatches so far."""
    if not mismatches:
        return exact
    size, copies = exact.size, range(0, (mismatches + 1) * exact.size, exact.size)
    edges = [(p, letters, q) for p in range(size) for q, letters in exact.successors[p]]
    transitions = [Transition(p + k, letters, q + k) for k in copies for p, letters, q in edges]
    transitions += [
        Transition(p + k, others, q + k + size)
        for k in copies[:-1]
        for p, letters, q in edges
        if (others := letter_class(letters, negated=True))
    ]
    finals, at_end = (
        [q + k for k in copies for q in x] for x in (exact.finals, exact.finals_at_end)
    )
    return Automaton(size * len(copies), transitions, finals, at_end, exact.begin_state)
