"""Arranges jobs of uneven size for vectorized work."""

import numpy as np

from recsa.runtime.compiled.arrays import Ints

LANES = 32
"""The most that a vector has on any processor."""


def packing_order(points: Ints) -> Ints:
    """Tile the jobs (jobs, P, 2) by the sides of their rectangles, most uneven side first.

    A vector's table is as high and as wide as the largest of its lanes', so a side wastes its
    spread times the length of the side across from it.
    """
    jobs = len(points)
    order = np.arange(jobs)
    if jobs <= LANES:
        return order
    sides = np.diff(points, axis=1)
    waste = (sides.std(axis=0) * sides.mean(axis=0)[:, ::-1]).ravel()
    sides = sides.reshape(jobs, -1)
    ranking = np.argsort(-waste, kind="stable")
    halvings = np.zeros(len(waste), int)
    for _ in range(((jobs - 1) // LANES).bit_length()):
        halvings[np.argmax(waste / 2.0**halvings)] += 1
    tile = LANES << int(halvings.sum())
    for side in ranking[halvings[ranking] > 0]:
        key = np.arange(jobs) // tile * (int(sides[:, side].max()) + 1) + sides[order, side]
        order = order[np.argsort(key, kind="stable")]
        tile >>= int(halvings[side])
    return order


def ragged_range(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of these sizes, each member's group and its index in the group."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]
