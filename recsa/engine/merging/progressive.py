"""Makes the joins of a guide tree, on threads.

A join's result depends on its two sides alone, so it does not matter how the tree is cut up.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recsa.engine.merging.builder import Builder
from recsa.engine.merging.constants import CELLS_A_CALL, CELLS_A_JOIN
from recsa.engine.merging.kernels.groups import Group
from recsa.engine.merging.kernels.joins import make_joins
from recsa.engine.trees.kernels.walks import add_from_above
from recsa.engine.trees.tree import FlatTree, Tree
from recsa.runtime.compiled.arrays import ABSENT, Ints
from recsa.runtime.parallel import Workers
from recsa.runtime.progress import counted


class Part(NamedTuple):
    """Joins that are made in one call."""

    nodes: Ints
    """From the highest down."""
    above: int
    """The part that needs its results, or `ABSENT`."""


def join_along(
    builder: Builder, tree: Tree, nodes: Sequence[int], workers: Workers
) -> dict[int, Group]:
    """Make some ascending nodes, and all below them. Returns those that no other of them joins."""
    flat, leaves, groups = FlatTree.of(tree), len(tree) + 1, dict[int, Group]()
    size = min(joins_a_call(builder), len(nodes) // (4 * workers.threads) + 1)
    parts = cut_into_parts(flat, nodes, size)

    def make(number: int) -> None:
        made = parts[number].nodes[::-1]
        joins = flat.sides[made - leaves]
        at = made.searchsorted(joins)
        is_own = made.take(at, mode="clip") == joins
        is_earlier = ~is_own & (joins >= leaves)
        stacked = builder.stacked([groups.pop(node) for node in joins[is_earlier].tolist()])
        joins[is_earlier] = leaves + np.arange(len(stacked.sizes))
        joins[is_own] = leaves + len(stacked.sizes) + at[is_own]
        tops = make_joins(builder.aligner, builder.members, builder.forest, stacked, joins, False)
        groups.update(zip(np.delete(made, at[is_own]).tolist(), tops, strict=True))

    aboves = {number: parts[number].above for number in reversed(range(len(parts)))}
    for _ in counted(workers.climb(make, aboves), len(parts), "merging"):
        pass
    return groups


def joins_a_call(builder: Builder) -> int:
    mean_length = len(builder.members.text) / len(builder.records)
    return int(CELLS_A_CALL / (mean_length**2 + CELLS_A_JOIN)) + 1


def cut_into_parts(tree: Tree, nodes: Sequence[int], size: int) -> list[Part]:
    """Into parts of about `size` joins, each after the one that needs it.

    The joins along a spine wait for each other. So a part of the *trunk* is a bare path, and the
    small subtrees beside it are parts of their own, which other threads can make meanwhile.
    """
    flat, leaves, made = FlatTree.of(tree), len(tree) + 1, np.asarray(nodes, np.int64)
    below, parent = flat.sizes - 1, np.full(2 * leaves, ABSENT)
    parent[flat.sides[made - leaves]] = made[:, None]
    # Every other node is in the part of the one above it.
    heads = made[(parent[made] == ABSENT) | (below[parent[made]] > size)][::-1]
    is_bare = below[flat.sides[(parent[heads] - leaves).clip(min=0)]].min(axis=1) <= size
    aboves, lengths = list[int](), list[int]()
    part_of, twigs_for = {ABSENT: ABSENT}, dict[int, tuple[int, int]]()
    for node, up, joins, is_only in zip(
        *(x.tolist() for x in (heads, parent[heads], below[heads], is_bare)), strict=True
    ):
        number = above = part_of[up]
        if joins > size:
            starts_one = up == ABSENT or not is_only or lengths[above] >= size
        else:
            number, spare = twigs_for.get(above, (ABSENT, 0))
            starts_one = spare <= 0
            twigs_for[above] = (
                (len(aboves), size - joins) if starts_one else (number, spare - joins)
            )
        if starts_one:
            number = len(aboves)
            aboves.append(above)
            lengths.append(0)
        lengths[number], part_of[node] = lengths[number] + 1, number

    numbers = np.zeros(2 * leaves)
    numbers[heads] = [part_of[node] for node in heads.tolist()]
    numbers[heads] -= numbers[parent[heads]]
    add_from_above(flat.sides, numbers)
    order = np.lexsort((-made, numbers[made]))
    cuts = numbers[made[order]].searchsorted(np.arange(1, len(aboves)))
    return list(map(Part, np.split(made[order], cuts), aboves))
