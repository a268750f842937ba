"""One generalized profile."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from recsa.engine.profiles.kernels.scores import Tables

LINEAR, Z_SCORE = "LINEAR", "GLE_ZSCORE"


class Heading(NamedTuple):
    """What patterns and profiles have alike."""

    accession: str
    name: str
    description: str
    frequent: bool
    sites: tuple[tuple[int, str], ...]


class Normalization(NamedTuple):
    function: str
    parameters: tuple[float, ...]

    def line(self, length: int) -> tuple[float, float]:
        """In a sequence of this length, a score is the first plus the second times the raw one."""
        if self.function == LINEAR:
            return self.parameters[0], self.parameters[1]
        r1, r2, r3, r4, r5 = self.parameters
        return -r4 / r5, 1 / (r1 * (1 - math.exp(r2 * length - r3)) * r5)


class CutOff(NamedTuple):
    raw: int
    score: float | None
    """Normalized. Where it is given, it decides."""
    text: str


class Rule(NamedTuple):
    """A `PP` line's effect on a profile's hits, which depends on those of another."""

    kind: str
    other: str
    value: float


@dataclass(frozen=True, eq=False)
class Profile:
    accession: str
    name: str
    description: str
    frequent: bool
    sites: tuple[tuple[int, str], ...]
    """The positions of functional residues, from 1, each with its role."""
    protected: tuple[int, int] | None
    """The first and last position at which two hits share no residue. None allows one hit."""
    normalization: Normalization | None
    cut_offs: tuple[CutOff, CutOff]
    """Those of level 0, for hits, and of level -1, for weak hits."""
    rules: tuple[Rule, ...]
    tables: Tables = field(repr=False)

    def __len__(self) -> int:
        return len(self.tables.steps) - 1

    @property
    def text(self) -> str:
        """What stands where a pattern would."""
        return f"profile of {len(self)} positions"

    def least_raw(self, length: int, *, weak: bool = False) -> int:
        """The cut-off in a sequence of this length."""
        cut_off = self.cut_offs[weak]
        if cut_off.score is None or self.normalization is None:
            return cut_off.raw
        offset, slope = self.normalization.line(length)
        return math.ceil((cut_off.score - offset) / slope - 1e-6)

    def normalized(self, raw: int, length: int) -> float:
        offset, slope = self.normalization.line(length) if self.normalization else (0, 1)
        return offset + slope * raw
