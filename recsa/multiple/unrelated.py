"""Finds the members that show no homology to the rest."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from recsa.compiled.arrays import Floats
from recsa.multiple.arrange import Arrangement
from recsa.multiple.kernels.counts import FIELDS, PRESENT, add_sequence
from recsa.multiple.model import LEAST_BITS, Counted
from recsa.multiple.result import columns_of
from recsa.pairwise.align import align_pairs
from recsa.pairwise.options import Options
from recsa.parallel import Workers
from recsa.scoring import default_scoring
from recsa.sequences import Record
from recsa.sizes import MOST_MERGE_CELLS

_SUSPECT_CONFIDENCE, _SUSPECT_SHARE = 0.25, 0.5
"""A member is tested if it is less sure than this, or than that share of the typical member."""
_FAMILY_CONFIDENCE = 0.3
"""In a family whose typical member is less sure than this, nobody stands out."""
_CHANCE_SCORE, _MOST_PAIRS = 55, 500


def find_unrelated(arranged: Arrangement, among: Sequence[int], workers: Workers) -> list[int]:
    """Only those that are aligned with little confidence are tested."""
    confidence = np.array([own.mean() if len(own) else 1 for own in arranged.confidence])
    if len(confidence) < 3 or np.median(confidence) < _FAMILY_CONFIDENCE:
        return []
    limit = max(_SUSPECT_CONFIDENCE, _SUSPECT_SHARE * np.median(confidence))
    suspects = [k for k in among if confidence[k] < limit]

    def is_unrelated(k: int) -> bool:
        if _bits_over_reversed(arranged, k) >= LEAST_BITS:
            return False
        return _best_pair_score(arranged.builder.records, k) < _CHANCE_SCORE

    return list(compress(suspects, workers.map(is_unrelated, suspects)))


def _best_pair_score(records: Sequence[Record], sequence: int) -> int:
    """A member can have one close relative and fit the rest poorly, as a short fragment does."""
    others = [record for k, record in enumerate(records) if k != sequence]
    sample = others[:: -(-len(others) // _MOST_PAIRS)]
    first, second = np.zeros(len(sample), np.int64), np.arange(1, len(sample) + 1)
    options = Options(default_scoring(), "semiglobal")
    pairs = align_pairs([records[sequence], *sample], [], first, second, options)
    return int(pairs.paths.scores.max())


def _bits_over_reversed(arranged: Arrangement, sequence: int) -> float:
    """The reversed sequence has the same length and composition, and no homologs."""
    builder, model = arranged.builder, arranged.builder.aligner.model
    codes = np.frombuffer(bytearray(builder.records[sequence].codes), np.uint8)
    rest, weight = arranged.subalignment.counts.copy(), builder.weights[sequence]
    add_sequence(rest, codes, columns_of(arranged.rows[sequence]), -weight)
    rest[rest < 1e-4 * weight] = 0  # What rounding leaves of it.
    rest = rest[rest[:, PRESENT] > 0]
    if not len(rest):
        return np.inf
    if len(codes) * len(rest) > MOST_MERGE_CELLS:
        return -np.inf  # The pairs alone decide.
    columns = Counted(rest)
    forwards, backwards = (
        model.bits(Counted(_counts(own)), columns) for own in (codes, codes[::-1].copy())
    )
    return forwards - backwards


def _counts(codes: np.ndarray) -> Floats:
    counts = np.zeros((len(codes), FIELDS), np.float32)
    add_sequence(counts, codes, np.arange(len(codes)), 1.0)
    return counts
