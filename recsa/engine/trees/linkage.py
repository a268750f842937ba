"""The single-linkage tree of some edges."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.engine.trees.kernels.spanning import joined_nodes
from recsa.engine.trees.tree import FlatTree, Tree
from recsa.runtime.compiled.arrays import ABSENT, Ints


class Edges(NamedTuple):
    distances: NDArray[np.floating]
    a: Ints
    b: Ints


def shortest_links(parts: Sequence[Edges], size: int) -> Edges:
    """Those of a minimum spanning tree, from the shortest up."""
    return _joining(Edges(*map(np.concatenate, zip(*parts, strict=True))), size)[0]


def single_linkage(edges: Edges, size: int) -> Tree:
    (distances, _, _), nodes = _joining(edges, size)
    return FlatTree(nodes, (distances / 2).astype(np.float64))


def _joining(edges: Edges, size: int) -> tuple[Edges, Ints]:
    """The edges that join two nodes, and those nodes."""
    distances, a, b = edges
    order = np.lexsort((a * size + b, distances))
    nodes = joined_nodes(a[order], b[order], size)
    taken = order[nodes[:, 0] != ABSENT]
    return Edges(distances[taken], a[taken], b[taken]), nodes[nodes[:, 0] != ABSENT]
