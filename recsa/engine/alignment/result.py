"""A finished multiple alignment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.core.rows import columns_of, rows_at_once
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
    rows: tuple[str, ...]
    sites: tuple[Site, ...]
    tree: str = field(repr=False)
    """The guide tree, in Newick."""
    residue_confidence: tuple[NDArray[np.float32], ...] = field(repr=False, compare=False)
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

    @cached_property
    def column_confidence(self) -> NDArray[np.float64]:
        """The mean confidence of each column's residues; 0 for a residue that stands alone."""
        width = len(self.rows[0])
        totals, counts = np.zeros((2, width))
        step = rows_at_once(width)
        for some in (slice(k, k + step) for k in range(0, len(self.rows), step)):
            columns = columns_of("".join(self.rows[some])) % max(width, 1)
            totals += np.bincount(columns, np.concatenate(self.residue_confidence[some]), width)
            counts += np.bincount(columns, minlength=width)
        return totals / np.maximum(counts, 1)
