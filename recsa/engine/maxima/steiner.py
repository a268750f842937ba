"""A directed Steiner tree in the hypercube (Kucherov, Pinhas and Ziv-Ukelson 2011, section 2.2)."""

import heapq
from itertools import combinations

from recsa.engine.maxima.program import Program, ProgramBuilder, Subsets, elements


def steiner_tree(subsets: Subsets) -> Program:
    """A tree from the empty set that reaches every subset by adding one element an edge.

    The smallest tree is NP-hard to find. This heuristic keeps replacing the two subsets that
    have most in common by their intersection, which becomes their branching point.
    """
    roots = set(subsets)
    queue = [_candidate(x, y) for x, y in combinations(sorted(roots), 2)]
    heapq.heapify(queue)
    branches: list[tuple[int, int]] = []
    while queue:
        _, x, y = heapq.heappop(queue)
        if x not in roots or y not in roots:
            continue
        fork = x & y
        branches += [(fork, x), (fork, y)]
        roots -= {x, y} - {fork}
        if fork not in roots:
            for other in roots:
                heapq.heappush(queue, _candidate(fork, other))
            roots.add(fork)
    builder = ProgramBuilder(subsets)
    for node, target in reversed(branches + [(0, root) for root in roots]):
        for element in elements(target ^ node):
            node = builder.union(node, 1 << element)
    return builder.finish(subsets)


def _candidate(x: int, y: int) -> tuple[int, int, int]:
    return -(x & y).bit_count(), x, y
