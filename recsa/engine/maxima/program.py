"""Straight-line programs of maxima."""

from collections.abc import Sequence
from dataclasses import dataclass

Subsets = tuple[int, ...]

EMPTY = -1
"""The register that stands for the maximum of no scores."""


@dataclass(frozen=True)
class Program:
    """Registers below `inputs` hold the scores; each line adds the maximum of two registers."""

    inputs: int
    lines: tuple[tuple[int, int], ...]
    outputs: tuple[int, ...]


class ProgramBuilder:
    """Collects the lines of a program."""

    def __init__(self, subsets: Subsets) -> None:
        self.inputs = max(subsets, default=0).bit_length()
        self.lines: list[tuple[int, int]] = []
        self._known = {0: EMPTY} | {1 << k: k for k in range(self.inputs)}

    def line(self, left: int, right: int) -> int:
        """Add a line and return its register."""
        self.lines.append((left, right))
        return self.inputs + len(self.lines) - 1

    def knows(self, subset: int) -> bool:
        return subset in self._known

    def union(self, left: int, right: int) -> int:
        """Make the union of two known subsets known, with a new line if it is not yet."""
        if left | right not in self._known:
            self._known[left | right] = self.line(self._known[left], self._known[right])
        return left | right

    def finish(self, subsets: Sequence[int]) -> Program:
        """The program that outputs these known subsets."""
        outputs = tuple(self._known[subset] for subset in subsets)
        return Program(self.inputs, tuple(self.lines), outputs)


def elements(subset: int) -> list[int]:
    return [k for k in range(subset.bit_length()) if subset >> k & 1]


def unshared(subsets: Subsets) -> Program:
    """Each maximum on its own, as in Chung, Lu and Tang (2007)."""
    builder = ProgramBuilder(subsets)

    def register(sources: list[int]) -> int:
        if len(sources) <= 1:
            return sources[0] if sources else EMPTY
        half = len(sources) // 2
        return builder.line(register(sources[:half]), register(sources[half:]))

    outputs = tuple(register(elements(subset)) for subset in subsets)
    return Program(builder.inputs, tuple(builder.lines), outputs)
