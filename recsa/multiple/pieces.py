"""Cuts the table of two long subalignments into pieces along a rough alignment.

The rough alignment is a chain of the words that the two consensus sequences share. If they share
too few, it is their best pairwise alignment, which takes longer but as little memory.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from recsa.compiled.arrays import Codes, Floats, Ints
from recsa.multiple.kernels.bands import HIGH, LOW, MATCH_HIGH, MATCH_LOW
from recsa.multiple.kernels.chaining import best_merge
from recsa.multiple.kernels.cores import filled_columns
from recsa.multiple.kernels.counts import FIRST, LAST, LETTERS
from recsa.multiple.kernels.sparse import Sparse
from recsa.pairwise.align import align_pairs
from recsa.pairwise.kernels.layout import E, F, M
from recsa.pairwise.options import Options
from recsa.scoring import default_scoring
from recsa.sequences import ALPHABET, Record
from recsa.sizes import MOST_MERGE_CELLS

_STRETCH, _NEIGHBOURS = 1500, 15
"""Each stretch of the rough alignment is cut once: where the most neighbouring columns match."""

Point = tuple[int, int]
Matches = tuple[Ints, Ints]
"""Rows, and a column for each."""


def posteriors_in_pieces(
    posteriors: Callable[[Floats, Floats, Ints], Sparse],
    rows: Floats,
    columns: Floats,
    band: Ints,
    word: int,
) -> Sparse:
    """As `posteriors` gives them for the paths through the cuts. Shared words are `word` long.

    A cut is a match, which the pieces on both sides of it hold. So a long gap next to it is not
    taken for a cheap end.
    """
    row_cover, column_cover = _crossing(rows), _crossing(columns)
    starts, places, values, count = [np.zeros(1, np.int32)], [], [], 0
    cuts = _cuts(rows, columns, band, word)
    for number, ((top, left), (bottom, right)) in enumerate(pairwise(cuts)):
        overlap = int(number < len(cuts) - 2)
        sides = (
            _piece(rows, row_cover, top, bottom + overlap),
            _piece(columns, column_cover, left, right + overlap),
        )
        own = band[top : bottom + overlap + 1] - left
        _confine(own, right + overlap - left, first_pinned=number > 0, last_pinned=bool(overlap))
        found = posteriors(*sides, own)
        kept = int(found.starts[bottom - top])
        starts.append(found.starts[1 : bottom - top + 1] + count)
        places.append(found.columns[:kept] + left)
        values.append(found.values[:kept])
        count += kept
    return Sparse(np.concatenate(starts), np.concatenate(places), np.concatenate(values))


def _confine(band: Ints, width: int, *, first_pinned: bool, last_pinned: bool) -> None:
    """Narrow a band to a piece, and to the paths that start or end with a match in its corner."""
    lows, highs = [LOW, MATCH_LOW], [HIGH, MATCH_HIGH]
    band[:, lows] = np.maximum(band[:, lows], [0, 1])
    band[:, highs] = np.minimum(band[:, highs], width)
    if first_pinned:
        band[0, HIGH], band[1, MATCH_HIGH] = 0, 1
        band[1:, LOW] = np.maximum(band[1:, LOW], 1)
        band[2:, MATCH_LOW] = np.maximum(band[2:, MATCH_LOW], 2)
    if last_pinned:
        band[:-1, highs] = np.minimum(band[:-1, highs], width - 1)
        band[-1, lows] = width


def _crossing(counts: Floats) -> Floats:
    """Before each column and after the last, the weight of the sequences that lie on both sides."""
    return np.r_[0, np.cumsum(counts[:, FIRST] - counts[:, LAST])].clip(min=0)


def _piece(counts: Floats, crossing: Floats, start: int, stop: int) -> Floats:
    piece = counts[start:stop].copy()
    piece[:1, FIRST] += crossing[start]
    piece[-1:, LAST] += crossing[stop]
    return piece


def _cuts(rows: Floats, columns: Floats, band: Ints, word: int) -> list[Point]:
    kept = [filled_columns(counts, np.empty(0, np.int64), 0.5) for counts in (rows, columns)]
    a, b = (
        counts[own, :LETTERS].argmax(axis=1).astype(np.uint8)
        for counts, own in zip((rows, columns), kept, strict=True)
    )

    def along(matches: Matches, everywhere: bool) -> list[Point]:
        return _cuts_along(
            (kept[0][matches[0]], kept[1][matches[1]]), band, len(columns), everywhere
        )

    if min(len(a), len(b)) < word:
        return along((np.empty(0, np.int64), np.empty(0, np.int64)), everywhere=True)
    cuts = along(_shared_words(a, b, word), everywhere=False)
    if np.diff(cuts, axis=0).prod(axis=1).max() <= MOST_MERGE_CELLS:
        return cuts
    return along(_aligned_residues(a, b), everywhere=True)


def _shared_words(a: Codes, b: Codes, word: int) -> Matches:
    """The middles of the words that each has exactly once."""
    once = []
    for codes in (a, b):
        windows = np.ascontiguousarray(sliding_window_view(codes, word)).view(f"V{word}")[:, 0]
        words, places, counts = np.unique(windows, return_index=True, return_counts=True)
        once.append((words[counts == 1], places[counts == 1] + word // 2))
    _, in_a, in_b = np.intersect1d(once[0][0], once[1][0], True, return_indices=True)
    return once[0][1][in_a], once[1][1][in_b]


def _aligned_residues(a: Codes, b: Codes) -> Matches:
    """The identical ones of the best pairwise alignment."""
    records = [Record("consensus", "".join(ALPHABET[k] for k in own.tolist())) for own in (a, b)]
    options = Options(default_scoring(), "semiglobal")
    pair = align_pairs(records, [], np.array([0]), np.array([1]), options)
    states = pair.paths.states(0)
    in_a, in_b = (np.flatnonzero(states[states != gap] == M) for gap in (F, E))
    is_equal = a[in_a] == b[in_b]
    return in_a[is_equal], in_b[is_equal]


def _cuts_along(matches: Matches, band: Ints, width: int, everywhere: bool) -> list[Point]:
    """The corners, and between them some of the `matches`; `everywhere` adds other matches."""
    order, height = np.argsort(matches[0]), len(band) - 1
    starts = matches[0][order].searchsorted(np.arange(height + 1)).astype(np.int32)
    scores = Sparse(starts, matches[1][order].astype(np.int32), np.ones(len(order), np.float32))
    rows_to, columns_to, matched = best_merge(scores, band, width, 0.0)
    support = np.convolve(matched, np.ones(_NEIGHBOURS), "same") * matched
    if everywhere:
        support[np.intersect1d(rows_to, columns_to)] += 1
    cuts = [(0, 0)]
    for start in range(_STRETCH // 2, len(matched) - _STRETCH, _STRETCH):
        best = start + int(support[start : start + _STRETCH].argmax())
        if support[best]:
            cuts.append((int(rows_to.searchsorted(best)), int(columns_to.searchsorted(best))))
    return [*cuts, (height, width)]
