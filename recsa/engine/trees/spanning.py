"""A guide tree for thousands of sequences, without a table of all pairs.

Centres are spread over the family, and every sequence joins the cells of its three nearest.
Pairs are compared only among the centres, and within the cell of either one's nearest centre. That
misses mostly links between distant clusters, so the ends of the longest links are then compared
with everyone. The tree is the single-linkage tree of those comparisons, and of a link from each
short sequence to its parent.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from recsa.core.members import Sequences
from recsa.core.sequences import Record
from recsa.engine.pairwise.parents import ParentFinder
from recsa.engine.trees.constants import (
    CELLS_A_SEQUENCE,
    CENTRE_ROUNDS,
    CENTRES_A_ROOT,
    LARGEST_CELL,
    LEAST_PARENT_IDENTITY,
    LONGER_PARENT,
    MOST_CENTRES,
    MOST_PROBES,
    NEAREST_TO_A_PROBE,
    ONE_CELL,
    PROBES_A_ROOT,
    PROBING_ROUNDS,
)
from recsa.engine.trees.kernels.spanning import spanning_tree
from recsa.engine.trees.kernels.subsequences import Nearest
from recsa.engine.trees.linkage import Edges, shortest_links, single_linkage
from recsa.engine.trees.subsequences import Subsequences, least_of
from recsa.engine.trees.tree import Distances, Tree
from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.parallel import Workers
from recsa.runtime.progress import counted


class _Cell(NamedTuple):
    hosts: Ints
    """Its centre, and the sequences to which no other centre is nearer."""
    guests: Ints


def spanning_guide_tree(records: Sequence[Record], word: int, workers: Workers) -> Tree:
    measure = Subsequences(records, workers)

    cells = list(_cells(measure))
    found = counted(workers.map(partial(_links_in, measure), cells), len(cells), "guide tree")
    size, probed = len(records), np.zeros(len(records), bool)
    links = shortest_links([*chain(*found), _parent_links(records, word, workers)], size)
    for _ in range(PROBING_ROUNDS if size > ONE_CELL else 0):
        ends = np.column_stack(links[1:])[::-1].ravel()
        unprobed = list(dict.fromkeys(ends[~probed[ends]].tolist()))
        probes = np.sort(unprobed[: min(math.ceil(PROBES_A_ROOT * math.sqrt(size)), MOST_PROBES)])
        if not len(probes):
            break
        probed[probes] = True
        links = shortest_links([links, *_probe(measure, probes)], size)
    return single_linkage(links, size)


def _links_in(measure: Subsequences, cell: _Cell) -> list[Edges]:
    """A spanning tree of the hosts, and a link from each to the nearest of the other kind."""
    hosts, guests = cell
    distances = measure.among(hosts)
    parents = spanning_tree(distances)
    links = [Edges(distances[np.arange(len(hosts)), parents], hosts, hosts[parents])]
    if len(guests):
        of_hosts, of_guests = measure.nearest(hosts, guests, (1, 1))
        links.append(Edges(of_hosts.distances[:, 0], hosts, guests[of_hosts.places[:, 0]]))
        links.append(Edges(of_guests.distances[:, 0], guests, hosts[of_guests.places[:, 0]]))
    return links


def _parent_links(records: Sequence[Record], word: int, workers: Workers) -> Edges:
    """`Subsequences` counts all that an isoform lacks against it. These links are as long as one
    between the parent and a whole relative that is as identical to it as the isoform is.
    """
    lengths, everyone = Sequences.of(records).lengths, np.arange(len(records))
    least_lengths = (lengths * LONGER_PARENT).astype(np.int64) + 1
    finder = ParentFinder(records, word, workers)
    children, parents, identities = finder.find(everyone, least_lengths, LEAST_PARENT_IDENTITY)
    common = identities * lengths[parents]
    distances = np.sqrt(2 * (lengths[parents] - common)) / common
    return Edges(distances, children, parents)


def _probe(measure: Subsequences, probes: Ints) -> Iterator[Edges]:
    """From every sequence to its nearest probe, and from each probe to its nearest sequences."""
    (distances, places), (least, near) = measure.nearest_of_all(probes, (1, NEAREST_TO_A_PROBE))
    yield Edges(distances[:, 0], np.arange(len(places)), probes[places[:, 0]])
    yield Edges(least.ravel(), near.ravel(), probes.repeat(near.shape[1]))


def _cells(measure: Subsequences) -> Iterator[_Cell]:
    everyone = np.arange(len(measure.lengths))
    if len(everyone) <= ONE_CELL:
        yield _Cell(everyone, everyone[:0])
        return
    centres, distances, cells = _centres(measure)
    yield _Cell(centres, everyone[:0])
    order = np.lexsort((distances.ravel(), cells.ravel()))
    bounds = cells.ravel()[order].searchsorted(np.arange(1, len(centres)))
    for centre, entries in zip(centres, np.split(order, bounds), strict=True):
        for start in range(0, len(entries), LARGEST_CELL):
            members, ranks = np.divmod(entries[start : start + LARGEST_CELL], cells.shape[1])
            yield _Cell(np.union1d(members[ranks == 0], [centre]), np.sort(members[ranks > 0]))


def _centres(measure: Subsequences) -> tuple[Ints, Distances, Ints]:
    """The centres; and for each sequence the distances to its nearest, and which those are.

    They are sampled in rounds, by the squared distance to the centres so far, capped for outliers.
    """
    size = len(measure.lengths)
    count = math.ceil(min(CENTRES_A_ROOT * math.sqrt(size), MOST_CENTRES) / CENTRE_ROUNDS)
    centres, weights = np.empty(0, np.int64), np.ones(size)
    distances, cells = np.empty((size, 0), np.float32), np.empty((size, 0), np.int64)
    for _ in range(CENTRE_ROUNDS):
        totals = np.cumsum(weights)
        drawn = totals.searchsorted((np.arange(count) + 0.5) / count * totals[-1])
        fresh = np.setdiff1d(drawn, centres)
        least, places = measure.nearest_of_all(fresh, (CELLS_A_SEQUENCE, 0))[0]
        parts = Nearest(distances, cells), Nearest(least, len(centres) + places)
        distances, cells = least_of(parts, CELLS_A_SEQUENCE)
        centres, nearest = np.r_[centres, fresh], distances[:, 0].astype(float)
        weights = np.minimum(nearest, 2 * np.median(nearest) or np.inf) ** 2
    return centres, distances, cells
