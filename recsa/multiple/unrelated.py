"""Finds the members that show no homology to the rest."""

from collections.abc import Sequence

import numpy as np

from recsa.kernels.bands import make_band
from recsa.kernels.profiles import FIELDS, PRESENT, Floats, add_sequence
from recsa.multiple.arrange import Arrangement
from recsa.multiple.result import columns_of
from recsa.parallel import Workers

_SUSPECT_CONFIDENCE = 0.25
_FAMILY_CONFIDENCE = 0.3
"""In a family whose typical member is less sure than this, nobody stands out."""
_LEAST_BITS = 8
"""By which a homolog fits the rest better than its own residues do backwards."""


def find_unrelated(arranged: Arrangement, among: Sequence[int], workers: Workers) -> list[int]:
    """Only those that are aligned with little confidence are tested."""
    confidence = np.array([own.mean() if len(own) else 1 for own in arranged.confidence])
    if len(confidence) < 3 or np.median(confidence) < _FAMILY_CONFIDENCE:
        return []
    suspects = [k for k in among if confidence[k] < _SUSPECT_CONFIDENCE]
    bits = workers.map(lambda k: _bits_over_reversed(arranged, k), suspects)
    return [k for k, own in zip(suspects, bits, strict=True) if own < _LEAST_BITS]


def _bits_over_reversed(arranged: Arrangement, sequence: int) -> float:
    """The reversed sequence has the same length and composition, and no homologs."""
    builder, model = arranged.builder, arranged.builder.aligner.model
    codes = np.frombuffer(bytearray(builder.records[sequence].codes), np.uint8)
    rest, weight = arranged.profile.counts.copy(), builder.weights[sequence]
    add_sequence(rest, codes, columns_of(arranged.rows[sequence]), -weight)
    rest[rest < 1e-4 * weight] = 0  # What rounding leaves of it.
    rest = rest[rest[:, PRESENT] > 0]
    if not len(rest):
        return np.inf
    no_marks = np.empty(0, np.int64)
    band = make_band(no_marks, no_marks, np.zeros(1, np.int64), len(codes), len(rest))
    columns = model.side(rest, 0, as_columns=True)
    forwards, backwards = (
        model.bits(model.side(_counts(own), 0, as_columns=False), columns, band)
        for own in (codes, codes[::-1].copy())
    )
    return forwards - backwards


def _counts(codes: np.ndarray) -> Floats:
    counts = np.zeros((len(codes), FIELDS), np.float32)
    add_sequence(counts, codes, np.arange(len(codes)), 1.0)
    return counts
