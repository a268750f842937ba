"""Hands a pair with linear gaps and long runs to `recsa.runlength`, where that is faster."""

from collections.abc import Sequence
from itertools import pairwise, product

from recsa.core.scoring import integer_scores
from recsa.core.sequences import Record
from recsa.engine.motifs.motif import Motif
from recsa.engine.motifs.targets import targets_of
from recsa.engine.pairwise.chains import list_chains
from recsa.engine.pairwise.corpus import Corpus
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.results import PairAlignment
from recsa.runlength.encoding import encode
from recsa.runlength.functions import align

_FEWEST_CELLS = 2**20
_MOST_CHOICES = 6
_CELLS_A_STEP = {"global": 110, "local": 270}
"""What one run against one letter costs, in cells of the SIMD kernel."""
_CELLS_A_LETTER = 1500
"""What it costs to spell out a letter of the expanded side."""


def align_by_runs(
    records: Sequence[Record], motifs: Sequence[Motif], options: Options
) -> PairAlignment | None:
    """None where the run counts predict no gain.

    With linear gaps, the stretches between the motifs' ends are free alignments of their own.
    """
    scoring, mode = options.scoring, options.mode
    a, b = (record.residues for record in records)
    usable = (
        options.algorithm == "auto" and mode in _CELLS_A_STEP and not (motifs and mode == "local")
    )
    if not usable or scoring.gap_open != scoring.gap_extend or len(a) * len(b) < _FEWEST_CELLS:
        return None
    runs_a, runs_b = (len(encode(x, "").counts) for x in (a, b))
    costs = (
        (runs * _CELLS_A_STEP[mode] + _CELLS_A_LETTER) * len(x)
        for runs, x in ((runs_a, b), (runs_b, a))
    )
    if min(costs) >= len(a) * len(b):
        return None
    if not motifs:
        found = align(a, b, scoring, mode)
        return PairAlignment(found.score, found.rows, (), found.extent)
    corpus = Corpus(records, scoring, mode)
    in_a, in_b = (
        [[at - chain[0] for at in chain] for chain in list_chains(corpus, k, targets_of(motifs))]
        for k in (0, 1)
    )
    if not 0 < len(in_a) * len(in_b) <= _MOST_CHOICES:
        return None
    return max(
        (_through(a, x, b, y, options) for x, y in product(in_a, in_b)), key=lambda x: x.score
    )


def _through(a: str, in_a: list[int], b: str, in_b: list[int], options: Options) -> PairAlignment:
    stretches = list(zip(pairwise(in_a), pairwise(in_b), strict=True))
    pieces = [align(a[slice(*x)], b[slice(*y)], options.scoring) for x, y in stretches]
    scale = integer_scores(options.scoring).scale
    total = sum(round(piece.score * scale) for piece in pieces)
    first, second = map("".join, zip(*(piece.rows for piece in pieces), strict=True))
    extent = (0, len(a)), (0, len(b))
    return PairAlignment(
        total if scale == 1 else total / scale, (first, second), tuple(stretches[1::2]), extent
    )
