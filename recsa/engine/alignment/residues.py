"""What every member has at each marked column, at which number, and whether that is expected."""

from collections.abc import Iterator

import numpy as np

from recsa.core.rows import as_matrix, rows_at_once
from recsa.core.sequences import GAP, NO_NUMBER, Number
from recsa.engine.alignment.columns import Columns
from recsa.engine.alignment.numbering import Numbering, reference_numbers
from recsa.engine.alignment.result import Alignment, Marked, Rank

RESIDUE_COLUMNS = ("site", "column", "sequence", "position", "residue", "status")
STATUSES = ("same", "differs", "absent", "unsure")
SAME, DIFFERS, ABSENT, UNSURE = range(4)
MOST_CONSERVED = 10
"""So many columns stand in where a family has no site."""

_SURE = 0.5
"""From this confidence on, a residue is likelier in its column than not."""
_SHORT_GAP = 5
"""Where a row has a residue within so many columns on either side, a gap could be a slip."""


class Residues:
    """The arrays have a row for each sequence and a column for each of the `sites`."""

    def __init__(self, alignment: Alignment, columns: Columns | None = None) -> None:
        self._alignment, rows = alignment, alignment.rows
        self.sites = alignment.marked or conserved_sites(columns or Columns(rows))
        at = np.array([site.column for site in self.sites], np.int64)
        step = rows_at_once(len(rows[0]))
        parts = [self._look(slice(k, k + step), at) for k in range(0, len(rows), step)]
        self.letters, self.positions, self.statuses = map(np.concatenate, zip(*parts, strict=True))
        numbering = Numbering(alignment)
        self._numbers = list(map(numbering.numbers, range(len(rows))))
        for k in numbering.dropped:
            self.positions[k] = numbering.positions(k)[at]
        is_catalytic = np.array([site.rank is Rank.CATALYTIC for site in self.sites], bool)
        placed = (self.statuses == SAME) | ((self.statuses == DIFFERS) & is_catalytic)
        rare = {site.constraint for site in alignment.sites if 2 * len(site.spans) <= len(rows)}
        is_rare = np.array(
            [x.rank is Rank.OF_A_PATTERN and x.source in rare for x in self.sites], bool
        )
        self.is_shared = (2 * placed.sum(axis=0) > len(rows)) & ~is_rare
        """For each site, whether most members have it, and its pattern. Of a catalytic one they
        need only the place.
        """

    def _look(self, some: slice, at: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        matrix = as_matrix([row.upper() for row in self._alignment.rows[some]])
        counts = np.cumsum(matrix != ord(GAP), axis=1, dtype=np.int32)
        letters, numbers = matrix[:, at], counts[:, at].astype(np.int64)
        # With a place in front, for the residue before a row's first.
        confidence = np.concatenate([[0], *self._alignment.residue_confidence[some], [0]])
        places = np.r_[0, np.cumsum(counts[:, -1])[:-1]][:, None] + numbers
        is_expected = np.array(
            [[chr(x) in site.expected for x in range(128)] for site in self.sites], bool
        ).reshape(-1, 128)
        is_sure = (confidence[places] >= _SURE) & (letters != ord("X"))
        statuses = np.where(
            is_expected[np.arange(len(at)), letters], SAME, np.where(is_sure, DIFFERS, UNSURE)
        )
        before = np.where(at > _SHORT_GAP, counts[:, (at - _SHORT_GAP - 1).clip(min=0)], 0)
        after = counts[:, (at + _SHORT_GAP).clip(max=matrix.shape[1] - 1)]
        is_short = (before < numbers) & (numbers < after)
        may_be_a_slip = is_short & (np.minimum(confidence[places], confidence[places + 1]) < _SURE)
        at_gaps = np.where(may_be_a_slip, UNSURE, ABSENT)
        return (
            letters,
            numbers - 1,
            np.where(letters == ord(GAP), at_gaps, statuses).astype(np.uint8),
        )

    def number(self, k: int, n: int) -> Number:
        """Of a member's residue at a site."""
        is_gap = self.letters[k, n] == ord(GAP)
        return NO_NUMBER if is_gap else self._numbers[k][self.positions[k, n]]

    @property
    def functional(self) -> list[int]:
        """The sites that tell most: the user's, and the best of those that the family shares."""
        ranks = np.array([site.rank for site in self.sites], np.int64)
        is_open = ranks < Rank.CONSERVED
        if (is_shared := is_open & (self.is_shared | (ranks == Rank.USERS))).any():
            is_open = is_shared
        best = max(ranks[is_open].min(initial=Rank.CONSERVED), Rank.CATALYTIC)
        return list(np.flatnonzero(is_open & (ranks <= best)).tolist())

    def differing(self) -> list[int]:
        """The members that differ at a `functional` site."""
        return list(
            np.flatnonzero((self.statuses[:, self.functional] == DIFFERS).any(axis=1)).tolist()
        )

    @property
    def header(self) -> tuple[str, ...]:
        return RESIDUE_COLUMNS + ("reference_position",) * (self._alignment.reference is not None)

    def rows(self) -> Iterator[tuple[object, ...]]:
        """By site. Positions count from 1, and are empty at a gap."""
        reference = reference_numbers(self._alignment)
        for n, site in enumerate(self.sites):
            name, column = site.name, site.column + 1
            more = (reference[site.column],) if reference else ()
            letters, numbers = (
                self.letters[:, n].tobytes().decode(),
                [self.number(k, n) for k in range(len(self.letters))],
            )
            statuses = map(STATUSES.__getitem__, self.statuses[:, n].tolist())
            for member, number, letter, status in zip(
                self._alignment.names, numbers, letters, statuses, strict=True
            ):
                yield name, column, member, number, letter.strip(GAP), status, *more


def conserved_sites(columns: Columns) -> tuple[Marked, ...]:
    chosen = [(at, columns.commonest(at)) for at in columns.most_conserved(MOST_CONSERVED)]
    return tuple(Marked(f"conserved:{x}{at + 1}", at, x, Rank.CONSERVED) for at, x in chosen)
