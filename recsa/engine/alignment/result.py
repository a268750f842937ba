"""A finished multiple alignment."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple, Self, cast

import numpy as np
from numpy.typing import NDArray

from recsa.core.flat import Pieces, Spans
from recsa.core.rows import columns_in, row_chunks
from recsa.core.sequences import Number, Span


@dataclass(frozen=True)
class Site:
    """One constraint in a multiple alignment. Spans are 0-based and half-open."""

    constraint: str
    columns: Span
    """The block that holds exactly the occurrence of every carrier."""
    spans: Mapping[int, Span]
    """Each carrier's occurrence, by the sequence's index."""
    mismatches: Mapping[int, int]
    """For the carriers that miss the pattern, by how many residues."""


class Rank(IntEnum):
    """Where a marked column comes from. The first tell most."""

    USERS = 0
    CATALYTIC = 1
    STRUCTURAL = 2
    OF_A_PATTERN = 3
    CONSERVED = 4
    VARIANT = 5
    """A question of the user's, which says nothing of the column's function."""


class Marked(NamedTuple):
    """A column at which each member's residue is reported."""

    name: str
    column: int
    expected: str
    """The letters that count as the same."""
    rank: Rank
    source: str = ""
    """The pattern or profile that names it."""
    owners: tuple[int, ...] = ()
    """The rows in which the site is known."""
    variant: str = ""
    """A variant's new residue."""


@dataclass(frozen=True)
class Dropped:
    """Residues that an alignment of fixed length has no column for."""

    sequence: str
    span: Span
    """In the sequence as it was read."""
    residues: str
    after_column: int
    """How many columns come before them."""
    constraints: tuple[str, ...]
    """Those that lose this sequence as a carrier with them."""


@dataclass(frozen=True)
class Alignment:
    """The gapped `rows` in input order, and the `sites` from left to right."""

    names: tuple[str, ...]
    rows: Sequence[str]
    sites: tuple[Site, ...]
    tree: str = field(repr=False)
    """The guide tree, in Newick."""
    residue_confidence: Sequence[NDArray[np.float32]] = field(repr=False, compare=False)
    """For each sequence and residue, the probability that it belongs with another of its column."""
    unrelated: tuple[str, ...] = field(default=(), repr=False)
    """The names of the sequences that show no homology to the rest."""
    dropped: tuple[Dropped, ...] = field(default=(), repr=False)
    """What `keep_length` has left out of the rows."""
    reference: str | None = field(default=None, repr=False)
    """The row in whose numbering positions are given too."""
    marked: tuple[Marked, ...] = field(default=(), repr=False)
    numbers: Mapping[str, Sequence[Number]] = field(
        default_factory=dict, repr=False, compare=False, kw_only=True
    )
    """For the rows that have a paper's or a structure's numbers, that of each residue."""

    def spelled_out(self) -> Self:
        """With a plain object for each sequence. The aligner leaves flat arrays in their place."""
        return replace(
            self,
            rows=tuple(self.rows),
            sites=tuple(replace(x, spans=Spans.of(x.spans).as_dict()) for x in self.sites),
            residue_confidence=tuple(self.residue_confidence),
        )

    @cached_property
    def column_confidence(self) -> NDArray[np.float64]:
        """The mean confidence of each column's residues; 0 for a residue that stands alone."""
        counts, totals = self._column_sums
        return totals / np.maximum(counts, 1)

    @cached_property
    def _column_sums(self) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """How many residues each has, and their confidence."""
        width, confidence = len(self.rows[0]), Pieces.of(self.residue_confidence)
        counts, totals = np.zeros(width, np.int64), np.zeros(width)
        for some in row_chunks(self.rows):
            columns = columns_in(self.rows, some)
            totals += np.bincount(columns, confidence.joined(some), width)
            counts += np.bincount(columns, minlength=width)
        return counts, totals


def column_depths(alignment: Alignment) -> NDArray[np.int64]:
    """How many residues each column has."""
    return alignment._column_sums[0]


def later(make: Callable[[], str]) -> str:
    """For an alignment's `tree`, which few runs ask for and a large family takes long to write."""
    return cast(str, make)


class _MadeOnFirstUse:
    """A field whose value may be given as a function."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __set__(self, owner: object, value: object) -> None:
        vars(owner)[self._name] = value

    def __get__(self, owner: object, _: object = None) -> object:
        if owner is None:
            return self
        if callable(value := vars(owner)[self._name]):
            value = vars(owner)[self._name] = value()
        return value


Alignment.tree = cast(str, _MadeOnFirstUse("tree"))
