"""A finished multiple alignment."""

from collections.abc import Mapping
from dataclasses import dataclass

from recsa.sequences import Span


@dataclass(frozen=True)
class Site:
    """One constraint in a multiple alignment. Spans are 0-based and half-open."""

    constraint: str
    columns: Span
    """The block that holds exactly the occurrence of every carrier."""
    spans: Mapping[int, Span]
    """Each carrier's occurrence, by the sequence's index."""


@dataclass(frozen=True)
class FamilyAlignment:
    """The gapped `rows` in input order, and the `sites` from left to right."""

    names: tuple[str, ...]
    rows: tuple[str, ...]
    sites: tuple[Site, ...]
