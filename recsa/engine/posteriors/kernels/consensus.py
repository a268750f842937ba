"""What the words that two consensus sequences share tell: how close they are, and where."""

from typing import NamedTuple

import numpy as np

from recsa.engine.pairwise.kernels.words import UNKNOWN, bits_for, matched_residues, slot_of
from recsa.engine.posteriors.constants import NEAR_COPY_LOSS, NEAR_COPY_WIDTH, WORD_MARGIN
from recsa.engine.posteriors.kernels.bands import HIGH, LOW, MATCH_HIGH, MATCH_LOW, close_band
from recsa.engine.posteriors.kernels.chains import heaviest_chain
from recsa.engine.posteriors.kernels.sparse import Sparse, new_sparse
from recsa.engine.posteriors.kernels.subalignments import FIRST, LAST, LETTERS, PRESENT
from recsa.runtime.compiled.arrays import ABSENT, Codes, Floats, Ints
from recsa.runtime.compiled.cache import helper, inlined
from recsa.runtime.compiled.floats import LANES, largest, read
from recsa.runtime.compiled.vectors import lanes_greater, lowest_bit, maximum

_SEVERAL = -2


class Consensus(NamedTuple):
    """The commonest letter of each column that most sequences there fill."""

    codes: Codes
    columns: Ints
    agreeing: float
    """The share of those columns' residues that are that letter."""


@helper
def consensus_of(counts: Floats) -> Consensus:
    codes, columns = np.empty(len(counts), np.uint8), np.empty(len(counts), np.int64)
    length, covering, agreeing, present = 0, 0.0, 1e-30, 1e-30
    for j in range(len(counts)):
        covering += counts[j, FIRST]
        if 2 * counts[j, PRESENT] > max(covering, 0):
            low, high = read(counts, j, 0), read(counts, j, LETTERS - LANES)
            most = largest(maximum(low, high))
            rarer = lanes_greater(most, low) | lanes_greater(most, high) << (LETTERS - LANES)
            codes[length], columns[length] = lowest_bit(~rarer), j
            length, agreeing, present = length + 1, agreeing + most, present + counts[j, PRESENT]
        covering -= counts[j, LAST]
    return Consensus(codes[:length], columns[:length], agreeing / present)


@helper
def rough_identity(a: Consensus, b: Consensus, word: int) -> float:
    """The share of identical residues between two subalignments, if that is over about a half."""
    short, long = (a.codes, b.codes) if len(a.codes) <= len(b.codes) else (b.codes, a.codes)
    return matched_residues(short, long, word) / max(len(short), 1) * a.agreeing * b.agreeing


@inlined
def are_near_copies(a: Consensus, b: Consensus, band: Ints) -> bool:
    """Whether they fill the same columns, the band allows that, and no stretch of them is so unlike
    that two gaps could pay.
    """
    width, loss = len(band) - 1, 0
    if not len(a.codes) == len(b.codes) == width == band[-1, HIGH]:
        return False
    for k in range(width):
        loss = max(loss + (-1 if a.codes[k] == b.codes[k] != UNKNOWN else 1), 0)
        if loss > NEAR_COPY_LOSS or not band[k + 1, MATCH_LOW] <= k + 1 <= band[k + 1, MATCH_HIGH]:
            return False
    return width >= NEAR_COPY_WIDTH


@helper
def narrow_to_words(
    band: Ints, rows: Consensus, columns: Consensus, word: int, least_words: float, most_cells: int
) -> None:
    """Leave of a band what lies near a chain of shared words, or between two of them.

    In a table of too many cells, it also keeps near the straight line between the two: as near as
    the gap between them allows.
    """
    height, width = len(band) - 1, band[-1, HIGH]
    words, costs = _unique_words(rows, columns, word, height), np.empty(height, np.float32)
    for i in range(height):
        costs[i] = least_words / 2
    chain, entries = heaviest_chain(words, band, width, costs)
    reach = width if height * width <= most_cells else most_cells // (2 * height)
    top = left = line = 0
    for link in range(len(chain) - 1 if len(chain) > least_words else -1, -2, -1):
        bottom, right = (
            (chain[link], words.columns[entries[link]]) if link >= 0 else (height, width)
        )
        net_gap = abs(right - left - (bottom - top))
        margin = max(reach, min(net_gap + WORD_MARGIN, most_cells // (2 * max(bottom - top, 1))))
        for i in range(top, bottom):
            band[i + 1, LOW] = max(band[i + 1, LOW], left - WORD_MARGIN, line - margin)
            line = left + (right - left) * (i + 1 - top) // (bottom - top)
            line = min(max(line, band[i + 1, LOW]), band[i + 1, HIGH])
            band[i, HIGH] = min(band[i, HIGH], right + WORD_MARGIN, line + margin)
        top, left = bottom, right
    close_band(band)


@helper
def _unique_words(rows: Consensus, columns: Consensus, word: int, height: int) -> Sparse:
    """The middles of the words that each has just once. So a repeat's copies are told apart."""
    bits = bits_for(4 * max(len(rows.codes), len(columns.codes)))
    places = np.empty((2, 1 << bits), np.int32)
    _note_places(places[0], rows.codes, word, bits)
    _note_places(places[1], columns.codes, word, bits)
    found, count, done = new_sparse(height, len(rows.codes)), 0, 0
    for i in range(len(rows.codes) - word + 1):
        slot = slot_of(rows.codes, i, word, bits)
        j, equal = places[1, slot], 0
        while j >= 0 and equal < word and rows.codes[i + equal] == columns.codes[j + equal]:
            equal += 1
        if equal == word and places[0, slot] == i:
            while done < rows.columns[i + word // 2]:
                done += 1
                found.starts[done] = count
            found.columns[count], found.values[count] = columns.columns[j + word // 2], 1
            count += 1
    for i in range(done, height):
        found.starts[i + 1] = count
    return found


@inlined
def _note_places(places: np.ndarray, codes: Codes, word: int, bits: int) -> None:
    for slot in range(len(places)):
        places[slot] = ABSENT
    for i in range(len(codes) - word + 1):
        slot = slot_of(codes, i, word, bits)
        places[slot] = i if places[slot] == ABSENT else _SEVERAL
