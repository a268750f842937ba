"""Cuts a domain into the stretches that many members match surely and without a gap."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from recsa.core.sequences import Span
from recsa.engine.constraints.constants import (
    LONGEST_STRETCH,
    MOST_OCCURRENCES,
    SHORTEST_STRETCH,
    STRETCH_COST,
    STRETCHES,
)
from recsa.engine.constraints.domains import Domain
from recsa.engine.constraints.selection import Constraint
from recsa.engine.motifs.motif import Motif
from recsa.engine.profiles.profile import Profile
from recsa.runtime.compiled.arrays import ABSENT, Ints


class _Stretch(NamedTuple):
    first: int
    """Of the profile's positions, from 0."""
    length: int
    rows: Ints
    """The members that match it."""


def stretches_of(
    profile: Profile, name: str, domain: Domain, taken: Iterable[Span]
) -> Iterator[tuple[Constraint, Span]]:
    """Each with its columns in the draft, outside those `taken`. `name` is the domain's."""
    members, sure = domain.members, domain.sure.copy()
    for first, stop in taken:
        sure[:, (first <= domain.columns) & (domain.columns < stop)] = ABSENT
    most = int(np.clip(MOST_OCCURRENCES // len(members), *STRETCHES))
    for first, length, rows in _best_stretches(sure, min(2, len(members)), most):
        starts = zip(members[rows].tolist(), sure[rows, first].tolist(), strict=True)
        spans = {k: (start, start + length) for k, start in starts}
        motif = replace(
            _any_residues(length), name=f"{profile.accession}:{first + 1}-{first + length}"
        )
        columns = domain.columns[first : first + length]
        stretch = Constraint(motif, tuple(spans), False, profile.description, spans, domain=name)
        yield stretch, (int(columns.min()), int(columns.max()) + 1)


@cache
def _any_residues(length: int) -> Motif:
    return Motif.from_prosite(f"x({length})")


def _best_stretches(sure: Ints, fewest: int, most: int) -> list[_Stretch]:
    """Those that bind the most pairs of residues, from left to right: at `most` so many.

    `sure` has a member's residue at each position, or `ABSENT`. A stretch needs `fewest` members.
    """
    members, size = sure.shape
    runs = np.zeros((members, size + 1), np.int64)
    for at in reversed(range(size)):
        goes_on = sure[:, at + 1] == sure[:, at] + 1 if at + 1 < size else False
        runs[:, at] = np.where(sure[:, at] == ABSENT, 0, 1 + runs[:, at + 1] * goes_on)
    lengths = np.arange(LONGEST_STRETCH + 1)
    best, choice = np.zeros(size + LONGEST_STRETCH + 1), np.zeros(size, np.int64)
    for at in reversed(range(size)):
        carriers = np.bincount(runs[:, at].clip(max=LONGEST_STRETCH), minlength=len(lengths))[
            ::-1
        ].cumsum()[::-1]
        gains = lengths * (carriers / members) ** 2 - STRETCH_COST + best[at : at + len(lengths)]
        gains[(carriers < fewest) | (lengths < SHORTEST_STRETCH)] = 0
        best[at] = max(gains.max(), best[at + 1])
        choice[at] = gains.argmax() if gains.max() > best[at + 1] else 0
    stretches, at = [], 0
    while at < size:
        if length := int(choice[at]):
            stretches.append(_Stretch(at, length, np.flatnonzero(runs[:, at] >= length)))
        at += max(length, 1)
    stretches.sort(key=lambda x: -x.length * len(x.rows) ** 2)
    return sorted(stretches[:most], key=lambda stretch: stretch.first)
