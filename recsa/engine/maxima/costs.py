"""The number of binary max operations in each way of taking subset maxima."""

from collections.abc import Sequence

from recsa.engine.maxima.program import Subsets
from recsa.engine.maxima.tables import PROGRAMS, cached_program

Move = tuple[Subsets, int]
"""The subsets of one step, and the number of scores that they are subsets of."""


def step_cost(algorithm: str, subsets: Subsets, scores: int) -> int:
    """Advancing one automaton, for one state of the other. A sort counts as a merge sort's most."""
    if algorithm == "chung-sorted":
        depth = (scores - 1).bit_length()
        return scores * depth - 2**depth + 1
    return len(cached_program(PROGRAMS[algorithm], subsets).lines)


def diagonal_cost(algorithm: str, rows: Sequence[Move], columns: Sequence[Move]) -> int:
    """Advancing both automata, for every pair of one of `rows` and one of `columns`."""
    if algorithm == "arslan":
        a, b = ([x.bit_count() for step, _ in side for x in step if x] for side in (rows, columns))
        return sum(a) * sum(b) - len(a) * len(b)
    first, second = (sum(step_cost(algorithm, *move) for move in side) for side in (rows, columns))
    return first * sum(scores for _, scores in columns) + second * sum(len(x) for x, _ in rows)
