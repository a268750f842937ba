"""Automata that the user gives directly."""

import json
from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Any

from recsa.core.errors import PatternError
from recsa.core.sequences import ALPHABET
from recsa.engine.motifs.automaton import MAX_TRANSITIONS, START, Automaton, Transition
from recsa.engine.motifs.expressions import MAX_STATES, Graph, letter_class

_KEYS = ("transitions", "start", "finals")


def make_graph(
    transitions: Iterable[tuple[Hashable, str, Hashable]],
    start: Hashable,
    finals: Iterable[Hashable],
) -> Graph:
    """Number the states from the start on, and join the transitions between the same two."""
    numbers = {start: START}
    joined: dict[tuple[int, int, bool], str] = defaultdict(str)
    for count, transition in enumerate(transitions, 1):
        source, letters, target = _checked(count, transition)
        edge = numbers.setdefault(source, len(numbers)), numbers.setdefault(target, len(numbers))
        joined[*edge, not letters] += letters
        if len(numbers) > MAX_STATES or len(joined) > MAX_TRANSITIONS:
            raise PatternError(
                f"it has over {MAX_STATES:,} states or over {MAX_TRANSITIONS:,} transitions"
            )
    listed = list(finals)
    if unknown := [x for x in listed if not isinstance(x, Hashable) or x not in numbers]:
        raise PatternError(f"the final state {unknown[0]!r} is in no transition")
    edges = tuple((p, letter_class(letters), q) for (p, q, _), letters in joined.items())
    return Graph(edges, frozenset(numbers[state] for state in listed))


def _checked(count: int, transition: Any) -> tuple[Hashable, str, Hashable]:
    match transition:
        case (Hashable() as source, str(letters), Hashable() as target):
            if bad := [x for x in letters if not x.isascii() or x.upper() not in ALPHABET + "."]:
                raise PatternError(f"transition {count}: {bad[0]!r} is not a residue")
            return source, ALPHABET if "." in letters else letters.upper(), target
    raise PatternError(f"transition {count} is not a source, a string of letters and a target")


def format_graph(graph: Graph) -> str:
    """The JSON that `parse_graph` reads."""
    return json.dumps(dict(zip(_KEYS, (graph.edges, START, sorted(graph.finals)), strict=True)))


def parse_graph(text: str) -> Graph:
    try:
        stored = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise PatternError(f"this is not JSON: {error}") from None
    match stored:
        case {"transitions": list(), "start": str() | int(), "finals": list(), **rest} if not rest:
            return make_graph(*(stored[key] for key in _KEYS))
    raise PatternError('expected {"start": STATE, "finals": [...], "transitions": [...]}')


def graph_automaton(graph: Graph) -> Automaton:
    """The automaton for the non-empty matches of `graph`: without empty or useless transitions.

    It gets a new initial state, since the graph's own may be final or be entered again.
    """
    reading: dict[int, list[tuple[str, int]]] = defaultdict(list)
    silent: dict[int, list[int]] = defaultdict(list)
    for source, letters, target in graph.edges:
        if letters:
            reading[source].append((letters, target))
        else:
            silent[source].append(target)
    joined: dict[tuple[int, int], str] = defaultdict(str)
    states, numbers, finals, work = [START], dict[int, int](), set(), 0
    for number, state in enumerate(states):
        closure = _reachable([state], silent)
        if number != START and not closure.isdisjoint(graph.finals):
            finals.add(number)
        for letters, target in (edge for member in sorted(closure) for edge in reading[member]):
            if target not in numbers:
                numbers[target] = len(states)
                states.append(target)
            joined[number, numbers[target]] += letters
        work += len(closure) + sum(len(reading[member]) for member in closure)
        if len(joined) > MAX_TRANSITIONS or work > 10 * MAX_TRANSITIONS:
            raise PatternError(f"without empty transitions it has over {MAX_TRANSITIONS:,}")
    if not finals:
        raise PatternError("it cannot match any residue")
    classes = {letters: letter_class(letters) for letters in set(joined.values())}
    transitions = (Transition(p, classes[letters], q) for (p, q), letters in joined.items())
    return Automaton(len(states), transitions, finals)


def _reachable(states: list[int], successors: dict[int, list[int]]) -> set[int]:
    found = set(states)
    while states:
        fresh = set(successors[states.pop()]) - found
        found |= fresh
        states += fresh
    return found
