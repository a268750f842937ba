"""Aligns one pair with few choices of occurrences, without the bookkeeping of a batch."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from recsa.motifs.motif import Motif
from recsa.motifs.targets import targets_of
from recsa.pairwise.chains import list_chains
from recsa.pairwise.corpus import Corpus
from recsa.pairwise.options import Options
from recsa.pairwise.paths import trace
from recsa.pairwise.results import PairAlignment, spell_out
from recsa.scoring import integer_scores
from recsa.sequences import Record

_MOST_CHOICES = 6
_MOST_CELLS = 2**21


def align_directly(
    records: Sequence[Record], motifs: Sequence[Motif], options: Options
) -> PairAlignment | None:
    """Trace every choice and keep the one that a batch would; None where a batch is better."""
    cells = len(records[0]) * len(records[1])
    if options.mode == "local" or options.algorithm != "auto" or cells > _MOST_CELLS:
        return None
    corpus = Corpus(records, options.scoring, options.mode)
    in_a, in_b = (list_chains(corpus, k, targets_of(motifs)) for k in (0, 1))
    if not 0 < len(in_a) * len(in_b) <= _MOST_CHOICES:
        return None
    choices = [list(zip(a, b, strict=True)) for a, b in product(in_a, in_b)]
    choices.sort(key=lambda points: points[::-1])
    scored = corpus.scored(int(corpus.precisions(0, 1, len(choices[0]))))
    paths = trace(scored, np.array(choices))
    best = int(paths.scores.argmax())
    top, left = choices[best][0]
    points = [[row - top, column - left] for row, column in choices[best]]
    return spell_out(records, points, paths, best, integer_scores(options.scoring).scale)
