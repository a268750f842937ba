"""Makes the joins of a guide tree on all cores.

A join's result depends on its two sides alone, so it does not matter where it is made. Most of a
join of short sequences is Python, which threads cannot share out. A large family's subtrees
therefore go to forked processes, where the system allows that.
"""

from collections.abc import Iterator, Mapping
from itertools import chain

from recsa.multiple.progressive import ColumnBuilder, Group
from recsa.multiple.tree import Tree
from recsa.parallel import Workers
from recsa.processes import in_forks
from recsa.sizes import JOINS_A_PROCESS

_LENGTH_FOR_THREADS = 150
"""Shorter sequences are merged sooner than threads can hand over the GIL."""
_JOINS_A_TASK = 100


class Joiner:
    def __init__(self, builder: ColumnBuilder, tree: Tree) -> None:
        self._builder, self._tree, self._leaves = builder, tree, len(tree) + 1
        self._groups: dict[int, Group] = {}

    def take(self, node: int) -> Group:
        """The group of a sequence, or of a node that has been made."""
        return self._groups.pop(node) if node >= self._leaves else self._builder.single(node)

    def make(self, parents: Mapping[int, int], workers: Workers) -> Iterator[None]:
        """Make these ascending nodes, yielding once for each."""
        left, processes = dict(parents), min(workers.threads, len(parents) // JOINS_A_PROCESS)
        if processes > 1 and workers.can_fork():
            for node in self._make_subtrees(parents, processes):
                del left[node]
                yield
        is_short = sum(map(len, self._builder.records)) < _LENGTH_FOR_THREADS * self._leaves
        yield from (Workers(1) if is_short else workers).climb(self._join, left)

    def _join(self, node: int) -> None:
        left, right, _ = self._tree[node - self._leaves]
        self._groups[node] = self._builder.join(self.take(left), self.take(right))

    def _make_subtrees(self, parents: Mapping[int, int], processes: int) -> Iterator[int]:
        """Yields the nodes that are made."""
        *tasks, smallest = _tasks(parents, len(parents) // processes)

        def make(nodes: list[int]) -> dict[int, Group]:
            own = {node: parents[node] for node in nodes}
            for _ in Workers(1).climb(self._join, own):
                pass
            return {node: self.take(node) for node in nodes if own[node] not in own}

        # The processes inherit the kernels that the first task has loaded.
        found = chain([make(smallest)], in_forks(make, tasks, processes))
        for nodes, groups in zip([smallest, *tasks], found, strict=True):
            self._groups |= groups
            yield from nodes


def _tasks(parents: Mapping[int, int], most: int) -> list[list[int]]:
    """The nodes of the subtrees of up to `most` joins, largest first. Small ones share a task."""
    joins = dict.fromkeys(parents, 1)
    for node, parent in parents.items():
        if parent in joins:
            joins[parent] += joins[node]
    subtrees: list[list[int]] = []
    subtree_of: dict[int, list[int]] = {}
    for node in reversed(list(parents)):
        if joins[node] <= most:
            if parents[node] in subtree_of:
                subtree_of[node] = subtree_of[parents[node]]
            else:
                subtree_of[node] = []
                subtrees.append(subtree_of[node])
            subtree_of[node].append(node)
    tasks: list[list[int]] = [[]]
    for nodes in sorted(subtrees, key=len, reverse=True):
        if len(tasks[-1]) >= _JOINS_A_TASK:
            tasks.append([])
        tasks[-1] += nodes[::-1]
    return tasks
