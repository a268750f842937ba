"""Keeps a row from switching between two tandem copies in the middle of a domain.

A row with two copies, beside rows with one, has an insertion of one copy's length. It scores about
the same wherever that insertion is put, so chance puts it anywhere:

    longer     ABcdefab CDEF      becomes     ABcdef abCDEF
    shorter    AB------ CDEF                  ------ ABCDEF

Here it slides to the nearer end of what is repeated.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from recsa.core.flat import AT_ONCE, first_from, ranges
from recsa.core.sequences import Span, overlap
from recsa.engine.merging.builder import Arrangement, Part
from recsa.engine.merging.constants import (
    FARTHEST_SLIDE,
    FEWEST_COMPARED,
    LEAST_CROSSING,
    MOST_IN_A_PART,
    NEARLY_IDENTICAL,
    SHORTEST_COPY,
    TANDEM_BITS,
)
from recsa.engine.merging.kernels.groups import Aligner
from recsa.engine.merging.pairing import compare, merge_by
from recsa.engine.merging.task import Task
from recsa.engine.posteriors.kernels.subalignments import LETTERS, PRESENT, Subalignment
from recsa.engine.posteriors.model import bits_over_backwards
from recsa.runtime.compiled.arrays import ABSENT, Ints


class _Insertion(NamedTuple):
    columns: Span
    longer: Ints
    shorter: Ints
    """The rows that have it, and those that lack it. All reach across it."""
    length: int
    flanks: tuple[Span, Span]
    """So many residues of the shorter rows stand in these columns to its left and right."""


class _Slide(NamedTuple):
    length: int
    """In residues."""
    is_left: bool
    stretch: Span
    """The columns of the insertion, and of the flank that is repeated in it."""
    taken: Span
    """Those of the insertion's part that repeats the flank."""


def without_switches(arranged: Arrangement, task: Task) -> Arrangement:
    """The marks follow the residues, and the letters' counts do not."""
    if task.given:
        return arranged
    untouched = arranged.width
    for insertion in reversed(list(_insertions(arranged))):  # Columns change only from there on.
        if insertion.flanks[1][1] <= untouched and (moved := _moved(arranged, insertion, task)):
            arranged, untouched = moved
    return arranged


def _insertions(arranged: Arrangement) -> Iterator[_Insertion]:
    columns, bounds, width = arranged.columns, arranged.builder.members.bounds, arranged.width
    parts = ((at, columns[at : at + AT_ONCE + 1]) for at in range(0, len(columns), AT_ONCE))
    jumps = np.concatenate([at + np.flatnonzero(np.diff(x) > SHORTEST_COPY) for at, x in parts])
    jumps = jumps[columns[jumps] != ABSENT]
    firsts, lasts = columns[bounds[:-1]], columns[bounds[1:] - 2]
    crossing = _covering(columns[jumps] + 1, columns[jumps + 1], width)
    reaching = _covering(firsts[firsts != ABSENT], lasts[firsts != ABSENT] + 1, width)
    is_lacked = (crossing > 0) & (crossing >= LEAST_CROSSING * reaching)
    edges = np.flatnonzero(np.diff(np.r_[False, is_lacked, False])).reshape(-1, 2)
    for start, stop in edges[edges[:, 1] - edges[:, 0] >= SHORTEST_COPY].tolist():
        across = np.flatnonzero((firsts != ABSENT) & (firsts < start) & (lasts >= stop))
        counts = _places(arranged, across, stop) - _places(arranged, across, start)
        length = int(counts.max(initial=0))
        longer, shorter = across[4 * counts >= 3 * length], across[4 * counts <= length]
        if length >= SHORTEST_COPY and len(shorter):
            before = np.maximum(_places(arranged, shorter, start) - length, bounds[shorter])
            after = np.minimum(_places(arranged, shorter, stop) + length, bounds[shorter + 1] - 1)
            left, right = int(np.median(columns[before])), int(np.median(columns[after - 1])) + 1
            yield _Insertion((start, stop), longer, shorter, length, ((left, start), (stop, right)))


def _covering(starts: Ints, stops: Ints, width: int) -> Ints:
    """For each column, how many of some spans hold it."""
    opened, closed = (np.bincount(x, minlength=width + 1) for x in (starts, stops))
    return np.cumsum(opened - closed)[:width]


def _places(arranged: Arrangement, rows: Ints, column: int) -> Ints:
    """For each row, the place in the text of its first residue from this column on."""
    bounds = arranged.builder.members.bounds
    return first_from(arranged.columns, bounds[rows], bounds[rows + 1] - 1, column)


def _moved(
    arranged: Arrangement, insertion: _Insertion, task: Task
) -> tuple[Arrangement, int] | None:
    """If the insertion is a copy: the new arrangement, and the first column that has changed."""
    aligner, (columns, longer, shorter, length, flanks) = arranged.builder.unmarked, insertion
    inserted, theirs = arranged.part(longer, columns), [arranged.part(shorter, x) for x in flanks]
    bits = [_bits(aligner, inserted, flank) for flank in theirs]
    if sum(bits) < TANDEM_BITS or min(bits) <= 0:
        return None

    bounds, marks = arranged.builder.members.bounds, arranged.subalignment.marks
    before = _places(arranged, shorter, columns[0]) - bounds[shorter]
    after = bounds[shorter + 1] - 1 - _places(arranged, shorter, columns[1])
    slides = []
    for flank, residues, is_left in zip(theirs, (before, after), (True, False), strict=True):
        if bits[is_left] < TANDEM_BITS / 2:
            continue  # Only this flank is repeated, so it is a whole copy already.
        # A repeat that goes on for nearly a copy's length has no end within reach.
        if (left_over := int(np.median(residues))) <= FARTHEST_SLIDE * length:
            slides.append(
                _slide(inserted, left_over, 0 if is_left else arranged.width - 1, is_left)
            )
        elif (found := _repeated(aligner, inserted, flank, is_left)) and found[
            0
        ] <= FARTHEST_SLIDE * length:
            slides.append(_slide(inserted, *found, is_left))
    bound = [(marks[k], marks[k + 1] + 1) for k in task.offsets[:-1] if marks[k] != ABSENT]
    free = [x for x in slides if not any(overlap(x.stretch, block) for block in bound)]
    free = [x for x in free if not _parts_relatives(arranged, insertion, x)]
    return _realigned(arranged, insertion, min(free)) if free else None


def _parts_relatives(arranged: Arrangement, insertion: _Insertion, slide: _Slide) -> bool:
    """Whether a longer row would leave another that is nearly identical to it around the insertion,
    as an isoform or a fragment is to its parent.
    """
    text, everyone = arranged.builder.members.text, np.arange(len(arranged.builder.records))
    (start, _), (_, stop) = insertion.flanks
    firsts, ends = (_places(arranged, everyone, column) for column in (start, stop))
    places = ranges(firsts, ends - firsts)
    letters = np.full((len(everyone), stop - start), ABSENT, np.int8)
    letters[everyone.repeat(ends - firsts), arranged.columns[places] - start] = text[places]
    others, longer = np.delete(letters, insertion.longer, axis=0), insertion.longer
    moving = slice(max(slide.stretch[0] - start, 0), slide.stretch[1] - start)
    for row in letters[longer[:: len(longer) // MOST_IN_A_PART + 1]]:
        is_shared = (others != ABSENT) & (row != ABSENT)
        equal = (is_shared & (others == row)).sum(axis=1)
        is_near = equal >= NEARLY_IDENTICAL * np.maximum(is_shared.sum(axis=1), FEWEST_COMPARED)
        if is_shared[is_near, moving].any():
            return True
    return False


def _bits(aligner: Aligner, a: Part, b: Part) -> float:
    return bits_over_backwards(aligner.model, aligner.layout, a.subalignment, b.subalignment)


def _repeated(
    aligner: Aligner, inserted: Part, flank: Part, is_left: bool
) -> tuple[int, int] | None:
    """How many of the insertion's columns repeat a flank, and the farthest column that they do.

    An alignment runs on beyond a repeat, so it is cut where its letters' scores fall by half.
    """
    a, b = inserted.subalignment, flank.subalignment
    merge = merge_by(aligner, compare(aligner, a, b, typical=True), a, b)
    _, i, j = np.intersect1d(merge.rows_to, merge.columns_to, return_indices=True)
    i, j = (i[::-1], j[::-1]) if is_left else (i, j)
    x, y = (z[:, :LETTERS] / z[:, PRESENT, None] for z in (a.counts[i], b.counts[j]))
    odds = (x @ aligner.model.distant.odds[:LETTERS, :LETTERS] * y).sum(axis=1)
    scores = np.log(odds).round(2)
    if len(scores) < SHORTEST_COPY:
        return None
    last = int((scores - scores.mean()).cumsum()[:-1].argmax())
    if 2 * scores[last + 1 :].mean() >= scores[: last + 1].mean():
        return None
    return int(len(a.counts) - i[last] if is_left else i[last] + 1), int(flank.columns[j[last]])


def _slide(inserted: Part, length: int, farthest: int, is_left: bool) -> _Slide:
    """That of so many of the insertion's columns, up to the flank's `farthest` column."""
    columns = inserted.columns.tolist()
    if is_left:
        return _Slide(
            length, True, (farthest, columns[-1] + 1), (columns[-length:][0], columns[-1] + 1)
        )
    return _Slide(length, False, (columns[0], farthest + 1), (columns[0], columns[:length][-1] + 1))


def _realigned(
    arranged: Arrangement, insertion: _Insertion, slide: _Slide
) -> tuple[Arrangement, int]:
    """The longer rows' residues that the slide takes are merged with the others' in its stretch.
    Their other residues there get columns of their own, at its outer end.
    """
    bounds, aligner, old = (
        arranged.builder.members.bounds,
        arranged.builder.unmarked,
        arranged.columns,
    )
    is_longer = np.isin(np.arange(len(bounds) - 1), insertion.longer)
    is_ours = np.r_[False, is_longer.repeat(np.diff(bounds))] & (old != ABSENT)
    (first, end), (start, stop) = slide.stretch, slide.taken
    in_stretch = (first <= old) & (old < end)
    is_taken = is_ours & (start <= old) & (old < stop)
    is_spare, others = in_stretch & is_ours & ~is_taken, in_stretch & ~is_ours
    taken, spare, rest = (np.unique(old[some]) for some in (is_taken, is_spare, others))

    a = arranged.part(insertion.longer, (start, stop)).spread_over(taken)
    b = arranged.part(insertion.shorter, (first, end)).spread_over(rest)
    merge = merge_by(aligner, compare(aligner, a, b, typical=True), a, b)
    merged_from = first + len(spare) * slide.is_left
    spare_from = first + len(merge.probabilities) * (not slide.is_left)
    growth = len(merge.probabilities) + len(spare) - (end - first)

    columns, confidence = old.copy(), arranged.confidence.copy()
    columns[old >= end] += growth
    columns[others] = merged_from + merge.columns_to[rest.searchsorted(old[others])]
    places = merge.rows_to[taken.searchsorted(old[is_taken])]
    columns[is_taken], confidence[is_taken] = merged_from + places, merge.probabilities[places]
    columns[is_spare], confidence[is_spare] = spare_from + spare.searchsorted(old[is_spare]), 0
    counts, marks = arranged.subalignment
    whole = Subalignment(
        np.zeros((len(counts) + growth, 0), np.float32), marks + growth * (marks >= end)
    )
    return replace(arranged, columns=columns, confidence=confidence, subalignment=whole), first
