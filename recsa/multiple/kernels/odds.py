"""The odds that one column of a subalignment matches each column of another."""

from recsa.compiled.arrays import Ints
from recsa.compiled.cache import inlined
from recsa.compiled.vectors import (
    fused,
    if_greater,
    load,
    lowest_bit,
    maximum,
    minimum,
    splat,
    store,
)
from recsa.multiple.kernels.bands import MATCH_HIGH, MATCH_LOW
from recsa.multiple.kernels.hmm import (
    SYMBOLS,
    Reals,
    Side,
)
from recsa.multiple.kernels.network import AGREEING, DIMENSIONS

# Averaging over diverse columns flattens the odds, so part of them is squared.
SHARPENING, DAMPING = 0.5, 0.22

LABEL_GAIN = 0.5
"""The odds of two columns that surely have the same label rise by this share. It is small, since a
profile's evidence is the same residues again. Fitted on whole-dev."""

_STRONGEST_CONTEXT = 6


@inlined
def row_odds(odds: Reals, rows: Side, i: int, columns: Side, band: Ints) -> None:
    size, prior, symbols = len(odds), rows.priors[i], 0
    for symbol in range(SYMBOLS):
        symbols |= (rows.shares[i, symbol] > 0) << symbol
    for k in range(size):
        store(odds, k, splat(odds, 0))
    while symbols:  # Two symbols are added in one pass.
        a = b = lowest_bit(symbols)
        symbols &= symbols - 1
        share_a, share_b = splat(odds, prior * rows.shares[i, a]), splat(odds, 0)
        if symbols:
            b = lowest_bit(symbols)
            symbols &= symbols - 1
            share_b = splat(odds, prior * rows.shares[i, b])
        for k in range(size):
            total = fused(share_a, load(columns.striped_odds, a * size + k), load(odds, k))
            store(odds, k, fused(share_b, load(columns.striped_odds, b * size + k), total))
    diversity = rows.diversity + columns.diversity
    if diversity:
        gain, bend = 1 / (1 + DAMPING * diversity), SHARPENING * diversity
        linear, square = splat(odds, gain * (1 - bend)), splat(odds, gain * bend)
        for k in range(size):
            store(odds, k, load(odds, k) * fused(square, load(odds, k), linear))
    if len(rows.vectors):
        _weigh_by_context(odds, rows, i, columns)
    if rows.labels[i, 1]:
        _weigh_by_label(odds, rows, i, columns)
    low, high = band[i + 1, MATCH_LOW] - 1, band[i + 1, MATCH_HIGH] - 1
    if low > 0 or high < len(columns.shares) - 1:
        for k in range(size):
            store(odds, k, within(load(odds, k), columns, k, low, high))


@inlined
def _weigh_by_context(odds: Reals, rows: Side, i: int, columns: Side) -> None:
    """Multiply by the exponential of the vectors' product x, taken as (1 + x / 32) ** 32."""
    zero, one, step = splat(odds, 0), splat(odds, 1), splat(odds, 1 / 32)
    least, most = splat(odds, -_STRONGEST_CONTEXT), splat(odds, _STRONGEST_CONTEXT)
    a, b, c = _four(rows, i, 0), _four(rows, i, 4), _four(rows, i, 8)
    for k in range(len(odds)):
        at = k * DIMENSIONS
        x = _dot(a, columns.striped_vectors, at, zero)
        x = _dot(b, columns.striped_vectors, at + 4, x)
        x = _dot(c, columns.striped_vectors, at + 8, x)
        factor = fused(minimum(maximum(x, least), most), step, one)
        for _ in range(5):
            factor = factor * factor
        store(odds, k, load(odds, k) * factor)


@inlined
def _weigh_by_label(odds: Reals, rows: Side, i: int, columns: Side) -> None:
    label, share = rows.labels[i, 0], splat(odds, LABEL_GAIN * rows.labels[i, 1])
    below, above = splat(odds, label - 1), splat(odds, label + 1)
    for k in range(len(odds)):
        labels = load(columns.striped_labels, 2 * k)
        gain = share * load(columns.striped_labels, 2 * k + 1)
        gain = if_greater(above, labels, if_greater(labels, below, gain))
        store(odds, k, fused(gain, load(odds, k), load(odds, k)))


@inlined
def _four(rows: Side, i: int, first: int) -> tuple[Reals, Reals, Reals, Reals]:
    return (
        _signed(rows, i, first),
        _signed(rows, i, first + 1),
        _signed(rows, i, first + 2),
        _signed(rows, i, first + 3),
    )


@inlined
def _signed(rows: Side, i: int, d: int) -> Reals:
    return splat(rows.positions, rows.vectors[i, d] if d < AGREEING else -rows.vectors[i, d])


@inlined
def _dot(four: tuple[Reals, ...], striped: Reals, at: int, total: Reals) -> Reals:
    total = fused(four[0], load(striped, at), total)
    total = fused(four[1], load(striped, at + 1), total)
    total = fused(four[2], load(striped, at + 2), total)
    return fused(four[3], load(striped, at + 3), total)


@inlined
def within(vector: Reals, columns: Side, k: int, low: int, high: int) -> Reals:
    positions = load(columns.positions, k)
    vector = if_greater(positions, splat(columns.positions, low - 1), vector)
    return if_greater(splat(columns.positions, high + 1), positions, vector)
