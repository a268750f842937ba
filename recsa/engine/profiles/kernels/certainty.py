"""How sure each match of a profile's alignment is, over all alignments of the same stretch.

This is the recurrence of `bounds` with sums of weights in place of maxima of scores.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.engine.profiles.kernels.scores import (
    B0,
    B1,
    DELETE,
    E0,
    E1,
    FROM_B,
    FROM_D,
    FROM_I,
    FROM_M,
    TO_D,
    TO_E,
    TO_I,
    TO_M,
)
from recsa.runtime.compiled.arrays import Codes, Ints
from recsa.runtime.compiled.cache import inlined, kernel

Reals = NDArray[np.float64]

_TINY = 1e-200
"""Keeps denormal numbers out."""


class Weights(NamedTuple):
    """As `Tables`, with odds for scores."""

    steps: Reals
    matches: Reals
    inserts: Reals


@kernel
def match_certainty(weights: Weights, codes: Codes, start: int, end: int, residues: Ints) -> Reals:
    """For each match position, the probability of its residue, within `start` to `end`."""
    size, steps = len(weights.steps), weights.steps
    certainty, scales = np.empty(size - 1), np.empty(end - start + 1)
    matching, inserting = np.empty(size + 1), np.empty(size)
    for p in range(size):
        matching[p] = inserting[p] = 0
    for p in range(size - 1):
        certainty[p] = 0
    # Each row is divided by its scale. `unit` is what a weight of 1 has then become.
    unit, total = 1.0, 0.0
    for j in range(start, end + 1):
        letter, scale = (codes[j - 1], scales[j - start - 1]) if j > start else (0, 0.0)
        begin, finish = B1 if j else B0, E1 if j < len(codes) else E0
        diagonal, deleting, peak = 0.0, 0.0, 1e-30
        for p in range(size):
            here, started = steps[p], steps[p, begin] * unit
            matched = diagonal * scale * weights.matches[p, letter]
            inserted = inserting[p] * scale * weights.inserts[p, letter]
            deleted, diagonal = deleting * here[DELETE], matching[p]
            matching[p] = _onward(here, TO_M, started, matched, inserted, deleted)
            inserting[p] = _onward(here, TO_I, started, matched, inserted, deleted)
            deleting = _onward(here, TO_D, started, matched, inserted, deleted)
            total += _onward(here, TO_E, 0.0, matched, inserted, deleted) * here[finish]
            peak = max(peak, matching[p])
            if p and residues[p - 1] == j - 1:
                certainty[p - 1] = matched
        scales[j - start] = scale = 1 / max(peak, total, unit)
        unit, total = max(unit * scale, _TINY), total * scale

    for p in range(size + 1):
        matching[p] = 0
    for p in range(size):
        inserting[p] = 0
    unit = 1 / total
    for j in range(end, start, -1):
        letter, scale = codes[j - 1], scales[j - start]
        finish, unit = E1 if j < len(codes) else E0, max(unit * scale, _TINY)
        deleting = diagonal = 0.0
        for p in range(size - 1, -1, -1):
            here, ended = steps[p], steps[p, finish] * unit
            by_match, by_insert, diagonal = diagonal * scale, inserting[p] * scale, matching[p]
            after_match = _before(here, FROM_M, by_match, by_insert, deleting, ended)
            after_insert = _before(here, FROM_I, by_match, by_insert, deleting, ended)
            deleting = _before(here, FROM_D, by_match, by_insert, deleting, ended) * here[DELETE]
            matching[p] = after_match * weights.matches[p, letter]
            inserting[p] = after_insert * weights.inserts[p, letter]
            if p and residues[p - 1] == j - 1:
                certainty[p - 1] *= after_match
    return certainty


@inlined
def _onward(
    steps: Reals, to: int, started: float, matched: float, inserted: float, deleted: float
) -> float:
    others = started * steps[FROM_B + to] + matched * steps[FROM_M + to] + _TINY
    return others + inserted * steps[FROM_I + to] + deleted * steps[FROM_D + to]


@inlined
def _before(
    steps: Reals, origin: int, match: float, insert: float, delete: float, end: float
) -> float:
    others = match * steps[origin + TO_M] + end * steps[origin + TO_E] + _TINY
    return others + insert * steps[origin + TO_I] + delete * steps[origin + TO_D]
