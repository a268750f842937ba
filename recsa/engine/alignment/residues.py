"""What every member has at each marked column, at which number, and whether that is expected."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from recsa.core.rows import as_matrix, rows_at_once
from recsa.core.sequences import GAP, NO_NUMBER, Number
from recsa.engine.alignment.columns import Columns
from recsa.engine.alignment.conservation import Conservation
from recsa.engine.alignment.numbering import Numbering, reference_numbers
from recsa.engine.alignment.questions import case_of
from recsa.engine.alignment.result import Alignment, Marked, Rank
from recsa.engine.posteriors.evidence import Evidence
from recsa.engine.verdicts.judging import DIFFERS, REASONS, SAME, STATUSES, UNSURE, judge
from recsa.runtime.compiled.arrays import Codes, Ints
from recsa.runtime.parallel import Workers

RESIDUE_COLUMNS = ("site", "column", "sequence", "position", "residue", "status")
VERDICT_COLUMNS = ("confidence", "reason", "other_copies")
VARIANT_COLUMNS = ("variant", "score", "grade", "has_variant")
NO_PREDICTION = "this is evidence from relatives, and no clinical prediction"
MOST_CONSERVED = 10
"""So many columns stand in where a family has no site."""


class Residues:
    """The arrays have a row for each sequence and a column for each of the `sites`."""

    def __init__(
        self,
        alignment: Alignment,
        columns: Columns | None = None,
        evidence: Evidence | None = None,
        threads: int = 1,
    ) -> None:
        """The `evidence` is of the rows' residues."""
        self._alignment, rows = alignment, alignment.rows
        self._columns = columns or Columns(rows)
        self.sites = alignment.marked or conserved_sites(self._columns)
        self.variants = [n for n, site in enumerate(self.sites) if site.variant]
        at = np.array([site.column for site in self.sites], np.int64)
        step = rows_at_once(len(rows[0]))
        parts = [_in_columns(rows[k : k + step], at) for k in range(0, len(rows), step)]
        self.letters, self._positions = map(np.concatenate, zip(*parts, strict=True))
        self._numbering = Numbering(alignment)
        self._numbers = list(map(self._numbering.numbers, range(len(rows))))
        for k in self._numbering.dropped:
            self._positions[k] = self._numbering.positions(k)[at]

        case, self._index = case_of(alignment, self.sites, evidence or Evidence())
        with Workers(threads) as workers:
            verdicts = judge(case, workers)
        self.statuses, self._percent, self._reasons = (x[self._index] for x in verdicts[:3])
        self._copies = verdicts.copies
        is_catalytic = np.array([site.rank is Rank.CATALYTIC for site in self.sites], bool)
        expects = np.array([[chr(k) in x.expected for k in range(128)] for x in self.sites], bool)
        placed = expects.reshape(-1, 128)[np.arange(len(at)), self.letters]
        placed |= (self.statuses == DIFFERS) & is_catalytic
        rare = {site.constraint for site in alignment.sites if 2 * len(site.spans) <= len(rows)}
        is_rare = np.array(
            [x.rank is Rank.OF_A_PATTERN and x.source in rare for x in self.sites], bool
        )
        self.is_shared = (2 * placed.sum(axis=0) > len(rows)) & ~is_rare
        """For each site, whether most members have it, and its pattern. Of a catalytic one they
        need only the place.
        """

    def number(self, k: int, n: int) -> Number:
        """Of a member's residue at a site."""
        is_gap = self.letters[k, n] == ord(GAP)
        return NO_NUMBER if is_gap else self._numbers[k][self._positions[k, n]]

    def reason(self, k: int, n: int) -> str:
        return REASONS[self._reasons[k, n]]

    def with_copies(self, n: int) -> list[int]:
        """The members that have further copies of a site."""
        having = [k for k, site in self._copies if site == n]
        return list(np.flatnonzero(np.isin(self._index, having)).tolist())

    def other_copies(self, k: int, n: int) -> list[str]:
        """Each as its residue and number."""
        if not (columns := self._copies.get((self._index[k], n))):
            return []
        row, positions = self._alignment.rows[k], self._numbering.positions(k)
        return [f"{row[at].upper()}{self._numbers[k][positions[at]]}" for at in columns]

    @property
    def functional(self) -> list[int]:
        """The sites that tell most: the user's, and the best of those that the family shares."""
        ranks = np.array([site.rank for site in self.sites], np.int64)
        is_open = ranks < Rank.CONSERVED
        if (is_shared := is_open & (self.is_shared | (ranks == Rank.USERS))).any():
            is_open = is_shared
        best = max(ranks[is_open].min(initial=Rank.CONSERVED), Rank.CATALYTIC)
        return list(np.flatnonzero(is_open & (ranks <= best)).tolist())

    @property
    def leading(self) -> list[int]:
        """The `functional` sites, or else all but the variants."""
        return self.functional or [n for n, site in enumerate(self.sites) if not site.variant]

    @cached_property
    def conservation(self) -> Conservation:
        return Conservation(self._alignment, self._columns)

    def with_variant(self, n: int) -> tuple[list[int], list[int]]:
        """The members that have a variant's new residue, and those in which that is unsure."""
        having = np.flatnonzero(self.letters[:, n] == ord(self.sites[n].variant))
        statuses = self.statuses[having, n]
        sure, unsure = having[np.isin(statuses, (SAME, DIFFERS))], having[statuses == UNSURE]
        return sure.tolist(), unsure.tolist()

    def differing(self) -> list[int]:
        """The members that differ at a `functional` site."""
        return self._having(DIFFERS)

    def undecided(self) -> list[int]:
        """The others that are unsure at one."""
        return sorted(set(self._having(UNSURE)).difference(self.differing()))

    def _having(self, status: int) -> list[int]:
        has_it = (self.statuses[:, self.functional] == status).any(axis=1)
        return list(np.flatnonzero(has_it).tolist())

    @property
    def header(self) -> tuple[str, ...]:
        more = ("reference_position",) * (self._alignment.reference is not None)
        return *RESIDUE_COLUMNS, *more, *VERDICT_COLUMNS, *VARIANT_COLUMNS * bool(self.variants)

    def rows(self) -> Iterator[tuple[object, ...]]:
        """By site. Positions count from 1, and are empty at a gap."""
        reference = reference_numbers(self._alignment)
        for n, site in enumerate(self.sites):
            more = (reference[site.column],) if reference else ()
            letters = self.letters[:, n].tobytes().decode()
            copies = {k: ",".join(self.other_copies(k, n)) for k in self.with_copies(n)}
            of_variant = self._variant_cells(n)
            found = (
                x[:, n].tolist()
                for x in (self._positions, self.statuses, self._percent, self._reasons)
            )
            for k, (position, status, percent, reason) in enumerate(zip(*found, strict=True)):
                residue = (
                    (NO_NUMBER, "")
                    if letters[k] == GAP
                    else (self._numbers[k][position], letters[k])
                )
                place = site.name, site.column + 1, self._alignment.names[k], *residue
                verdict = percent / 100, REASONS[reason], copies.get(k, "")
                yield *place, STATUSES[status], *more, *verdict, *of_variant[k]

    def _variant_cells(self, n: int) -> list[tuple[object, ...]]:
        """Each member's, under the `VARIANT_COLUMNS`."""
        site, size = self.sites[n], len(self.letters)
        if not self.variants:
            return [()] * size
        score, grade = self.conservation.scores[site.column], self.conservation.grades[site.column]
        answers = np.full(size, "no" if site.variant else "", object)
        if site.variant:
            sure, unsure = self.with_variant(n)
            answers[sure], answers[unsure] = "yes", "unsure"
        return [(site.variant, float(score), int(grade), answer) for answer in answers]


def _in_columns(rows: Sequence[str], columns: Ints) -> tuple[Codes, Ints]:
    """The rows' letters there, and the positions of those."""
    matrix = as_matrix([row.upper() for row in rows])
    counts = np.cumsum(matrix != ord(GAP), axis=1, dtype=np.int32)
    return matrix[:, columns], counts[:, columns].astype(np.int64) - 1


def conserved_sites(columns: Columns) -> tuple[Marked, ...]:
    chosen = [(at, columns.commonest(at)) for at in columns.most_conserved(MOST_CONSERVED)]
    return tuple(Marked(f"conserved:{x}{at + 1}", at, x, Rank.CONSERVED) for at, x in chosen)
