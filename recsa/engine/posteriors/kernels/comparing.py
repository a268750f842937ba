"""Compares two subalignments."""

import numpy as np

from recsa.engine.posteriors.constants import (
    CLOSE_PAIR,
    CLOSE_WORDS,
    DISTANT_PAIR,
    DISTANT_WORDS,
    NEAR_COPY_POSTERIOR,
    PIECE_OVERLAP,
    SURE_ENOUGH,
    WORDS_FROM,
)
from recsa.engine.posteriors.kernels.bands import HIGH, LOW, make_band
from recsa.engine.posteriors.kernels.closeness import (
    Model,
    closeness_of,
    hmm_at,
    learned_strength,
    modelled_closeness,
)
from recsa.engine.posteriors.kernels.consensus import (
    are_near_copies,
    consensus_of,
    narrow_to_words,
    rough_identity,
)
from recsa.engine.posteriors.kernels.cores import core_of
from recsa.engine.posteriors.kernels.language import has_vectors, with_vectors
from recsa.engine.posteriors.kernels.network import learned_scores_of, scaled
from recsa.engine.posteriors.kernels.passes import match_posteriors
from recsa.engine.posteriors.kernels.pieces import (
    band_of_piece,
    counts_of_piece,
    next_cut,
    with_piece,
)
from recsa.engine.posteriors.kernels.pockets import find_pockets, left_over, with_pocket
from recsa.engine.posteriors.kernels.sides import prepare
from recsa.engine.posteriors.kernels.sparse import (
    Sparse,
    diagonal,
    expected_identity,
    new_sparse,
    spread,
)
from recsa.engine.posteriors.kernels.subalignments import Layout, Subalignment, with_homologs
from recsa.runtime.compiled.arrays import Floats, Ints
from recsa.runtime.compiled.cache import helper, inlined, kernel


@kernel
def posteriors(
    model: Model, layout: Layout, rows: Subalignment, columns: Subalignment, typical: bool
) -> tuple[Sparse, float]:
    """For each two columns, the probability that they belong together; and the cores' log-odds of
    being related, in bits. A `typical` pair is taken to be as close as the family's median pair.
    """
    if model.uses_homologs:
        rows, columns = with_homologs(rows), with_homologs(columns)
    a, b = core_of(rows), core_of(columns)
    matrix, bits = _compare(model, layout, a.subalignment, b.subalignment, typical)
    if len(a.columns) + len(b.columns) == len(rows.counts) + len(columns.counts):
        return matrix, bits
    matrix = spread(matrix, a.columns, len(rows.counts), b.columns)
    pockets = find_pockets(matrix, a, b)
    unmarked = Layout(layout.offsets[:1], layout.fields, layout.has_homologs, layout.vectors)
    for top, bottom, left, right in pockets.bounds:
        x, its_rows = left_over(rows, a, pockets.unmatched_rows, top, bottom, layout.fields)
        y, its_columns = left_over(
            columns, b, pockets.unmatched_columns, left, right, layout.fields
        )
        found = _compare(model, unmarked, x, y, False)[0]
        matrix = with_pocket(matrix, pockets, found, its_rows, its_columns)
    return matrix, bits


@helper
def _compare(
    model: Model, layout: Layout, rows: Subalignment, columns: Subalignment, typical: bool
) -> tuple[Sparse, float]:
    """Under the model for their closeness."""
    height, width = len(rows.counts), len(columns.counts)
    if not height or not width:
        return new_sparse(height, 0), 0.0
    band = make_band(rows.marks, columns.marks, layout.offsets, height, width)
    a, b = consensus_of(rows.counts), consensus_of(columns.counts)
    if not typical and are_near_copies(a, b, band):
        return diagonal(width, NEAR_COPY_POSTERIOR), np.inf
    measured = closeness_of(model, rough_identity(a, b, model.word))
    if measured >= WORDS_FROM or height * width > model.most_cells:
        least_words = CLOSE_WORDS if measured >= WORDS_FROM else DISTANT_WORDS
        narrow_to_words(band, a, b, model.word, least_words, model.most_cells)
    closeness = modelled_closeness(model, 0.0 if typical else measured)
    strength = learned_strength(model, 0.0 if typical else measured)
    vectors = has_vectors(rows.counts, layout.vectors)
    vectors = vectors and has_vectors(columns.counts, layout.vectors)
    if model.is_large and strength and not closeness and not vectors:
        matrix, bits = _sum_paths(model, layout, rows, columns, band, 0.0, 0.0, False)
        if _is_sure(matrix):
            return matrix, bits
    matrix, bits = _sum_paths(model, layout, rows, columns, band, closeness, strength, vectors)
    if not closeness or measured >= CLOSE_PAIR[0]:
        return matrix, bits
    # A close family can still have a few distant members.
    if closeness_of(model, expected_identity(matrix, rows.counts, columns.counts)) < DISTANT_PAIR:
        strength = 1.0 * (len(model.network) > 0)
        return _sum_paths(model, layout, rows, columns, band, 0.0, strength, vectors)
    return matrix, bits


@helper
def _sum_paths(
    model: Model,
    layout: Layout,
    rows: Subalignment,
    columns: Subalignment,
    band: Ints,
    closeness: float,
    strength: float,
    vectors: bool,
) -> tuple[Sparse, float]:
    hmm, matrix, bits = hmm_at(model, closeness), new_sparse(0, 0), 0.0
    top, height = 0, len(rows.counts)
    while top < height:
        bottom = next_cut(band, top)
        first, stop = max(top - PIECE_OVERLAP, 0), min(bottom + PIECE_OVERLAP, height)
        left, right = band[first, LOW], band[stop, HIGH]
        x = counts_of_piece(rows.counts, first, stop)
        y = counts_of_piece(columns.counts, left, right)
        a = prepare(x, hmm, _learned_scores(model, layout, x, strength, vectors))
        b = prepare(y, hmm, _learned_scores(model, layout, y, strength, vectors))
        piece, its_bits = match_posteriors(a, b, hmm, band_of_piece(band, first, stop, left))
        if bottom - top == height:
            return piece, its_bits
        matrix, bits, top = with_piece(matrix, piece, first, left, bottom), bits + its_bits, bottom
    return matrix, bits


@helper
def _learned_scores(
    model: Model, layout: Layout, counts: Floats, strength: float, vectors: bool
) -> Floats:
    """For a core: the network's at this strength, and the `vectors`. Empty, if none count."""
    if not strength:
        learned = counts[:0]
    elif counts.shape[1] > layout.fields:
        learned = scaled(counts, layout.fields, strength)
    else:
        learned = scaled(learned_scores_of(model.network, counts), 0, strength)
    return with_vectors(learned, counts, layout.vectors) if vectors else learned


@inlined
def _is_sure(matrix: Sparse) -> bool:
    sure = possible = 0
    for value in matrix.values[: matrix.starts[-1]]:
        sure, possible = sure + (value > 0.9), possible + (value > 0.1)
    return sure >= SURE_ENOUGH * possible > 0
