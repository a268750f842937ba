"""Gathers a profile's hits into domains: the places in a draft at which they stand together."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from recsa.core.sequences import Span
from recsa.engine.constraints.constants import SURE
from recsa.engine.constraints.draft import Draft
from recsa.engine.constraints.labels import Hits, positions_of, profiles_of, weight_of
from recsa.runtime.compiled.arrays import ABSENT, Flags, Floats, Ints


class Domain(NamedTuple):
    """One copy of a profile's domain in the family."""

    members: Ints
    sure: Ints
    """(members, positions): the residue that is surely there, or `ABSENT`."""
    columns: Ints
    """Each position's in the draft, or `ABSENT`."""

    @property
    def extent(self) -> Span:
        filled = self.columns[self.columns != ABSENT]
        return int(filled.min()), int(filled.max()) + 1


class ProfileResidues:
    """The residues that have a position in one profile. Arrays have an entry for each."""

    def __init__(self, number: int, hits: Hits, labels: Mapping[int, Floats], draft: Draft) -> None:
        listed = [(k, hit.start, hit.end) for k, some in hits.items() for hit in some]
        owners, starts, ends = np.array(listed).T
        label, weight = np.concatenate([labels[k][start:end] for k, start, end in listed]).T
        profiles, positions = profiles_of(label), positions_of(label)
        kept = np.flatnonzero(profiles == number)
        self._owners, self._width = owners, draft.width
        self._hits = np.arange(len(listed)).repeat(ends - starts)[kept]
        self._residues = kept + (ends - np.cumsum(ends - starts))[self._hits]
        self._positions = positions[kept]
        self._is_sure = weight[kept] >= weight_of(SURE, len(hits))
        self._columns = draft.columns(owners[self._hits], self._residues)

    def domains(self, *, is_forced: bool) -> Iterator[Domain]:
        """The best supported first. Each gathers around one hit, and leaves no other at its place.

        The two halves of a domain that a long insertion splits are two hits of one member. A forced
        profile's first domain takes a hit of every sequence, wherever the draft has it.
        """
        is_placed = self._columns != ABSENT
        keys = self._positions * self._width + self._columns
        _, key_of, votes = np.unique(keys, return_inverse=True, return_counts=True)
        support, sizes = self._by_hit((votes[key_of] - 1) * is_placed), self._by_hit(is_placed)
        is_left, takes_all = sizes > 0, is_forced
        while is_left.any():
            centre = np.where(is_left, support, -1).argmax()
            columns = self._columns[(self._hits == centre) & is_placed]
            shared = self._by_hit(np.isin(self._columns, columns))
            is_here = is_left & (2 * shared > np.minimum(sizes, sizes[centre]))
            usual = self._usual_columns(keys[is_here[self._hits] & is_placed])
            if takes_all:
                is_here[self._best_of_the_others(is_here, support)] = True
            yield self._domain(is_here, usual, is_forced)
            is_left, takes_all = is_left & ~is_here, False

    def _by_hit(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self._hits, values, len(self._owners))

    def _usual_columns(self, keys: Ints) -> Ints:
        distinct, votes = np.unique(keys, return_counts=True)
        positions, columns = np.divmod(distinct[np.argsort(-votes, kind="stable")], self._width)
        usual = np.full(self._positions.max() + 1, ABSENT)
        filled, commonest = np.unique(positions, return_index=True)
        usual[filled] = columns[commonest]
        return usual

    def _best_of_the_others(self, is_here: Flags, support: np.ndarray) -> Ints:
        ranked = np.argsort(-support, kind="stable")
        ranked = ranked[~np.isin(self._owners[ranked], self._owners[is_here])]
        return ranked[np.unique(self._owners[ranked], return_index=True)[1]]

    def _domain(self, is_here: Flags, usual: Ints, is_forced: bool) -> Domain:
        """A residue is sure where the profile is, and the draft agrees unless that is forced."""
        members, wanted = np.unique(self._owners[is_here]), usual[self._positions]
        agrees = (wanted != ABSENT) & ((self._columns == wanted) | is_forced)
        kept = is_here[self._hits] & self._is_sure & agrees
        sure = np.full((len(members), len(usual)), ABSENT)
        rows = members.searchsorted(self._owners[self._hits[kept]])
        sure[rows, self._positions[kept]] = self._residues[kept]
        return Domain(members, sure, usual)
