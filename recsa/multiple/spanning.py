"""A guide tree for thousands of sequences, without a table of all pairs.

Seeds are spread over the family, and every sequence joins the cells of its three nearest. All
pairs are compared only within a cell and among the seeds. That misses mostly links between distant
clusters, so the ends of the longest links are then compared with everyone. The tree is the
single-linkage tree of those comparisons, and of a link from each short sequence to its parent.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from recsa.compiled.arrays import Ints
from recsa.multiple.kernels.subsequences import common_lengths, spanning_tree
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
_CHUNK = 512
_LONGER_PARENT, _LEAST_PARENT_IDENTITY = 1.1, 0.5

Edge = tuple[float, int, int]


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
        everyone = np.arange(len(self.lengths))
        chunks = np.split(everyone, range(_CHUNK, len(everyone), _CHUNK))
        return np.vstack([*self._workers.map(lambda x: self._measure(x, seeds, False), chunks)])

    def _measure(self, these: Ints, those: Ints, symmetric: bool) -> Distances:
        common = np.empty((len(these), len(those)), np.int64)
        common_lengths(self._text, self._bounds, these, those, common, symmetric)
        left_over = self.lengths[these, None] + self.lengths[those] - 2 * common
        return np.sqrt(left_over, dtype=np.float32) / np.maximum(common, 1, dtype=np.float32)


def spanning_guide_tree(records: Sequence[Record], word: int, workers: Workers) -> Tree:
    measure = Subsequences(records, workers)

    def edges(members: Ints) -> list[Edge]:
        distances = measure.among(members)
        parents = spanning_tree(distances)
        own = distances[np.arange(len(members)), parents]
        return list(zip(own.tolist(), members.tolist(), members[parents].tolist(), strict=True))

    cells = list(_cells(measure))
    found = counted(workers.map(edges, cells), len(cells), "guide tree")
    size, probed = len(records), set[int]()
    links = [edge for own in found for edge in own]
    tree, links = single_linkage([*links, *_parent_links(records, word, workers)], size)
    for _ in range(_PROBING_ROUNDS if size > _ONE_CELL else 0):
        ends = dict.fromkeys(k for _, *both in reversed(links) for k in both if k not in probed)
        probes = list(ends)[: math.ceil(3 * math.sqrt(size))]
        if not probes:
            break
        probed.update(probes)
        tree, links = single_linkage([*links, *_probe(measure, np.array(probes))], size)
    return tree


def _parent_links(records: Sequence[Record], word: int, workers: Workers) -> Iterator[Edge]:
    """`Subsequences` counts all that an isoform lacks against it. These links are as long as one
    between the parent and a whole relative that is as identical to it as the isoform is.
    """
    lengths, everyone = np.array([len(record) for record in records]), np.arange(len(records))
    least_lengths = (lengths * _LONGER_PARENT).astype(np.int64) + 1
    finder = ParentFinder(records, word, workers)
    children, parents, identities = finder.find(everyone, least_lengths, _LEAST_PARENT_IDENTITY)
    common = identities * lengths[parents]
    distances = np.sqrt(2 * (lengths[parents] - common)) / common
    return zip(distances.tolist(), children.tolist(), parents.tolist(), strict=True)


def _probe(measure: Subsequences, probes: Ints) -> Iterator[Edge]:
    """From every sequence to its nearest probe, and from each probe to its nearest sequences."""
    distances = measure.to(probes)
    nearest = probes[distances.argmin(axis=1)].tolist()
    yield from zip(distances.min(axis=1).tolist(), range(len(nearest)), nearest, strict=True)
    for probe, own in zip(probes.tolist(), distances.T, strict=True):
        near = np.flatnonzero(own <= np.sort(own)[:_NEAREST_TO_A_PROBE][-1])
        near = near[own[near].argsort(kind="stable")[:_NEAREST_TO_A_PROBE]]
        yield from ((float(own[k]), k, probe) for k in near.tolist())


def _cells(measure: Subsequences) -> Iterator[Ints]:
    size = len(measure.lengths)
    if size <= _ONE_CELL:
        yield np.arange(size)
        return
    seeds, distances = _seeds(measure)
    yield seeds
    nearest = distances.argsort(axis=1, kind="stable")[:, :_CELLS_A_SEQUENCE]
    for cell, seed in enumerate(seeds):
        members = np.flatnonzero((nearest == cell).any(axis=1))
        members = members[np.argsort(distances[members, cell], kind="stable")]
        for start in range(0, len(members), _LARGEST_CELL):
            yield np.union1d(members[start : start + _LARGEST_CELL], [seed])


def _seeds(measure: Subsequences) -> tuple[Ints, Distances]:
    """Sample in rounds, each by the squared distance to the seeds so far, capped for outliers."""
    size = len(measure.lengths)
    count = math.ceil(2 * math.sqrt(size) / _SEEDING_ROUNDS)
    seeds, distances, weights = (
        np.empty(0, np.int64),
        np.empty((size, 0), np.float32),
        np.ones(size),
    )
    for _ in range(_SEEDING_ROUNDS):
        totals = np.cumsum(weights)
        fresh = np.setdiff1d(
            totals.searchsorted((np.arange(count) + 0.5) / count * totals[-1]), seeds
        )
        seeds, distances = np.r_[seeds, fresh], np.hstack([distances, measure.to(fresh)])
        nearest = distances.min(axis=1).astype(float)
        weights = np.minimum(nearest, 2 * np.median(nearest) or np.inf) ** 2
    return seeds, distances


def single_linkage(edges: list[Edge], size: int) -> tuple[Tree, list[Edge]]:
    """Also the edges that it takes, from the shortest up."""
    above, taken = list(range(2 * size)), []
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
            taken.append((distance, a, b))
    return tree, taken
