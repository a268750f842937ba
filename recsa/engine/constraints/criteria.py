"""What users ask of the constraints."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields

from recsa.core.errors import RecsaError
from recsa.core.numbers import Stretch
from recsa.core.sequences import Span
from recsa.options import Settings, read_values


@dataclass(frozen=True)
class Pin:
    """A constraint by position: these stretches get one block of columns.

    `spans` maps a sequence's name or index to a 0-based, half-open span. If all are equally
    long, they are aligned residue by residue.
    """

    spans: Mapping[str, Span] | Mapping[int, Span]
    name: str = "pin"


@dataclass(frozen=True)
class TypedPin(Pin):
    """One that was given as text. It has `stretches` in place of spans, since the reference may
    have a paper's or a structure's numbers. Those of other rows count from 1.
    """

    stretches: Mapping[str, Stretch] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """How a family's constraints are picked."""

    max_chance: float = Settings.max_chance
    """A library pattern is specific if a random protein of the family's length has fewer hits."""
    min_carriers: int = Settings.min_carriers
    min_share: float = Settings.min_share
    """A library site needs this many carriers, and this share of the family."""
    mismatches: int = Settings.mismatches
    """A sequence that misses a PROSITE pattern by at most this many residues can be bound."""
    quorum: float = Settings.quorum
    """The share of the family that each of the user's motifs must bind."""
    force: Sequence[str] = ()
    """Library accessions to treat as the user's own motifs."""
    exclude: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name in ("max_chance", "min_carriers", "min_share", "mismatches", "quorum"):
            object.__setattr__(self, name, read_values({name: getattr(self, name)})[name])
        if isinstance(self.force, str) or isinstance(self.exclude, str):
            raise TypeError("force and exclude take a list of accessions")
        if both := sorted({x.upper() for x in self.force} & {x.upper() for x in self.exclude}):
            raise RecsaError(f"{both[0]} is both forced and excluded")

    @classmethod
    def of(cls, settings: Settings) -> "Criteria":
        return cls(**{x.name: getattr(settings, x.name) for x in fields(cls)})


DEFAULT_CRITERIA = Criteria()


def share_of(share: float, size: int) -> int:
    """The fewest of `size` sequences that make up `share`, and at least one."""
    return max(math.ceil(share * size - 1e-9), 1)
