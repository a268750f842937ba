"""Glushkov's construction: from an expression to an automaton with a state for each residue."""

from functools import reduce
from typing import NamedTuple

from recsa.core.errors import PatternError
from recsa.engine.motifs.automaton import MAX_TRANSITIONS, START, Automaton, Transition
from recsa.engine.motifs.expressions import (
    Alternation,
    Anchor,
    Concatenation,
    Expression,
    Letters,
    Repeat,
)

_NONE: frozenset[int] = frozenset()


class _Side(NamedTuple):
    """How an expression starts, or how it ends."""

    states: frozenset[int] = _NONE
    anchored_states: frozenset[int] = _NONE
    """The same where this side touches the end of the sequence, so that its anchor holds."""
    skippable: bool = False
    anchored_skippable: bool = False

    def then(self, inner: "_Side") -> "_Side":
        """This side of a concatenation whose other part lies further in."""
        return _Side(
            self.states | inner.states if self.skippable else self.states,
            self.anchored_states | (inner.anchored_states if self.anchored_skippable else _NONE),
            self.skippable and inner.skippable,
            self.anchored_skippable and inner.anchored_skippable,
        )

    def either(self, other: "_Side") -> "_Side":
        return _Side(
            self.states | other.states,
            self.anchored_states | other.anchored_states,
            self.skippable or other.skippable,
            self.anchored_skippable or other.anchored_skippable,
        )


class _Fragment(NamedTuple):
    first: _Side
    last: _Side

    def either(self, other: "_Fragment") -> "_Fragment":
        return _Fragment(self.first.either(other.first), self.last.either(other.last))


_SKIP = _Side(skippable=True, anchored_skippable=True)
_EMPTY = _Fragment(_SKIP, _SKIP)


def build_automaton(expression: Expression) -> Automaton:
    """The automaton for the non-empty matches of `expression`."""
    builder = _Builder()
    first, last = builder.fragment(expression)
    if not first.anchored_states or not last.anchored_states:
        raise PatternError("it cannot match any residue")
    size, begin_state = len(builder.letters), START
    builder.link(frozenset([START]), first.states)
    if first.anchored_states != first.states:
        size, begin_state = size + 1, size
        builder.link(frozenset([begin_state]), first.anchored_states)
    transitions = (Transition(p, builder.letters[q], q) for p, q in sorted(builder.follows))
    return Automaton(size, transitions, last.states, last.anchored_states, begin_state)


class _Builder:
    def __init__(self) -> None:
        self.letters = [""]
        self.follows: set[tuple[int, int]] = set()

    def fragment(self, expression: Expression) -> _Fragment:
        match expression:
            case Letters(letters):
                self.letters.append(letters)
                state = frozenset([len(self.letters) - 1])
                return _Fragment(_Side(state, state), _Side(state, state))
            case Anchor():
                return _Fragment(
                    _Side(anchored_skippable=expression is Anchor.BEGIN),
                    _Side(anchored_skippable=expression is Anchor.END),
                )
            case Concatenation(parts):
                return reduce(self._join, map(self.fragment, parts), _EMPTY)
            case Alternation(parts):
                return reduce(_Fragment.either, map(self.fragment, parts))
            case Repeat():
                return self._repeat(expression)

    def link(self, sources: frozenset[int], targets: frozenset[int]) -> None:
        if len(self.follows) + len(sources) * len(targets) > MAX_TRANSITIONS:
            raise PatternError(f"its automaton has over {MAX_TRANSITIONS:,} transitions")
        self.follows.update((p, q) for p in sources for q in targets)

    def _join(self, left: _Fragment, right: _Fragment) -> _Fragment:
        self.link(left.last.states, right.first.states)
        return _Fragment(left.first.then(right.first), right.last.then(left.last))

    def _repeat(self, repeat: Repeat) -> _Fragment:
        copies = [self.fragment(repeat.body) for _ in range(repeat.copies)]
        if repeat.most is None:
            self.link(copies[-1].last.states, copies[-1].first.states)
        # Optional copies nest, as in x(x(x)?)?, so that they need a transition each.
        result = _EMPTY
        for index in reversed(range(len(copies))):
            result = self._join(copies[index], result)
            if index >= repeat.least:
                result = result.either(_EMPTY)
        return result
