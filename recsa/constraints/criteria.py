"""What users ask of the constraints."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real

from recsa.errors import RecsaError
from recsa.sequences import Span

MAX_MISMATCHES = 5


@dataclass(frozen=True)
class Pin:
    """A constraint by position: these stretches get one block of columns.

    `spans` maps a sequence's name or index to a 0-based, half-open span. If all are equally
    long, they are aligned residue by residue.
    """

    spans: Mapping[str, Span] | Mapping[int, Span]
    name: str = "pin"


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """How a family's constraints are picked."""

    max_chance: float = 0.01
    """A library pattern is specific if a random protein of the family's length has fewer hits."""
    min_carriers: int = 2
    min_share: float = 0
    """A library site needs this many carriers, and this share of the family."""
    mismatches: int = 0
    """A sequence that misses a PROSITE pattern by at most this many residues can be bound."""
    quorum: float = 1
    """The share of the family that each of the user's motifs must bind."""
    force: Sequence[str] = ()
    """Library accessions to treat as the user's own motifs."""
    exclude: Sequence[str] = ()

    def __post_init__(self) -> None:
        ranges = {
            "max_chance": (Real, 0, math.inf),
            "min_carriers": (Integral, 1, math.inf),
            "min_share": (Real, 0, 1),
            "mismatches": (Integral, 0, MAX_MISMATCHES),
            "quorum": (Real, 0, 1),
        }
        for name, (kind, low, high) in ranges.items():
            value = getattr(self, name)
            if not isinstance(value, kind) or not low <= getattr(self, name) <= high:
                number = "a whole number" if kind is Integral else "a number"
                upper = "up" if high == math.inf else f"to {high}"
                raise RecsaError(f"{name} must be {number} from {low} {upper}, not {value!r}")
        if isinstance(self.force, str) or isinstance(self.exclude, str):
            raise TypeError("force and exclude take a list of accessions")
        if both := sorted({x.upper() for x in self.force} & {x.upper() for x in self.exclude}):
            raise RecsaError(f"{both[0]} is both forced and excluded")


DEFAULT_CRITERIA = Criteria()


def share_of(share: float, size: int) -> int:
    """The fewest of `size` sequences that make up `share`, and at least one."""
    return max(math.ceil(share * size - 1e-9), 1)
