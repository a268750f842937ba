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
from recsa.engine.trees.tree import Tree
from recsa.runtime.compiled.arrays import ABSENT
from recsa.runtime.parallel import Workers
from recsa.runtime.progress import counted


class Part(NamedTuple):
    """Joins that are made in one call."""

    nodes: list[int]
    """From the highest down."""
    above: int
    """The part that needs its results, or `ABSENT`."""


def join_along(
    builder: Builder, tree: Tree, nodes: Sequence[int], workers: Workers
) -> dict[int, Group]:
    """Make some ascending nodes, and all below them. Returns those that no other of them joins."""
    leaves, groups = len(tree) + 1, dict[int, Group]()
    parts = cut_into_parts(
        tree, nodes, min(joins_a_call(builder), len(nodes) // (4 * workers.threads) + 1)
    )

    def make(number: int) -> None:
        made = parts[number].nodes[::-1]
        sides = [side for node in made for side in tree[node - leaves][:2]]
        needed = [side for side in sides if side in groups]
        slots = {node: k for k, node in enumerate([*needed, *made], leaves)}
        joins = np.array([slots.get(side, side) for side in sides]).reshape(-1, 2)
        stacked = builder.stacked([groups.pop(node) for node in needed])
        tops = make_joins(builder.aligner, builder.members, builder.forest, stacked, joins, False)
        groups.update(zip(sorted(set(made).difference(sides)), tops, strict=True))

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
    leaves = len(tree) + 1
    below, parent = [0] * (2 * leaves), [ABSENT] * (2 * leaves)
    for node in nodes:
        left, right, _ = tree[node - leaves]
        below[node], parent[left], parent[right] = below[left] + below[right] + 1, node, node
    parts: list[Part] = []
    part_of, twigs_for = [ABSENT] * (2 * leaves), dict[int, tuple[int, int]]()
    for node in reversed(nodes):
        up = parent[node]
        number = above = part_of[up]
        if below[node] > size:
            is_only = up != ABSENT and min(below[x] for x in tree[up - leaves][:2]) <= size
            starts_one = not is_only or len(parts[above].nodes) >= size
        elif up == ABSENT or below[up] > size:
            number, spare = twigs_for.get(above, (ABSENT, 0))
            starts_one = spare <= 0
            twigs_for[above] = (
                (len(parts), size - below[node]) if starts_one else (number, spare - below[node])
            )
        else:
            starts_one = False
        if starts_one:
            number = len(parts)
            parts.append(Part([], above))
        parts[number].nodes.append(node)
        part_of[node] = number
    return parts
