"""Finds profiles' hits: a quick bound rules out most, and the exact search does the rest."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from recsa.core.errors import RecsaError
from recsa.core.sequences import GAP, Record
from recsa.engine.profiles.kernels.bounds import HIGHEST, LANES, Lanes, Pack, best_bounds
from recsa.engine.profiles.kernels.paths import best_alignment
from recsa.engine.profiles.kernels.scores import DELETE, FORBIDDEN, STEP_NAMES
from recsa.engine.profiles.profile import LINEAR, Profile
from recsa.runtime.compiled.arrays import ABSENT, Ints, aligned_empty
from recsa.runtime.parallel import Workers

MAX_CELLS = 2**31
"""Of one profile against one sequence, whose trace has to fit in memory."""

_UNUSUAL = [STEP_NAMES.index(name) for name in ("BI", "BD", "BE", "ID", "DI")]


class Domain(NamedTuple):
    """A profile's hit. It is `weak` if it reaches only the cut-off of level -1."""

    sequence: int
    profile: Profile
    start: int
    end: int
    raw_score: int
    score: float
    alignment: str
    """Upper case or a gap for each match position, and lower case for inserted residues."""
    weak: bool


class Search:
    def __init__(self, profiles: Sequence[Profile]) -> None:
        self._order = {profile: k for k, profile in enumerate(profiles)}
        named = {rule.other for profile in profiles for rule in profile.rules}
        # Rules can make a hit of a weak one, or go by it.
        self._always_weak = {
            x
            for x in profiles
            if x.rules or x.accession in named or x.cut_offs[1].text in ("R?", "RR")
        }
        by_length = sorted(profiles, key=len)
        self._groups = [by_length[k : k + LANES] for k in range(0, len(profiles), LANES)]
        self._packs = list(map(_packed, self._groups))

    def domains(self, records: Sequence[Record], workers: Workers) -> list[Domain]:
        """By sequence, then in the profiles' order, then from left to right.

        Weak hits are given only for the profiles whose rules need them.
        """

        def exactly(candidate: tuple[int, Profile]) -> list[Domain]:
            k, profile = candidate
            found = _domains(k, records[k], profile, profile in self._always_weak)
            return sorted(found, key=lambda x: (x.start, x.end))

        found = workers.map(exactly, self.candidates(records, workers, weak=False))
        return [domain for some in found for domain in some]

    def candidates(
        self, records: Sequence[Record], workers: Workers, *, weak: bool
    ) -> list[tuple[int, Profile]]:
        """The sequences and profiles that may reach the cut-off. Few of them fail to."""
        text = np.frombuffer(bytearray().join(record.codes for record in records), np.uint8)
        lengths = [len(record) for record in records]
        bounds = np.array([*accumulate(lengths, initial=0)])
        found = []
        shape = 2 * max(lengths, default=0) + 2, 2, LANES // 2
        scores = workers.map(
            lambda pack: best_bounds(pack, text, bounds, aligned_empty(shape, np.int16)),
            self._packs,
        )
        for group, highest in zip(self._groups, scores, strict=True):
            for lane, profile in enumerate(group):
                is_fixed = not profile.normalization or profile.normalization.function == LINEAR
                is_low = weak or profile in self._always_weak
                least = [profile.least_raw(n, weak=is_low) for n in ([0] if is_fixed else lengths)]
                reached = highest.reshape(-1, LANES)[:, lane] >= np.minimum(least, HIGHEST - 1)
                found += [(k, profile) for k in np.flatnonzero(reached).tolist()]
        return sorted(found, key=lambda x: (x[0], self._order[x[1]]))


def _packed(profiles: Sequence[Profile]) -> Pack:
    size = max(map(len, profiles)) + 1
    tables = []
    for number, first in enumerate(profiles[0].tables):
        table = np.full((LANES, size, first.shape[1]), FORBIDDEN, np.int16)
        for lane, profile in enumerate(profiles):
            table[lane, : len(profile) + 1] = profile.tables[number]
        tables.append(table)
    steps, _, inserts = tables
    is_plain = (steps[:, :, _UNUSUAL] == FORBIDDEN).all(axis=(0, 2))
    is_plain &= (steps[:, :, DELETE:] <= 0).all(axis=(0, 2)) & (inserts <= 0).all(axis=(0, 2))
    steps, matches, inserts = (_by_lane(x) for x in tables)
    return Pack(steps, matches, inserts, is_plain)


def _by_lane(table: Lanes) -> Lanes:
    vectors = aligned_empty((table[0].size, 2, LANES // 2), np.int16)
    vectors.reshape(-1, LANES)[:] = table.reshape(LANES, -1).T
    return vectors


def _domains(k: int, record: Record, profile: Profile, weak: bool) -> Iterator[Domain]:
    """The best alignment, and then again the best that shares no protected residue."""
    length = len(record)
    if length * len(profile) > MAX_CELLS:
        raise RecsaError(f"{record.name}: too long to be aligned with {profile.accession}")
    codes, taken = np.frombuffer(bytearray(record.codes), np.uint8), np.zeros(length, bool)
    first, last = profile.protected or (1, len(profile))
    while True:
        raw, start, end, residues = best_alignment(profile.tables, codes, taken, first, last)
        protected = _protected_residues(residues, first, last)
        if raw < profile.least_raw(length, weak=weak) or not protected:
            return
        alignment = _spelled(record.residues, start, end, residues)
        score, is_weak = profile.normalized(raw, length), raw < profile.least_raw(length)
        yield Domain(k, profile, start, end, raw, score, alignment, is_weak)
        if not profile.protected:
            return
        taken[protected[0] : protected[-1] + 1] = True


def _protected_residues(residues: Ints, first: int, last: int) -> list[int]:
    return [at for at in residues[first - 1 : last].tolist() if at != ABSENT]


def _spelled(letters: str, start: int, end: int, residues: Ints) -> str:
    pieces, done = [], start
    for at in residues.tolist():
        if at == ABSENT:
            pieces.append(GAP)
        else:
            pieces += letters[done:at].lower(), letters[at].upper()
            done = at + 1
    return "".join(pieces) + letters[done:end].lower()


def residues_of(alignment: str, start: int) -> Ints:
    """The reverse of a hit's `alignment`: each match position's residue, or `ABSENT`."""
    letters = np.frombuffer(alignment.encode(), np.uint8)
    is_gap = letters == ord(GAP)
    return np.where(is_gap, ABSENT, start + np.cumsum(~is_gap) - 1)[letters < ord("a")]
