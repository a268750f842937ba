"""Aligns one pair without the bookkeeping of a batch."""

from collections.abc import Iterable, Sequence
from itertools import product

import numpy as np

from recsa.core.scoring import integer_scores
from recsa.core.sequences import Record
from recsa.engine.motifs.motif import Motif
from recsa.engine.motifs.targets import targets_of
from recsa.engine.pairwise.chains import Chain, list_chains
from recsa.engine.pairwise.corpus import Corpus
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.paths import trace
from recsa.engine.pairwise.results import PairAlignment, spell_out
from recsa.engine.pairwise.waypoints import best_points, scores_through_spans, stops_at

_MOST_TRACED, _MOST_SCREENED = 6, 2048
_MOST_CELLS = 2**21


def align_directly(
    records: Sequence[Record], motifs: Sequence[Motif], options: Options
) -> PairAlignment | None:
    """Trace each choice of occurrences that may be best; None where a batch is better."""
    cells = len(records[0]) * len(records[1])
    if options.algorithm != "auto" or cells > _MOST_CELLS:
        return None
    corpus, local = Corpus(records, options.scoring, options.mode), options.mode == "local"
    in_a, in_b = (list_chains(corpus, k, targets_of(motifs)) for k in (0, 1))
    count = len(in_a) * len(in_b)
    if not 0 < count <= (_MOST_SCREENED if len(motifs) == 1 else _MOST_TRACED):
        return None
    scored = corpus.scored(int(corpus.precisions(0, 1, len(in_a[0]))))
    candidates: Iterable[tuple[Chain, Chain]] = product(in_a, in_b)
    if len(motifs) == 1 and count > 2:
        scores = scores_through_spans(scored, np.array(in_a), np.array(in_b), local)
        best_choices = (scores == scores.max()).nonzero()[0].tolist()
        candidates = [(in_a[k // len(in_b)], in_b[k % len(in_b)]) for k in best_choices]
    choices = np.array([list(zip(a, b, strict=True)) for a, b in candidates])
    if len(choices) > _MOST_TRACED:
        return None
    if local:
        choices = best_points(scored, stops_at(choices), local=True)[1]
    # Of equally good choices, a batch keeps the first in this order.
    ranked = np.array(sorted(choices.tolist(), key=lambda points: points[::-1]))
    paths = trace(scored, ranked)
    best = int(paths.scores.argmax())
    points = (ranked[best] - corpus.begins).tolist()
    return spell_out(records, points, paths, best, integer_scores(options.scoring).scale)
