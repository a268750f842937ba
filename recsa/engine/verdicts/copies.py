"""Finds the further copies of a site in the members, as in the repeats of a domain."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from recsa.core.rows import as_matrix, columns_of
from recsa.core.scoring import default_scoring, integer_scores
from recsa.core.sequences import ALPHABET, COMPOSITION, GAP, Record, codes_of
from recsa.engine.pairwise.corpus import concatenate
from recsa.engine.verdicts.constants import (
    COPY_BITS,
    COPY_REACH,
    MOST_IN_A_PROFILE,
    OFF_REGISTER,
    PSEUDOCOUNTS,
    SHORTEST_REPEAT,
)
from recsa.engine.verdicts.kernels.copies import copy_scores
from recsa.runtime.compiled.arrays import ABSENT, Floats, Ints

_BACKGROUND = np.array([COMPOSITION.get(letter, 0) for letter in ALPHABET])


class Surroundings(NamedTuple):
    """A profile of the columns around a site."""

    scores: Floats
    """In bits, by column and letter."""
    columns: Ints
    site: int
    """Which of them it is."""


class Copies(NamedTuple):
    row: int
    site: int
    columns: list[int]
    """Of that row's further copies of the site."""
    is_aligned_at_one: bool
    """Whether its residue in the site's column would count as a copy too."""


def surroundings(rows: Sequence[str], weights: np.ndarray, column: int) -> Surroundings:
    """From rows that have the site's domain: the columns that half of their weight fills."""
    step = -(-len(rows) // MOST_IN_A_PROFILE)
    matrix, weights = as_matrix(rows[::step]), weights[::step]
    is_core = 2 * weights @ (matrix != ord(GAP)) >= weights.sum()
    left, right = np.flatnonzero(is_core[:column]), np.flatnonzero(is_core[column + 1 :])
    left, right = left[-COPY_REACH:], column + 1 + right[:COPY_REACH]
    columns = np.r_[left, column, right]
    codes = np.frombuffer(codes_of(matrix[:, columns].tobytes().decode()), np.uint8)
    is_letter = codes.reshape(len(matrix), -1, 1) == np.arange(len(ALPHABET))
    seen = (weights[:, None, None] * is_letter).sum(axis=0) * (_BACKGROUND > 0)
    seen /= np.maximum(seen.sum(axis=1, keepdims=True), 1e-30)
    diversity = max((seen > 0).sum(axis=1).mean() - 1, 0)
    shares = (diversity * seen + PSEUDOCOUNTS * seen @ _substitutions()) / (
        diversity + PSEUDOCOUNTS
    )
    odds = np.divide(shares, _BACKGROUND, out=np.ones(shares.shape), where=shares > 0)
    return Surroundings(np.log2(odds).round(3).astype(np.float32), columns, len(left))


@cache
def _substitutions() -> np.ndarray:
    """For each letter, the chance of each letter in its place. BLOSUM62 is in half bits."""
    weights = _BACKGROUND * 2 ** (integer_scores(default_scoring()).table / 2)
    return weights / weights.sum(axis=1, keepdims=True)


def other_copies(rows: Sequence[str], sites: Sequence[Surroundings]) -> Iterator[Copies]:
    text, bounds = concatenate([Record("", row.replace(GAP, "")) for row in rows])
    columns = np.concatenate([[ABSENT], *(np.r_[columns_of(row), ABSENT] for row in rows)])
    needed = COPY_BITS + np.log2(np.diff(bounds))
    for n, site in enumerate(sites):
        scores = copy_scores(text, columns, *site)
        scores -= np.maximum(np.roll(scores, OFF_REGISTER), np.roll(scores, -OFF_REGISTER))
        places = np.flatnonzero(scores >= needed.min())
        members = bounds.searchsorted(places, "right") - 1
        by_member = defaultdict(list)
        for k, place in zip(members.tolist(), places.tolist(), strict=True):
            if scores[place] >= needed[k]:
                by_member[k].append(place)
        for k, found in by_member.items():
            own = columns[bounds[k] : bounds[k + 1] - 1].searchsorted(site.columns[site.site])
            taken = [bounds[k] + own]
            for place in sorted(found, key=lambda place: -scores[place]):
                if all(abs(place - other) >= SHORTEST_REPEAT for other in taken):
                    taken.append(place)
            if copies := sorted(columns[taken[1:]].tolist()):
                is_one = rows[k][site.columns[site.site]] != GAP and taken[0] in found
                yield Copies(k, n, copies, is_one)
