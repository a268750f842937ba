"""Finds the members that show no homology to the rest."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from recsa.core.scoring import default_scoring
from recsa.core.sequences import Record
from recsa.engine.merging.builder import Arrangement
from recsa.engine.merging.constants import (
    CHANCE_SCORE,
    FAMILY_CONFIDENCE,
    LEAST_BITS,
    MOST_WITNESSES,
    SUSPECT_CONFIDENCE,
    SUSPECT_SHARE,
)
from recsa.engine.pairwise.align import align_pairs
from recsa.engine.pairwise.options import Options
from recsa.engine.posteriors.kernels.language import EMBEDDED
from recsa.engine.posteriors.kernels.subalignments import FIELDS, LABEL, PRESENT, add_sequence
from recsa.engine.posteriors.model import bits_over_reversed
from recsa.runtime.parallel import Workers


def find_unrelated(arranged: Arrangement, among: Sequence[int], workers: Workers) -> list[int]:
    """Only those that are aligned with little confidence are tested."""
    bounds = arranged.builder.members.bounds
    totals, lengths = np.add.reduceat(arranged.confidence, bounds[:-1]), np.diff(bounds) - 1
    confidence = np.where(lengths, totals / np.maximum(lengths, 1), 1)
    if len(confidence) < 3 or np.median(confidence) < FAMILY_CONFIDENCE:
        return []
    limit = max(SUSPECT_CONFIDENCE, SUSPECT_SHARE * np.median(confidence))
    suspects = list(compress(among, confidence[list(among)] < limit))

    def is_unrelated(k: int) -> bool:
        if _best_pair_score(arranged.builder.records, k) >= CHANCE_SCORE:
            return False
        return _bits_with_the_rest(arranged, k) < LEAST_BITS

    return list(compress(suspects, workers.map(is_unrelated, suspects)))


def _best_pair_score(records: Sequence[Record], sequence: int) -> int:
    """A member can have one close relative and fit the rest poorly, as a short fragment does."""
    step = -(-(len(records) - 1) // MOST_WITNESSES)
    sample = [records[k + (k >= sequence)] for k in range(0, len(records) - 1, step)]
    first, second = np.zeros(len(sample), np.int64), np.arange(1, len(sample) + 1)
    options = Options(default_scoring(), "semiglobal")
    pairs = align_pairs([records[sequence], *sample], [], first, second, options)
    return int(pairs.paths.scores.max())


def _bits_with_the_rest(arranged: Arrangement, sequence: int) -> float:
    builder, rest = arranged.builder, arranged.subalignment.counts.copy()
    codes = builder.members.text[builder.places(sequence)]
    weight = builder.members.weights[sequence]
    alone, columns = builder.single(sequence).subalignment.counts, arranged.columns_of(sequence)
    add_sequence(rest, codes, columns, -weight)
    own = rest[:, :FIELDS]
    own[own < 1e-4 * weight] = 0  # What rounding leaves of it.
    if vectors := builder.aligner.layout.vectors:
        rest[columns, vectors:] -= alone[:, vectors:]
        rest[rest[:, vectors + EMBEDDED] < 1e-4 * weight, vectors:] = 0
    rest = rest[rest[:, PRESENT] > 0]
    alone[:, LABEL:FIELDS] = 0
    return bits_over_reversed(builder.aligner.model, alone, rest, vectors) if len(rest) else np.inf
