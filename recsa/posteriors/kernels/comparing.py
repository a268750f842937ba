"""Compares two subalignments."""

from recsa.compiled.arrays import Floats, Ints
from recsa.compiled.cache import helper, inlined, kernel
from recsa.posteriors.constants import (
    CLOSE_PAIR,
    CLOSE_WORDS,
    DISTANT_PAIR,
    DISTANT_WORDS,
    SURE_ENOUGH,
    WORDS_FROM,
)
from recsa.posteriors.kernels.bands import make_band
from recsa.posteriors.kernels.closeness import Model, closeness_of, hmm_at, trusted
from recsa.posteriors.kernels.consensus import consensus_of, narrow_to_words, rough_identity
from recsa.posteriors.kernels.cores import core_of
from recsa.posteriors.kernels.network import context_of, scaled
from recsa.posteriors.kernels.passes import match_posteriors
from recsa.posteriors.kernels.pockets import find_pockets, left_over, with_pocket
from recsa.posteriors.kernels.sides import prepare
from recsa.posteriors.kernels.sparse import Sparse, expected_identity, new_sparse, spread
from recsa.posteriors.kernels.subalignments import Subalignment


@kernel
def posteriors(
    model: Model, offsets: Ints, rows: Subalignment, columns: Subalignment, typical: bool
) -> tuple[Sparse, float]:
    """For each two columns, the probability that they belong together; and the cores' log-odds of
    being related, in bits. A `typical` pair is taken to be as close as the family's median pair.
    """
    a, b = core_of(rows), core_of(columns)
    matrix, bits = _compare(model, offsets, a.subalignment, b.subalignment, typical)
    if len(a.columns) + len(b.columns) == len(rows.counts) + len(columns.counts):
        return matrix, bits
    matrix = spread(matrix, a.columns, len(rows.counts), b.columns)
    pockets = find_pockets(matrix, a, b)
    for bounds in pockets.bounds:
        x, its_rows = left_over(rows, a, pockets.unmatched_rows, bounds[0], bounds[1])
        y, its_columns = left_over(columns, b, pockets.unmatched_columns, bounds[2], bounds[3])
        found = _compare(model, offsets[:1], x, y, False)[0]
        matrix = with_pocket(matrix, pockets, found, its_rows, its_columns)
    return matrix, bits


@helper
def _compare(
    model: Model, offsets: Ints, rows: Subalignment, columns: Subalignment, typical: bool
) -> tuple[Sparse, float]:
    """Under the model for their closeness."""
    height, width = len(rows.counts), len(columns.counts)
    if not height or not width:
        return new_sparse(height, 0), 0.0
    band = make_band(rows.marks, columns.marks, offsets, height, width)
    a, b = consensus_of(rows.counts), consensus_of(columns.counts)
    measured = closeness_of(model, rough_identity(a, b, model.word))
    if measured >= WORDS_FROM or height * width > model.most_cells:
        least_words = CLOSE_WORDS if measured >= WORDS_FROM else DISTANT_WORDS
        narrow_to_words(band, a, b, model.word, least_words, model.most_cells)
    closeness, strength = trusted(model, 0.0 if typical else measured)
    if model.is_large and strength and not closeness:
        matrix, bits = _sum_paths(model, rows, columns, band, 0.0, 0.0)
        if _is_sure(matrix):
            return matrix, bits
    matrix, bits = _sum_paths(model, rows, columns, band, closeness, strength)
    if not closeness or measured >= CLOSE_PAIR[0]:
        return matrix, bits
    # A close family can still have a few distant members.
    if closeness_of(model, expected_identity(matrix, rows.counts, columns.counts)) < DISTANT_PAIR:
        return _sum_paths(model, rows, columns, band, 0.0, 1.0 * (len(model.network) > 0))
    return matrix, bits


@helper
def _sum_paths(
    model: Model,
    rows: Subalignment,
    columns: Subalignment,
    band: Ints,
    closeness: float,
    strength: float,
) -> tuple[Sparse, float]:
    hmm = hmm_at(model, closeness)
    a = prepare(rows.counts, hmm, _context(model, rows, strength))
    b = prepare(columns.counts, hmm, _context(model, columns, strength))
    return match_posteriors(a, b, hmm, band)


@helper
def _context(model: Model, core: Subalignment, strength: float) -> Floats:
    if not strength:
        return core.context[:0]
    context = core.context if len(core.context) else context_of(model.network, core.counts)
    return scaled(context, strength)


@inlined
def _is_sure(matrix: Sparse) -> bool:
    sure = possible = 0
    for value in matrix.values[: matrix.starts[-1]]:
        sure, possible = sure + (value > 0.9), possible + (value > 0.1)
    return sure >= SURE_ENOUGH * possible > 0
