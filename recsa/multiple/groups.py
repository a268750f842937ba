"""Makes the lower joins of a guide tree, which leaves a family in a few groups."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import ABSENT, Ints
from recsa.multiple.adding import GrowingAlignment, Relatives
from recsa.multiple.joins import Joiner
from recsa.multiple.progressive import ColumnBuilder, Group
from recsa.multiple.tree import Tree
from recsa.parallel import Workers
from recsa.progress import counted


class Groups(NamedTuple):
    by_node: dict[int, Group]
    """The one with the given rows comes first, under a node that has some of them."""
    given_columns: Ints
    """Where the given columns stand in that group."""


def joins_to_leave(tree: Tree, given: Mapping[int, str], most: int) -> int:
    """How many joins it takes until `most` groups are left. The given rows are one group."""
    anchored, leaves = _anchored(tree, given), len(tree) + 1
    left = leaves - max(len(given) - 1, 0)
    for done, join in enumerate(tree):
        if left <= most:
            return done
        left -= not (join.left in anchored and join.right in anchored)
    return len(tree)


def merge_along(
    builder: ColumnBuilder, tree: Tree, joins: int, given: Mapping[int, str], workers: Workers
) -> Groups:
    """Make the first `joins` joins. What is joined to a given row is added to all of them."""
    leaves, anchored = len(tree) + 1, _anchored(tree, given)
    above = {child: node for node, join in enumerate(tree, leaves) for child in join[:2]}
    made = range(leaves, leaves + joins)
    joiner = Joiner(builder, tree)
    free = {node: above.get(node, ABSENT) for node in made if node not in anchored}
    for _ in counted(joiner.make(free, workers), len(free), "merging"):
        pass
    tops = [node for node in range(made.stop) if above.get(node, made.stop) >= made.stop]
    if not given:
        return Groups({node: joiner.take(node) for node in tops}, np.empty(0, np.int64))

    growing = GrowingAlignment(builder, given)
    relatives: dict[int, Relatives] = {k: [k] for k in given}
    steps = [node for node in made if node in anchored]
    for node in counted(steps, len(steps), "adding"):
        old, other = sorted(tree[node - leaves][:2], key=lambda x: -len(relatives.get(x, ())))
        relatives[node] = relatives.pop(old)
        if other in anchored:
            relatives[node] += relatives.pop(other)
        else:
            relatives[node] = growing.add(joiner.take(other), relatives[node])
    others = {node: joiner.take(node) for node in tops if node not in anchored}
    return Groups({min(relatives): growing.whole} | others, growing.given_columns)


def _anchored(tree: Tree, given: Mapping[int, str]) -> set[int]:
    """The nodes that have a given row below them."""
    anchored = set(given)
    for node, join in enumerate(tree if given else (), len(tree) + 1):
        if join.left in anchored or join.right in anchored:
            anchored.add(node)
    return anchored
