"""Minimum spanning trees."""

import numpy as np
from numpy.typing import NDArray

from recsa.runtime.compiled.arrays import ABSENT, Ints
from recsa.runtime.compiled.cache import inlined, kernel


@kernel
def joined_nodes(a: Ints, b: Ints, size: int) -> Ints:
    """Kruskal's algorithm: for each edge the two nodes that it joins into a new one, or
    `ABSENT`.
    """
    above, nodes, made = np.empty(2 * size, np.int64), np.empty((len(a), 2), np.int64), size
    for k in range(2 * size):
        above[k] = k
    for k in range(len(a)):
        left, right = _top(above, a[k]), _top(above, b[k])
        nodes[k, 0], nodes[k, 1] = left if left != right else ABSENT, right
        if left != right:
            above[left] = above[right] = made
            made += 1
    return nodes


@inlined
def _top(above: Ints, node: int) -> int:
    while above[node] != node:
        above[node] = above[above[node]]
        node = above[node]
    return node


@kernel
def spanning_tree(distances: NDArray[np.float32]) -> Ints:
    """Prim's algorithm: each point's neighbour towards point 0 in a minimum spanning tree."""
    size = len(distances)
    parent, outside = np.empty(size, np.int64), np.empty(size, np.int64)
    for k in range(size):
        parent[k], outside[k] = 0, k
    latest = 0
    for done in range(1, size):
        best = done
        for place in range(done, size):
            k = outside[place]
            if distances[latest, k] < distances[parent[k], k]:
                parent[k] = latest
            if distances[parent[k], k] < distances[parent[outside[best]], outside[best]]:
                best = place
        latest = outside[best]
        outside[best], outside[done] = outside[done], latest
    return parent
