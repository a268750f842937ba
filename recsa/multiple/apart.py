"""Tells which of a family's domains are unrelated, and keeps these from overlapping in a merge."""

from collections.abc import Callable, Container, Mapping, Sequence
from itertools import combinations

import numpy as np

from recsa.compiled.arrays import Flags, Floats, Ints
from recsa.constraints.kinship import Kinship
from recsa.constraints.labels import positions_of, profiles_of
from recsa.multiple.kernels.bands import LOW, keep_apart
from recsa.multiple.kernels.chaining import Merge
from recsa.multiple.kernels.counts import FIELDS, FIRST, LAST, LETTERS, ONWARD, PRESENT
from recsa.multiple.model import LEAST_BITS, Counted, Model
from recsa.scoring import default_scoring
from recsa.sequences import Record

_LONGEST_SLIP = 6
"""Labels that go further back in a profile are another copy's, and not just aligned otherwise."""


def unrelated_domains(
    records: Sequence[Record],
    labels: Mapping[int, Floats],
    rivals: Container[tuple[int, int]],
    kinship: Kinship,
) -> Flags:
    """By two profiles' numbers: whether the family's copies of one fit those of the other hardly
    better than they do backwards.

    That misses distant homologs. So it counts only where the carriers are clearly related anyway,
    and these domains are not all that makes them a family.
    """
    own = np.concatenate([[0], *(x[:, 0] for x in labels.values())])
    profiles = profiles_of(own)
    codes = np.frombuffer(b"".join([b"\0", *(records[k].codes for k in labels)]), np.uint8)
    numbers = np.flatnonzero(np.bincount(profiles))[1:].tolist()
    apart = np.zeros((max(numbers, default=0) + 1,) * 2, bool)
    if len(numbers) < 2:
        return apart
    model, letters, carriers = Model(default_scoring(), records, 0), {}, {}
    owners = np.repeat([0, *labels], [1, *map(len, labels.values())])
    for number in numbers:
        is_its = profiles == number
        carriers[number] = np.unique(owners[is_its]).tolist()
        positions = np.unique(positions_of(own[is_its]), return_inverse=True)[1]
        letters[number] = np.zeros((positions.max() + 1, LETTERS), np.float32)
        np.add.at(letters[number], (positions, codes[is_its]), 1)
    forwards, backwards = ({n: _counted(x[::step]) for n, x in letters.items()} for step in (1, -1))
    for a, b in combinations(numbers, 2):
        if (a, b) not in rivals and kinship.among_most(carriers[a], carriers[b]):
            bits = model.bits(forwards[a], forwards[b]) - model.bits(backwards[a], forwards[b])
            apart[a, b] = apart[b, a] = bits < LEAST_BITS
    return apart


def merge_apart(
    best_in: Callable[[Ints], Merge], band: Ints, rows: Floats, columns: Floats, apart: Flags
) -> Merge:
    """The best merge in a band, narrowed until unrelated domains lie one after the other.

    `rows` and `columns` are the two sides' labels. Where constraints put one domain into another,
    the two still share no column.
    """
    (row_profiles, row_spans), (column_profiles, column_spans) = _domains(rows), _domains(columns)
    is_untried = apart[np.ix_(row_profiles, column_profiles)]
    while True:
        merge = best_in(band)
        a, b = merge.rows_to[row_spans - [0, 1]], merge.columns_to[column_spans - [0, 1]]
        overlaps = is_untried & (a[:, :1] <= b[:, 1]) & (b[:, 0] <= a[:, 1:])
        if not overlaps.any():
            return _unzipped(merge, band, rows, columns, apart)
        for x, y in np.argwhere(overlaps).tolist():
            keep_apart(band, row_spans[x], column_spans[y], bool(a[x].sum() <= b[y].sum()))
        is_untried &= ~overlaps


def _unzipped(merge: Merge, band: Ints, rows: Floats, columns: Floats, apart: Flags) -> Merge:
    """Each run of columns that unrelated domains share becomes two, as far as the band allows."""
    shared, i, j = np.intersect1d(merge.rows_to, merge.columns_to, True, return_indices=True)
    is_mixed = apart[profiles_of(rows[i]), profiles_of(columns[j])]
    if not is_mixed.any():
        return merge
    shared, i, j = shared[is_mixed], i[is_mixed], j[is_mixed]
    places = merge.rows_to.astype(float), merge.columns_to.astype(float)
    probabilities, run_start = merge.probabilities.copy(), 0
    for k in range(len(shared)):
        if shared[k] != shared[k - 1] + 1 or band[i[k] + 1, LOW] > j[run_start]:
            run_start = k
        if band[i[k] + 1, LOW] <= j[run_start]:
            places[0][i[k]] = shared[run_start] - 1 / (2 + k - run_start)
            probabilities[shared[k]] = 0
    to = np.unique(np.concatenate(places), return_inverse=True)[1]
    moved = np.zeros(to.max() + 1, np.float32)
    moved[to[len(rows) :]] = probabilities[merge.columns_to]
    return Merge(to[: len(rows)], to[len(rows) :], moved)


def _domains(labels: Floats) -> tuple[Ints, Ints]:
    """Each domain's profile, and its span of columns. One that lies in another is part of that."""
    columns = np.flatnonzero(labels)
    if not len(columns):
        return columns, np.empty((0, 2), np.int64)
    columns = columns[np.argsort(profiles_of(labels[columns]), kind="stable")]
    profiles, positions = profiles_of(labels[columns]), positions_of(labels[columns])
    is_new = (np.diff(profiles) > 0) | (np.diff(positions) < -_LONGEST_SLIP)
    firsts, lasts = np.flatnonzero(np.r_[True, is_new]), np.flatnonzero(np.r_[is_new, True])
    starts, stops = columns[firsts], columns[lasts] + 1
    is_outer = ~((starts[:, None] > starts) & (stops[:, None] < stops)).any(axis=1)
    return profiles[firsts][is_outer], np.c_[starts, stops][is_outer]


def _counted(letters: Floats) -> Counted:
    """The subalignment whose columns have so many of each letter."""
    counts = np.zeros((len(letters), FIELDS), np.float32)
    counts[:, :LETTERS], counts[:, PRESENT] = letters, letters.sum(axis=1)
    counts[:-1, ONWARD] = np.minimum(counts[:-1, PRESENT], counts[1:, PRESENT])
    counts[0, FIRST] = counts[-1, LAST] = counts[:, PRESENT].max()
    return Counted(counts)
