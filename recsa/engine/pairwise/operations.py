"""Counts the max operations that an algorithm spends on the automata's state tables."""

from collections.abc import Sequence
from itertools import pairwise

from recsa.core.sequences import Record
from recsa.engine.maxima.costs import diagonal_cost, step_cost
from recsa.engine.maxima.program import Subsets
from recsa.engine.motifs.matches import Matches, locate
from recsa.engine.motifs.motif import Motif
from recsa.engine.motifs.targets import targets_of
from recsa.engine.pairwise.windows import live_states, step_between

_AFFINE_MAXIMA = 5
"""For each pair of states: max(M, F), max(M, E), and one each for the three steps onward."""


def count_maxima(
    records: Sequence[Record], motifs: Sequence[Motif], algorithm: str, prune: bool
) -> int:
    """The binary maxima in the recurrence of `cross_motif`, for one pair.

    A program is the same for any scores, and a cell's cost is a sum of products of a factor
    from its row and one from its column, so no table has to be filled to count them.
    """
    name = "slp" if algorithm == "auto" else algorithm
    total = 0
    for in_a, in_b in zip(*(locate(targets_of(motifs), record) for record in records), strict=True):
        a, b = _steps(in_a, prune), _steps(in_b, prune)
        states_a, states_b = sum(len(step) for step, _ in a), sum(len(step) for step, _ in b)
        moves_a, moves_b = ([move for move in side if move[1]] for side in (a, b))
        total += _AFFINE_MAXIMA * states_a * states_b
        total += sum(step_cost(name, *move) for move in moves_a) * states_b
        total += sum(step_cost(name, *move) for move in moves_b) * states_a
        total += diagonal_cost(name, moves_a, moves_b)
    return total


def _steps(found: Matches, prune: bool) -> list[tuple[Subsets, int]]:
    """For each position, its states' predecessors and the number of states they are taken from."""
    automaton, residues = found.automaton, found.track.residues
    live, every = live_states(found), tuple(range(automaton.size))
    states = [live.get(at, ()) if prune else every for at in range(len(residues) + 1)]
    steps = [((0,) * len(states[0]), 0)]
    for letter, (before, here) in zip(residues, pairwise(states), strict=True):
        subsets = step_between(automaton, before, letter, here, False).predecessors
        steps.append((subsets, len(before) if any(subsets) or not prune else 0))
    return steps
