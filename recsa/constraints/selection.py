"""The outcome of picking constraints."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recsa.motifs.motif import Motif


@dataclass(frozen=True)
class Constraint:
    """A motif and the indices of the sequences it binds. The motif's name is unique."""

    motif: Motif
    carriers: tuple[int, ...]
    from_user: bool
    description: str = ""


@dataclass(frozen=True)
class Candidate:
    """A library pattern with a hit in the family, and what became of it."""

    accession: str
    name: str
    pattern: str
    chance: float
    sequences_hit: int
    used: bool
    reason: str


@dataclass(frozen=True)
class Selection:
    constraints: tuple[Constraint, ...]
    """In the order they have in every sequence."""
    candidates: tuple[Candidate, ...] = ()

    @property
    def motifs(self) -> list[Motif]:
        return [constraint.motif for constraint in self.constraints]

    def carried(self, sequences: int) -> NDArray[np.bool_]:
        """Whether each sequence (row) carries each constraint (column)."""
        carried = np.zeros((sequences, len(self.constraints)), bool)
        for column, constraint in enumerate(self.constraints):
            carried[list(constraint.carriers), column] = True
        return carried

    def describe(self, sequences: int) -> str:
        """One line on what binds a family of this size."""
        if not self.constraints:
            return "no motif to bind; aligned freely"
        bound = (f"{c.motif.name} ({len(c.carriers)} of {sequences})" for c in self.constraints)
        return "bound " + ", ".join(bound)
