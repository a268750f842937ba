"""A finished multiple alignment."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.rows import as_matrix, columns_of, rows_at_once
from recsa.sequences import GAP, Span

if TYPE_CHECKING:
    from pandas import DataFrame

SITE_COLUMNS = (
    *("constraint", "sequence", "start", "end"),
    *("first_column", "last_column", "match", "mismatches"),
)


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


class Marked(NamedTuple):
    """A column at which each member's residue is reported."""

    name: str
    column: int
    expected: str
    """The letters that count as the same."""
    rank: Rank
    source: str = ""
    """The pattern or profile that names it."""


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
class FamilyAlignment:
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
    without_domain: tuple[str, ...] = field(default=(), repr=False)
    """The names of the sequences that lack the `domain`, and so have no row."""
    homologs: Mapping[str, tuple[str, ...]] = field(default_factory=dict, repr=False, compare=False)
    """For each sequence that they informed, their names."""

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

    def to_frame(self) -> "DataFrame":
        """A row for each sequence: its name, its `row`, its `length` and its mean `confidence`."""
        import pandas as pd

        confidence = [float(x.mean()) if len(x) else 0.0 for x in self.residue_confidence]
        lengths = [len(x) for x in self.residue_confidence]
        return pd.DataFrame(
            {"sequence": self.names, "row": self.rows, "length": lengths, "confidence": confidence}
        )

    def sites_frame(self) -> "DataFrame":
        """The table of constraints.tsv, whose positions count from 1 and include both ends."""
        import pandas as pd

        return pd.DataFrame(list(site_rows(self)), columns=site_header(self))

    def residues_frame(self) -> "DataFrame":
        """The table of residues.tsv: every member's residue and number at every site."""
        import pandas as pd

        from recsa.alignment.residues import Residues

        residues = Residues(self)
        frame = pd.DataFrame(list(residues.rows()), columns=residues.header)
        for column in frame.columns.intersection(["position", "reference_position"]):
            frame[column] = pd.array([number or None for number in frame[column]], "Int64")
        return frame

    def trimmed(
        self, *, confidence: float | None = None, gaps: float | None = None
    ) -> dict[str, str]:
        """The rows without the columns under this `confidence`, or with a greater share of
        `gaps`.
        """
        from recsa.alignment.columns import kept_columns

        matrix = as_matrix(self.rows)[:, kept_columns(self, confidence, gaps)]
        return {name: row.tobytes().decode() for name, row in zip(self.names, matrix, strict=True)}

    def pymol_script(self) -> str:
        """It colours a structure of the reference by conservation, and shows its sites."""
        from recsa.alignment.pymol import pymol_script

        return pymol_script(self)


def site_header(alignment: FamilyAlignment) -> tuple[str, ...]:
    return SITE_COLUMNS + ("reference_start", "reference_end") * (alignment.reference is not None)


def site_rows(alignment: FamilyAlignment) -> Iterator[tuple[object, ...]]:
    """The cells under `site_header`, for each carrier of each constraint."""
    from recsa.alignment.numbering import reference_numbers

    reference = reference_numbers(alignment)
    for site in alignment.sites:
        first, stop = site.columns
        numbers: list[int | str] = [*filter(None, reference[first:stop])] if reference else []
        more = ((numbers or [""])[0], (numbers or [""])[-1]) if reference else ()
        for k, (start, end) in site.spans.items():
            place = alignment.names[k], start + 1, end, first + 1, stop
            match = alignment.rows[k][first:stop].replace(GAP, "")
            yield site.constraint, *place, match, site.mismatches.get(k, 0), *more
