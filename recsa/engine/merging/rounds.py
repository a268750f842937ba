"""Aligns a family's whole, related sequences first, and then its fragments and strangers."""

from collections.abc import Collection, Sequence

import numpy as np

from recsa.engine.merging.builder import Arrangement
from recsa.engine.merging.constants import CHANCE_IDENTITY, JUDGED_LENGTH
from recsa.engine.merging.fragments import find_fragments, with_relatives
from recsa.engine.merging.islands import without_islands
from recsa.engine.merging.latecomers import Latecomer, add_latecomers
from recsa.engine.merging.strategies import arrange
from recsa.engine.merging.switches import without_switches
from recsa.engine.merging.task import Task
from recsa.engine.merging.unrelated import clear_relatives, find_unrelated, find_unrelated_groups
from recsa.engine.sizes import MOST_ACCURATE_SEQUENCES, Shape, plan
from recsa.runtime.compiled.arrays import ABSENT, Ints
from recsa.runtime.parallel import Workers


def arrange_family(
    task: Task, domains: Sequence[Collection[int]], workers: Workers
) -> tuple[Arrangement, list[int]]:
    """Also the sequences that show no homology to the rest. The carriers of each of the bound
    `domains` are related to each other, and so are the given rows.
    """
    kin, relatives = [*domains, range(len(task.given))], clear_relatives(task)
    arranged, unrelated = _in_rounds(task, set(relatives.ravel().tolist()).union(*kin), workers)
    groups = [k for k in find_unrelated_groups(arranged, kin, relatives) if k >= len(task.given)]
    return without_switches(arranged, task), sorted({*unrelated, *groups})


def _in_rounds(
    task: Task, surely_related: Collection[int], workers: Workers
) -> tuple[Arrangement, list[int]]:
    fragments = find_fragments(task)
    members = np.delete(np.arange(len(task.records)), fragments)
    whole = task.among(members, _strategy_for(task, members)) if len(fragments) else task
    rest = arrange(whole, workers)
    doubted = np.flatnonzero(~np.isin(members, list(surely_related))).tolist()
    strangers = find_unrelated(rest, doubted, workers)
    unrelated, rest = members[strangers].tolist(), without_islands(rest, task)

    latecomers: list[Latecomer] = []
    # A large family is not aligned twice: one member has little weight there, and joins late.
    if strangers and (whole.strategy == "accurate" or len(members) <= MOST_ACCURATE_SEQUENCES):
        related = np.delete(np.arange(len(members)), strangers)
        first, rest = rest, without_islands(arrange(whole.among(related), workers), task)
        # One that is related after all is better off where all others' evidence has put it.
        moved = _moved_columns(first, related, rest)
        latecomers = [
            Latecomer(int(members[n]), [], 0, moved[first.columns_of(n)]) for n in strangers
        ]
        members = members[related]
    if len(fragments):
        word = rest.builder.aligner.model.word
        latecomers += with_relatives(
            task, fragments, np.setdiff1d(members, unrelated), word, workers
        )
    if not latecomers:
        return rest, unrelated

    arranged = add_latecomers(latecomers, rest, members, task, workers)
    doubtful = [
        k
        for k, relatives, identity, _ in latecomers
        if relatives and identity < CHANCE_IDENTITY and len(task.records[k]) >= JUDGED_LENGTH
        if k not in surely_related
    ]
    return arranged, unrelated + find_unrelated(arranged, doubtful, workers)


def _strategy_for(task: Task, members: Ints) -> str:
    """Where only its fragments make a family large, the others can afford `accurate`."""
    is_swollen = len(task.records) > max(2 * len(members), MOST_ACCURATE_SEQUENCES)
    if task.strategy == "accurate" or not is_swollen:
        return task.strategy
    return plan(Shape.of(task.records.lengths[members].tolist()), "auto")


def _moved_columns(before: Arrangement, sequences: Ints, after: Arrangement) -> Ints:
    """For each column `before`, where its longest sequence's residue stands `after`."""
    moved = np.full(before.width, ABSENT)
    for n in reversed(range(len(sequences))):
        moved[before.columns_of(sequences[n])] = after.columns_of(n)
    return moved
