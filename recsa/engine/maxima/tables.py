"""Takes subset maxima in many state tables at once, each cell with its own subsets.

A stack of tables has the shape (states of a, cells, states of b). A *step* indexes the list of
subsets that an instance was built from; its output k is the maximum over subset k.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recsa.engine.maxima.four_russians import four_russians
from recsa.engine.maxima.program import EMPTY, Program, Subsets, elements, unshared
from recsa.engine.maxima.steiner import steiner_tree

Tables = NDArray[Any]
Steps = NDArray[np.intp]


class Maxima(ABC):
    """One way of taking the maxima, for tables of `width` states a side."""

    def __init__(self, width: int, dead: int) -> None:
        self.width = width
        self.dead = dead

    @abstractmethod
    def rows(self, tables: Tables, steps: Steps) -> Tables:
        """Advance the automaton of a."""

    def columns(self, tables: Tables, steps: Steps) -> Tables:
        """Advance the automaton of b."""
        return self.rows(tables.T, steps).T

    def both(self, tables: Tables, row_steps: Steps, column_steps: Steps) -> Tables:
        """Advance both, one after the other (equations 3 and 4 of the 2011 paper)."""
        return self.columns(self.rows(tables, row_steps), column_steps)

    def _registers(self, tables: Tables, count: int) -> Tables:
        """The rows of `tables`, spare rows up to `count`, and a dead row that `EMPTY` indexes."""
        registers = np.empty((count + 1, *tables.shape[1:]), tables.dtype)
        registers[: self.width] = tables
        registers[EMPTY] = self.dead
        return registers


def _fetch(registers: Tables, operands: Steps, steps: Steps) -> Tables:
    """``registers[operands[k, steps[cell]], cell]`` for every k and cell."""
    _, cells, width = registers.shape
    index = (operands * cells).take(steps, axis=1)
    index += np.arange(cells)
    return registers.reshape(-1, width).take(index, axis=0)


class ProgramMaxima(Maxima):
    """Runs straight-line programs. Lines of equal depth run as one array operation."""

    def __init__(
        self, build: Callable[[Subsets], Program], steps: Sequence[Subsets], width: int, dead: int
    ) -> None:
        super().__init__(width, dead)
        programs = [cached_program(build, subsets) for subsets in steps]
        depths = [_depths(program) for program in programs]
        sizes: Counter[int] = Counter()
        for line_depths in depths:
            sizes |= Counter(line_depths)
        self._bounds = np.cumsum([width, *(sizes[depth] for depth in range(len(sizes)))]).tolist()
        self._operands = np.full((2, self._bounds[-1], len(steps)), EMPTY)
        self._outputs = np.full((width, len(steps)), EMPTY)
        for step, program in enumerate(programs):
            free = self._bounds.copy()
            place = list(range(program.inputs))
            for (left, right), depth in zip(program.lines, depths[step], strict=True):
                self._operands[:, free[depth], step] = place[left], place[right]
                place.append(free[depth])
                free[depth] += 1
            place.append(EMPTY)
            self._outputs[: len(program.outputs), step] = [place[k] for k in program.outputs]

    def rows(self, tables: Tables, steps: Steps) -> Tables:
        registers = self._registers(tables, self._bounds[-1])
        for low, high in zip(self._bounds, self._bounds[1:], strict=False):
            left, right = (_fetch(registers, side[low:high], steps) for side in self._operands)
            np.maximum(left, right, out=registers[low:high])
        return _fetch(registers, self._outputs, steps)


@lru_cache(maxsize=4096)
def cached_program(build: Callable[[Subsets], Program], subsets: Subsets) -> Program:
    return build(subsets)


def _depths(program: Program) -> list[int]:
    depths = [-1] * program.inputs
    for left, right in program.lines:
        depths.append(max(depths[left], depths[right]) + 1)
    return depths[program.inputs :]


class ProductMaxima(ProgramMaxima):
    """Arslan (2007): a diagonal move tries every transition of the product automaton."""

    def __init__(self, steps: Sequence[Subsets], width: int, dead: int) -> None:
        super().__init__(unshared, steps, width, dead)
        degree = max(subset.bit_count() for subsets in steps for subset in subsets)
        self._sources = np.full((degree, width, len(steps)), EMPTY)
        for step, subsets in enumerate(steps):
            for state, subset in enumerate(subsets):
                self._sources[: subset.bit_count(), state, step] = elements(subset)

    def both(self, tables: Tables, row_steps: Steps, column_steps: Steps) -> Tables:
        result = np.full(tables.shape, self.dead, tables.dtype)
        registers = self._registers(tables, self.width)
        for row_sources in self._sources:
            moved = self._registers(_fetch(registers, row_sources, row_steps).T, self.width)
            for column_sources in self._sources:
                np.maximum(result, _fetch(moved, column_sources, column_steps), out=result)
        return result.T


class SortedMaxima(Maxima):
    """Chung, Lu and Tang (2007), section 3.2: scores are handed out from the highest down.

    A bit vector marks the states that have their maximum, so each is written once.
    """

    def __init__(self, steps: Sequence[Subsets], width: int, dead: int) -> None:
        super().__init__(width, dead)
        self._targets = np.zeros((len(steps), width, -(-width // 64)), np.uint64)
        for step, subsets in enumerate(steps):
            for state, subset in enumerate(subsets):
                self._targets[step, elements(subset), state // 64] |= np.uint64(1 << state % 64)

    def rows(self, tables: Tables, steps: Steps) -> Tables:
        result = np.full(tables.shape, self.dead, tables.dtype)
        served = np.zeros((*tables.shape[1:], self._targets.shape[2]), np.uint64)
        for sources in np.argsort(tables, axis=0)[::-1]:
            fresh = self._targets[steps[:, None], sources] & ~served
            served |= fresh
            cell, column, word = np.nonzero(fresh)
            bits, scores = fresh[cell, column, word], tables[sources[cell, column], cell, column]
            while len(bits):
                lowest = np.bitwise_count(bits ^ (bits - 1)) - 1
                result[64 * word + lowest, cell, column] = scores
                bits &= bits - 1
                more = bits != 0
                bits, scores, cell, column, word = (
                    array[more] for array in (bits, scores, cell, column, word)
                )
        return result


MaximaFactory = Callable[[Sequence[Subsets], int, int], Maxima]

PROGRAMS: dict[str, Callable[[Subsets], Program]] = {
    "slp": four_russians,
    "steiner": steiner_tree,
    "chung": unshared,
    "arslan": unshared,
}
"""The program with which an algorithm advances one automaton."""

ALGORITHMS: dict[str, MaximaFactory] = {
    **{name: partial(ProgramMaxima, PROGRAMS[name]) for name in ("slp", "steiner", "chung")},
    "chung-sorted": SortedMaxima,
    "arslan": ProductMaxima,
}
