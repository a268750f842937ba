"""Chooses members among the matches, spread over the range of identities."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from recsa.core.names import protein_of
from recsa.core.rows import as_matrix, identities
from recsa.engine.homologs.constants import BANDS, FEWEST_KEPT, SPARE
from recsa.engine.homologs.matches import Match


class Wanted(NamedTuple):
    """The options, by their names."""

    gather: int
    min_identity: float
    max_identity: float
    min_coverage: float

    def against(self, match: Match) -> str:
        """The option that rules it out, if one does."""
        if match.coverage < self.min_coverage:
            return "min_coverage"
        if match.identity < self.min_identity:
            return "min_identity"
        return "max_identity" if match.identity > self.max_identity else ""


class Bands:
    """Keeps a sample of the matches at each identity, in flat memory. Those that are ruled out
    are sampled apart, as a better model may find more of them.
    """

    def __init__(self, wanted: Wanted) -> None:
        self._wanted, self._size = wanted, max(SPARE * wanted.gather, FEWEST_KEPT)
        self._bands = defaultdict[tuple[int, str], dict[str, Match]](dict)

    def add(self, matches: Iterable[Match]) -> None:
        for match in matches:
            band = self._bands[_band_of(match), self._wanted.against(match)]
            residues = match.protein.residues
            band[residues] = min(match, band.get(residues, match), key=lambda x: x.lot)
            if len(band) > 2 * self._size:
                for surplus in sorted(band.values(), key=lambda x: x.lot)[self._size :]:
                    del band[surplus.protein.residues]

    def matches(self) -> list[Match]:
        samples = (sorted(band.values(), key=lambda x: x.lot) for band in self._bands.values())
        return sorted((x for some in samples for x in some[: self._size]), key=lambda x: x.lot)


def spread(matches: Sequence[Match], wanted: Wanted) -> list[Match]:
    """The most identical first. In its turn, a band gives the match that is least like any member
    so far, unless that is a near copy of one.
    """
    if not (allowed := [x for x in matches if not wanted.against(x)]):
        return []
    rows, bands = as_matrix([x.row for x in allowed]), np.array(list(map(_band_of, allowed)))
    proteins = np.unique([protein_of(x.protein) for x in allowed], return_inverse=True)[1]
    nearest, chosen = np.array([x.identity for x in allowed]), list[Match]()
    while len(left := np.unique(bands[nearest <= wanted.max_identity])):
        if not (turns := min(wanted.gather - len(chosen), len(left))):
            break
        for band in left[(2 * np.arange(turns) + 1) * len(left) // (2 * turns)]:
            likeness = np.where(bands == band, nearest, np.inf)
            if likeness[k := int(likeness.argmin())] <= wanted.max_identity:
                chosen.append(allowed[k])
                nearest = np.maximum(nearest, identities(rows, rows[k]))
                nearest[proteins == proteins[k]] = np.inf
    return sorted(chosen, key=lambda x: (-x.identity, x.protein.name))


def _band_of(match: Match) -> int:
    return int(match.identity * BANDS)
