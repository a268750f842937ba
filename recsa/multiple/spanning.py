"""A guide tree for thousands of sequences, without a table of all pairs.

Seeds are spread over the family, and every sequence joins the cells of its three nearest. All
pairs are compared only within a cell and among the seeds. That misses mostly links between distant
clusters, so the ends of the longest links are then compared with everyone. The tree is the
single-linkage tree of those comparisons, and of a link from each short sequence to its parent.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from recsa.compiled.arrays import Ints
from recsa.multiple.kernels.nearest import joining_edges, least_in_rows, spanning_tree
from recsa.multiple.kernels.subsequences import as_distances, common_lengths
from recsa.multiple.tree import Distances, Join, Tree
from recsa.pairwise.corpus import concatenate
from recsa.pairwise.parents import ParentFinder
from recsa.parallel import Workers
from recsa.progress import counted
from recsa.sequences import Record

_ONE_CELL = 200
_LARGEST_CELL = 1000
_CELLS_A_SEQUENCE = 3
_SEEDING_ROUNDS = 4
_PROBING_ROUNDS, _NEAREST_TO_A_PROBE = 3, 16
_MOST_SEEDS, _MOST_PROBES = 600, 600
"""From about 100,000 sequences on, these keep the time in proportion to the family."""
_CHUNK = 512
_LONGER_PARENT, _LEAST_PARENT_IDENTITY = 1.1, 0.5

Edge = tuple[float, int, int]
Result = TypeVar("Result")


class Edges(NamedTuple):
    distances: NDArray[np.floating]
    a: Ints
    b: Ints


class Subsequences:
    """Distances from longest common subsequences, as in FAMSA.

    The distance is the square root of the residues left over, divided by those in common.
    """

    def __init__(self, records: Sequence[Record], workers: Workers) -> None:
        self._text, self._bounds = concatenate(records)
        self.lengths, self._workers = np.diff(self._bounds) - 1, workers

    def among(self, members: Ints) -> Distances:
        return self._measure(members, members, True)

    def to(self, seeds: Ints) -> Distances:
        """From every sequence to each of `seeds`."""
        return np.vstack([*self.in_chunks(seeds, lambda _, distances: distances)])

    def in_chunks(self, seeds: Ints, use: Callable[[Ints, Distances], Result]) -> Iterator[Result]:
        """What `use` makes of each few sequences and their distances to the `seeds`."""
        everyone = np.arange(len(self.lengths))
        chunks = np.split(everyone, range(_CHUNK, len(everyone), _CHUNK))
        return self._workers.map(lambda x: use(x, self._measure(x, seeds, False)), chunks)

    def _measure(self, these: Ints, those: Ints, symmetric: bool) -> Distances:
        common = np.empty((len(these), len(those)), np.int64)
        common_lengths(self._text, self._bounds, these, those, common, symmetric)
        return as_distances(common, self.lengths[these], self.lengths[those])


def spanning_guide_tree(records: Sequence[Record], word: int, workers: Workers) -> Tree:
    measure = Subsequences(records, workers)

    def edges(members: Ints) -> Edges:
        distances = measure.among(members)
        parents = spanning_tree(distances)
        return Edges(distances[np.arange(len(members)), parents], members, members[parents])

    cells = list(_cells(measure))
    found = counted(workers.map(edges, cells), len(cells), "guide tree")
    size, probed = len(records), np.zeros(len(records), bool)
    links = _shortest_links([*found, _parent_links(records, word, workers)], size)
    for _ in range(_PROBING_ROUNDS if size > _ONE_CELL else 0):
        ends = np.column_stack(links[1:])[::-1].ravel()
        unprobed = list(dict.fromkeys(ends[~probed[ends]].tolist()))
        probes = np.array(unprobed[: min(math.ceil(3 * math.sqrt(size)), _MOST_PROBES)])
        if not len(probes):
            break
        probed[probes] = True
        links = _shortest_links([links, *_probe(measure, probes)], size)
    return single_linkage([*zip(*(own.tolist() for own in links), strict=True)], size)


def _shortest_links(parts: Sequence[Edges], size: int) -> Edges:
    """Those of a minimum spanning tree, from the shortest up."""
    distances, a, b = map(np.concatenate, zip(*parts, strict=True))
    order = np.lexsort((b, a, distances))
    taken = order[joining_edges(a[order], b[order], size)]
    return Edges(distances[taken], a[taken], b[taken])


def _parent_links(records: Sequence[Record], word: int, workers: Workers) -> Edges:
    """`Subsequences` counts all that an isoform lacks against it. These links are as long as one
    between the parent and a whole relative that is as identical to it as the isoform is.
    """
    lengths, everyone = np.array([len(record) for record in records]), np.arange(len(records))
    least_lengths = (lengths * _LONGER_PARENT).astype(np.int64) + 1
    finder = ParentFinder(records, word, workers)
    children, parents, identities = finder.find(everyone, least_lengths, _LEAST_PARENT_IDENTITY)
    common = identities * lengths[parents]
    distances = np.sqrt(2 * (lengths[parents] - common)) / common
    return Edges(distances, children, parents)


def _probe(measure: Subsequences, probes: Ints) -> Iterator[Edges]:
    """From every sequence to its nearest probe, and from each probe to its nearest sequences."""

    def nearest(some: Ints, distances: Distances) -> tuple[Edges, Distances, Ints]:
        own = Edges(distances.min(axis=1), some, probes[distances.argmin(axis=1)])
        least, places = least_in_rows(np.ascontiguousarray(distances.T), _NEAREST_TO_A_PROBE)
        return own, least, some[places]

    from_sequences, distances, sequences = zip(*measure.in_chunks(probes, nearest), strict=True)
    yield from from_sequences
    least, near = _least(distances, sequences, _NEAREST_TO_A_PROBE)
    yield Edges(least.ravel(), near.ravel(), probes.repeat(near.shape[1]))


def _least(
    distances: Sequence[Distances], labels: Sequence[Ints], count: int
) -> tuple[Distances, Ints]:
    """Of tables side by side, each row's least distances and their labels."""
    least, places = least_in_rows(np.hstack(distances), count)
    return least, np.take_along_axis(np.hstack(labels), places, axis=1)


def _cells(measure: Subsequences) -> Iterator[Ints]:
    size = len(measure.lengths)
    if size <= _ONE_CELL:
        yield np.arange(size)
        return
    seeds, distances, cells = _seeds(measure)
    yield seeds
    order = np.lexsort((distances.ravel(), cells.ravel()))
    bounds = cells.ravel()[order].searchsorted(np.arange(1, len(seeds)))
    for seed, members in zip(seeds, np.split(order // cells.shape[1], bounds), strict=True):
        for start in range(0, len(members), _LARGEST_CELL):
            yield np.union1d(members[start : start + _LARGEST_CELL], [seed])


def _seeds(measure: Subsequences) -> tuple[Ints, Distances, Ints]:
    """The seeds; and for each sequence the distances to its nearest, and which those are.

    They are sampled in rounds, by the squared distance to the seeds so far, capped for outliers.
    """
    size = len(measure.lengths)
    count = math.ceil(min(2 * math.sqrt(size), _MOST_SEEDS) / _SEEDING_ROUNDS)
    seeds, weights = np.empty(0, np.int64), np.ones(size)
    distances, cells = np.empty((size, 0), np.float32), np.empty((size, 0), np.int64)
    for _ in range(_SEEDING_ROUNDS):
        totals = np.cumsum(weights)
        drawn = totals.searchsorted((np.arange(count) + 0.5) / count * totals[-1])
        fresh = np.setdiff1d(drawn, seeds)
        found = measure.in_chunks(fresh, lambda _, x: least_in_rows(x, _CELLS_A_SEQUENCE))
        least, places = map(np.vstack, zip(*found, strict=True))
        distances, cells = _least(
            [distances, least], [cells, len(seeds) + places], _CELLS_A_SEQUENCE
        )
        seeds, nearest = np.r_[seeds, fresh], distances[:, 0].astype(float)
        weights = np.minimum(nearest, 2 * np.median(nearest) or np.inf) ** 2
    return seeds, distances, cells


def single_linkage(edges: list[Edge], size: int) -> Tree:
    above = list(range(2 * size))
    tree: Tree = []

    def top(node: int) -> int:
        while above[node] != node:
            above[node] = above[above[node]]
            node = above[node]
        return node

    for distance, a, b in sorted(edges):
        left, right = top(a), top(b)
        if left != right:
            above[left] = above[right] = size + len(tree)
            tree.append(Join(left, right, distance / 2))
    return tree
