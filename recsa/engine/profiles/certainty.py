"""The probability that each residue of a hit stands at the right position of its profile."""

from functools import lru_cache

import numpy as np

from recsa.core.sequences import ALPHABET, COMPOSITION, Record, Span
from recsa.engine.profiles.kernels.certainty import Reals, Weights, match_certainty
from recsa.engine.profiles.kernels.scores import FORBIDDEN
from recsa.engine.profiles.profile import Profile
from recsa.runtime.compiled.arrays import Ints

_MARGIN = 8
"""Other paths may start or end so many residues outside the hit: as far as its ends are in
doubt."""
_TEMPERATURE = 2.2
"""Scores count this much less than their log-odds, which are too sure of a distant member. Fitted
on balibase-dev."""
_OF_DIGITS = {str(k): (k / 10) ** 2 for k in range(10)} | {"*": 0.95}
"""HMMER's posteriors are too sure in the same way, so they are squared."""


def certainty_of(profile: Profile, record: Record, span: Span, residues: Ints) -> Reals:
    """Rounded, which hides the bits in which processors' exponentials differ."""
    codes = np.frombuffer(bytearray(record.codes), np.uint8)
    start, end = max(span[0] - _MARGIN, 0), min(span[1] + _MARGIN, len(record))
    return match_certainty(_weights(profile), codes, start, end, residues).round(4)


def certainty_by_digits(posteriors: str) -> Reals:
    """Of an HMM's hit, by HMMER's own posteriors."""
    return np.array([_OF_DIGITS.get(digit, 0.0) for digit in posteriors])


@lru_cache(maxsize=64)
def _weights(profile: Profile) -> Weights:
    unit = _nats_a_point(profile) / _TEMPERATURE
    return Weights(
        *(np.where(x == FORBIDDEN, 0, np.exp((unit * x).clip(-40, 20))) for x in profile.tables)
    )


def _nats_a_point(profile: Profile) -> float:
    """The scale at which match scores are log-odds: a random residue's odds then average 1."""
    frequencies = np.array([COMPOSITION.get(letter, 0) for letter in ALPHABET])
    scores = profile.tables.matches[1:].astype(float)
    low, high = 0.0, 8 / max(scores.max(), 1)
    for _ in range(20):
        middle = (low + high) / 2
        if (np.exp(middle * scores) * frequencies).sum(axis=1).mean() > 1:
            high = middle
        else:
            low = middle
    return float(f"{high:.3g}")
