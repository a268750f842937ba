"""Epsilon-free nondeterministic automata over residues."""

from collections.abc import Iterable
from typing import NamedTuple

MAX_TRANSITIONS = 200_000

START = 0
"""The initial state. No transition leads to it and it is never final: matches are non-empty."""


class Transition(NamedTuple):
    source: int
    letters: str
    target: int


class Automaton:
    """An automaton that can also tell the two ends of a sequence.

    A match that starts with the sequence starts in `begin_state`, any other in `START`; they
    differ only if the motif has an anchor. `finals_at_end` accept only where the sequence ends.
    """

    def __init__(
        self,
        size: int,
        transitions: Iterable[Transition],
        finals: Iterable[int],
        finals_at_end: Iterable[int] = (),
        begin_state: int = START,
    ) -> None:
        self.size = size
        self.finals = frozenset(finals)
        self.finals_at_end = self.finals.union(finals_at_end)
        self.begin_state = begin_state
        self.successors: list[list[tuple[int, str]]] = [[] for _ in range(size)]
        self.predecessors: list[list[tuple[int, str]]] = [[] for _ in range(size)]
        for source, letters, target in transitions:
            self.successors[source].append((target, letters))
            self.predecessors[target].append((source, letters))
