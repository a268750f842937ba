"""Aligns a family's whole, related sequences first, and then its fragments and strangers."""

from collections.abc import Container, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from recsa.compiled.arrays import ABSENT, Ints
from recsa.constraints.selection import Selection
from recsa.multiple.arrange import Arrangement, MergeInput, arrange
from recsa.multiple.fragments import find_fragments, with_relatives
from recsa.multiple.islands import gather_insertions
from recsa.multiple.latecomers import Latecomer, add_latecomers
from recsa.multiple.pairs import family_pairs
from recsa.multiple.result import columns_of
from recsa.multiple.tree import pruned
from recsa.multiple.unrelated import find_unrelated
from recsa.parallel import Workers
from recsa.sizes import MOST_ACCURATE_SEQUENCES, Shape, plan

_JUDGED_LENGTH, _CHANCE_IDENTITY = 60, 0.3
"""A fragment can be called unrelated only if it is this long, and less identical to anyone."""


def arrange_in_rounds(
    task: MergeInput, trusted: Container[int], workers: Workers
) -> tuple[Arrangement, list[int]]:
    """Also the sequences that show no homology to the rest. The `trusted` are not tested."""
    records, options = task.pairs.records, replace(task.options, mode="semiglobal")
    everyone = np.arange(len(records))
    fragments = everyone[:0] if task.tree else find_fragments(records, options)
    fragments = fragments[fragments >= len(task.given)]
    members = np.setdiff1d(everyone, fragments)
    whole = _without_fragments(task, members) if len(fragments) else task
    rest = arrange(whole, workers)
    tested = [n for n, k in enumerate(members.tolist()) if k not in trusted]
    unrelated = members[find_unrelated(rest, tested, workers)]
    rest = _gathered(rest, task)
    latecomers = []
    # A large family is not aligned twice: one member has little weight there, and joins late.
    if len(unrelated) and (whole.strategy == "accurate" or len(members) <= MOST_ACCURATE_SEQUENCES):
        is_related = ~np.isin(members, unrelated)
        first, rest = (
            rest,
            _gathered(arrange(_among(whole, np.flatnonzero(is_related)), workers), task),
        )
        moved = _moved_columns(list(compress(first.rows, is_related)), rest.rows)
        # One that is related after all is better off where all others' evidence has put it.
        for k, row in zip(unrelated.tolist(), compress(first.rows, ~is_related), strict=True):
            latecomers.append(Latecomer(k, [], 0, moved[columns_of(row)]))
        members = members[is_related]
    if len(fragments):
        word, known = rest.builder.aligner.model.word, np.setdiff1d(members, unrelated)
        latecomers += with_relatives(records, fragments, known, word, options, workers)
    if not latecomers:
        return rest, unrelated.tolist()
    arranged = add_latecomers(latecomers, rest, members, task)
    doubtful = [
        k
        for k, relatives, identity, _ in latecomers
        if relatives and identity < _CHANCE_IDENTITY and len(records[k]) >= _JUDGED_LENGTH
        if k not in trusted
    ]
    return arranged, unrelated.tolist() + find_unrelated(arranged, doubtful, workers)


def _gathered(arranged: Arrangement, task: MergeInput) -> Arrangement:
    """With fewer islands. Its marks follow the rows, and its counts do not."""
    if task.given:
        return arranged
    marks = arranged.subalignment.marks
    blocks = [(marks[k], marks[k + 1] + 1) for k in task.offsets[:-1] if marks[k] != ABSENT]
    rows, moved = gather_insertions(arranged.rows, arranged.confidence, blocks)
    marks = np.where(marks == ABSENT, ABSENT, moved[marks]) if len(marks) else marks
    return arranged._replace(rows=rows, subalignment=arranged.subalignment._replace(marks=marks))


def _moved_columns(before: Sequence[str], after: Sequence[str]) -> Ints:
    """For each column `before`, where its longest sequence's residue stands `after`."""
    moved = np.full(len(before[0]), ABSENT)
    for old, new in zip(reversed(before), reversed(after), strict=True):
        moved[columns_of(old)] = columns_of(new)
    return moved


def _among(task: MergeInput, members: Ints) -> MergeInput:
    pairs = task.pairs.among(members)
    if task.strategy == "fast":  # Its sample of pairs is drawn anew.
        pairs = family_pairs(pairs.records, Selection(()), "fast", task.options)
    return task._replace(
        pairs=pairs,
        marks=task.marks[members],
        labels=task.labels.among(members.tolist()),
        tree=task.tree and pruned(task.tree, members.tolist()),
    )


def _without_fragments(task: MergeInput, members: Ints) -> MergeInput:
    """Where only its fragments make a family large, the others can afford `accurate`."""
    smaller = _among(task, members)
    records = smaller.pairs.records
    is_swollen = len(task.pairs.records) > max(2 * len(members), MOST_ACCURATE_SEQUENCES)
    affordable = plan(Shape.of([len(record) for record in records]), "auto")
    if task.strategy == affordable or task.strategy == "accurate" or not is_swollen:
        return smaller
    pairs = family_pairs(records, Selection(()), "accurate", task.options)
    return smaller._replace(pairs=pairs, strategy="accurate")
