"""Cuts a very tall table into overlapping pieces along its band, so that it needs little memory."""

import numpy as np

from recsa.engine.posteriors.constants import PIECE_OVERLAP, PIECE_ROWS
from recsa.engine.posteriors.kernels.bands import HIGH, LOW, MATCH_HIGH, MATCH_LOW
from recsa.engine.posteriors.kernels.sparse import Sparse, new_sparse
from recsa.engine.posteriors.kernels.subalignments import FIRST, LAST, copy_column
from recsa.runtime.compiled.arrays import Floats, Ints
from recsa.runtime.compiled.cache import helper, inlined


@inlined
def next_cut(band: Ints, top: int) -> int:
    """The row at which the piece from `top` on ends. Paths are free at a piece's edges, so it is
    one where the band is narrow: its columns are out of reach an overlap above and below.
    """
    height = len(band) - 1
    for i in range(top + PIECE_ROWS, height - PIECE_OVERLAP):
        above, below = band[i - PIECE_OVERLAP, HIGH], band[i + PIECE_OVERLAP, LOW]
        if above < band[i, LOW] and band[i, HIGH] < below:
            return i
    return height


@helper
def counts_of_piece(counts: Floats, first: int, stop: int) -> Floats:
    """As if the sequences that cross its edges began and ended there."""
    if stop - first == len(counts):
        return counts
    piece, covering = np.empty((stop - first, counts.shape[1]), np.float32), 0.0
    for j in range(first):
        covering += counts[j, FIRST] - counts[j, LAST]
    for j in range(first, stop):
        copy_column(piece, j - first, counts, j)
        piece[j - first, FIRST] += covering * (j == first)
        covering += counts[j, FIRST] - counts[j, LAST]
    piece[-1, LAST] += covering
    return piece


@helper
def band_of_piece(band: Ints, first: int, stop: int, left: int) -> Ints:
    if stop - first == len(band) - 1:
        return band
    piece = np.empty((stop - first + 1, 4), np.int64)
    for i in range(len(piece)):
        for bound in (LOW, HIGH, MATCH_LOW, MATCH_HIGH):
            piece[i, bound] = band[first + i, bound] - left
    return piece


@helper
def with_piece(whole: Sparse, piece: Sparse, first: int, left: int, bottom: int) -> Sparse:
    """The rows of the `whole`, and then those up to `bottom` of a piece from (first, left) on."""
    top = len(whole.starts) - 1
    had, skipped = whole.starts[top], piece.starts[top - first]
    longer = new_sparse(bottom, had + piece.starts[bottom - first] - skipped)
    for i in range(bottom + 1):
        longer.starts[i] = whole.starts[i] if i < top else had + piece.starts[i - first] - skipped
    for k in range(had):
        longer.columns[k], longer.values[k] = whole.columns[k], whole.values[k]
    for k in range(had, longer.starts[bottom]):
        longer.columns[k] = piece.columns[k - had + skipped] + left
        longer.values[k] = piece.values[k - had + skipped]
    return longer
