"""The best merge in which unrelated domains lie one after the other."""

import numpy as np

from recsa.engine.merging.constants import LABEL_POSITIONS, LONGEST_SLIP
from recsa.engine.merging.kernels.merges import Merge, best_in_band
from recsa.engine.posteriors.kernels.bands import LOW, keep_apart
from recsa.engine.posteriors.kernels.sparse import Sparse
from recsa.engine.posteriors.kernels.subalignments import LABEL
from recsa.runtime.compiled.arrays import ABSENT, Flags, Floats, Ints
from recsa.runtime.compiled.cache import helper, inlined, kernel

_START, _STOP, _PROFILE = range(3)


@kernel
def best_merge(
    scores: Sparse, band: Ints, rows: Floats, columns: Floats, apart: Flags, gap_cost: float
) -> Merge:
    """For subalignments with these counts. The band is narrowed until no two domains that are
    `apart` overlap. Where constraints put one into the other, they still share no column.
    """
    merge = best_in_band(scores, band, gap_cost)
    if not len(apart):
        return merge
    these, those = _domains(rows, len(apart)), _domains(columns, len(apart))
    is_tried = np.zeros((len(these), len(those)), np.bool_)
    while _part_overlaps(merge, band, these, those, apart, is_tried):
        merge = best_in_band(scores, band, gap_cost)
    return _unzipped(merge, band, rows, columns, apart)


@inlined
def _profile(counts: Floats, column: int) -> int:
    return int(counts[column, LABEL]) // LABEL_POSITIONS


@helper
def _domains(counts: Floats, profiles: int) -> Ints:
    """The columns and the profile of each. One that lies in another is part of that."""
    found, count = np.empty((len(counts), 3), np.int64), 0
    latest = np.empty(profiles, np.int64)
    for profile in range(profiles):
        latest[profile] = ABSENT
    for j in range(len(counts)):
        profile, position = _profile(counts, j), int(counts[j, LABEL]) % LABEL_POSITIONS
        if profile:
            last = found[latest[profile], _STOP] - 1 if latest[profile] != ABSENT else ABSENT
            if (
                last == ABSENT
                or position < int(counts[last, LABEL]) % LABEL_POSITIONS - LONGEST_SLIP
            ):
                found[count, _START], found[count, _PROFILE] = j, profile
                latest[profile], count = count, count + 1
            found[latest[profile], _STOP] = j + 1
    kept = reached = 0
    for k in range(count):
        if found[k, _STOP] > reached:
            for field in range(3):
                found[kept, field] = found[k, field]
            kept, reached = kept + 1, found[k, _STOP]
    return found[:kept]


@inlined
def _part_overlaps(
    merge: Merge, band: Ints, these: Ints, those: Ints, apart: Flags, is_tried: Flags
) -> bool:
    """Narrow the band for each two that overlap, unless that was tried. Whether there were any."""
    has_any = False
    for x, a in enumerate(these):
        for y, b in enumerate(those):
            first, last = merge.rows_to[a[_START]], merge.rows_to[a[_STOP] - 1]
            start, end = merge.columns_to[b[_START]], merge.columns_to[b[_STOP] - 1]
            overlap = first <= end and start <= last
            if overlap and apart[a[_PROFILE], b[_PROFILE]] and not is_tried[x, y]:
                keep_apart(band, a, b, first + last <= start + end)
                is_tried[x, y] = has_any = True
    return has_any


@helper
def _unzipped(merge: Merge, band: Ints, rows: Floats, columns: Floats, apart: Flags) -> Merge:
    """Each run of columns that unrelated domains share becomes two, as far as the band allows."""
    rows_to, columns_to, height, width = merge.rows_to, merge.columns_to, len(rows), len(columns)
    probabilities, i, j, at = np.zeros(height + width, np.float32), 0, 0, 0
    while i < height or j < width:
        run = 0
        while (
            max(i + run - height, j + run - width) < 0
            and rows_to[i + run] == columns_to[j + run] == rows_to[i] + run
            and apart[_profile(rows, i + run), _profile(columns, j + run)]
            and band[i + run + 1, LOW] <= j
        ):
            run += 1
        for k in range(run):
            rows_to[i + k], columns_to[j + k] = at + k, at + run + k
        i, j, at = i + run, j + run, at + 2 * run
        if not run:
            old = min(rows_to[i] if i < height else 2**62, columns_to[j] if j < width else 2**62)
            probabilities[at] = merge.probabilities[old]
            if i < height and rows_to[i] == old:
                rows_to[i], i = at, i + 1
            if j < width and columns_to[j] == old:
                columns_to[j], j = at, j + 1
            at += 1
    return Merge(rows_to, columns_to, probabilities[:at])
