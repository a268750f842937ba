"""The odds that the columns of one side match those of the other.

The table is filled in *strips* of 8 rows. A *tile* is a strip's part in one segment of columns.
"""

from recsa.engine.posteriors.constants import (
    DAMPING,
    LABEL_GAIN,
    SHARPENING,
    STRONGEST_LEARNED,
    STRONGEST_SIGNAL,
)
from recsa.engine.posteriors.kernels.bands import HIGH, LOW
from recsa.engine.posteriors.kernels.language import HEAD_OPPOSED
from recsa.engine.posteriors.kernels.network import AGREEING, DIMENSIONS
from recsa.engine.posteriors.kernels.sides import (
    ITS_LABEL,
    LABEL_SHARE,
    SIGNAL_SHARE,
    SYMBOLS,
    VECTOR,
    Side,
)
from recsa.runtime.compiled.arrays import Floats, Ints
from recsa.runtime.compiled.cache import helper, inlined
from recsa.runtime.compiled.floats import (
    LANES,
    all_lanes,
    lane_numbers,
    new_table,
    read,
    read_one,
    write,
    write_one,
)
from recsa.runtime.compiled.vectors import (
    fused,
    if_greater,
    lanes_greater,
    lowest_bit,
    maximum,
    minimum,
)

STRIP = 8

_SQUARINGS = 5
_POWER = 2**_SQUARINGS
"""The exponential of the vectors' product x is taken as (1 + x / 32) ** 32."""


@helper
def transposed_traits(columns: Side, odds: Floats) -> Floats:
    """A row for each trait, with a symbol's odds in place of its frequency."""
    # Rows of an odd number of segments do not compete for the same places in the cache.
    table = new_table(VECTOR + columns.dimensions, len(columns.traits) | LANES)
    frequencies = new_table(SYMBOLS, LANES)
    for segment in range(len(columns.traits) // LANES):
        for lane in range(LANES):
            j = segment * LANES + lane
            for symbol in range(SYMBOLS):
                write_one(frequencies, symbol, lane, read_one(columns.traits, j, symbol))
            for trait in range(SYMBOLS, VECTOR + columns.dimensions):
                value = read_one(columns.traits, j, trait)
                is_opposed = AGREEING <= trait - VECTOR < DIMENSIONS + HEAD_OPPOSED
                write_one(table, trait, j, -value if is_opposed else value)
        for first in range(0, SYMBOLS, 4):  # Four sums at once keep the multipliers busy.
            a = b = c = d = all_lanes(0)
            for symbol in range(SYMBOLS):
                a, b, c, d = _add_four(
                    a, b, c, d, read(frequencies, symbol, 0), odds, symbol, first, 1
                )
            for k, total in enumerate((a, b, c, d)):
                write(table, first + k, segment * LANES, total)
    return table


@inlined
def _add_four(
    a: Floats, b: Floats, c: Floats, d: Floats, x: Floats, table: Floats, i: int, j: int, step: int
) -> tuple[Floats, Floats, Floats, Floats]:
    """Add x times each of four numbers, which stand `step` apart from ``table[i, j]`` on."""
    return (
        fused(x, read_one(table, i, j), a),
        fused(x, read_one(table, i, j + step), b),
        fused(x, read_one(table, i, j + 2 * step), c),
        fused(x, read_one(table, i, j + 3 * step), d),
    )


@inlined
def fill_odds(
    cells: Floats,
    first: int,
    stop: int,
    rows: Side,
    top: int,
    columns: Floats,
    diversity: float,
    band: Ints,
) -> None:
    """For the strip from row `top` and some segments, a row after the other. Outside the band, 0.

    `columns` is as `transposed_traits` gives it, and `diversity` is that of both sides together.
    """
    gain, bend = 1 / (1 + DAMPING * diversity), SHARPENING * diversity
    linear, square = all_lanes(gain * (1 - bend)), all_lanes(gain * bend)
    left, width = first * LANES, (stop - first) * LANES
    for i in range(top, top + STRIP):
        at, above = (i - top) * width, min(i, rows.width - 1)
        symbols = lanes_greater(read(rows.traits, i, LANES), 0) << LANES
        symbols = (symbols | lanes_greater(read(rows.traits, i, 0), 0)) & (2**SYMBOLS - 1)
        has_sums = False
        while symbols & (symbols - 1):  # All but the last.
            symbol, symbols = lowest_bit(symbols), symbols & (symbols - 1)
            share = read_one(rows.traits, i, symbol)
            for j in range(0, width, LANES):
                sums = read(cells, 0, at + j) if has_sums else all_lanes(0)
                write(cells, 0, at + j, fused(read(columns, symbol, left + j), share, sums))
            has_sums = True
        symbol = lowest_bit(symbols) if symbols else 0
        share, places = read_one(rows.traits, i, symbol), lane_numbers() + left
        before = all_lanes(max(band[above, LOW], band[above + 1, LOW] - 1) - 1)
        after = all_lanes(min(band[above, HIGH] + 1, band[above + 1, HIGH]))
        for j in range(0, width, LANES):
            sums = read(cells, 0, at + j) if has_sums else all_lanes(0)
            odds = fused(read(columns, symbol, left + j), share, sums)
            odds = odds * fused(odds, square, linear)
            write(cells, 0, at + j, if_greater(places, before, if_greater(after, places, odds)))
            places = places + LANES
        share = read_one(rows.traits, i, SIGNAL_SHARE)
        for j in range(0, width if share else 0, LANES):
            odds, both = read(cells, 0, at + j), read(columns, SIGNAL_SHARE, left + j) * share
            rise = maximum(minimum(odds, STRONGEST_SIGNAL) - 1, 0) * minimum(both, 1)
            if rows.dimensions > DIMENSIONS:  # With a language model's vectors.
                odds = fused(rise, odds, odds)
            write(cells, 0, at + j, fused(rise, odds, odds))
        label, share = read_one(rows.traits, i, ITS_LABEL), read_one(rows.traits, i, LABEL_SHARE)
        for j in range(0, width if share else 0, LANES):
            labels, odds = read(columns, ITS_LABEL, left + j), read(cells, 0, at + j)
            rise = read(columns, LABEL_SHARE, left + j) * (LABEL_GAIN * share)
            rise = if_greater(labels, label - 1, if_greater(label + 1, labels, rise))
            write(cells, 0, at + j, fused(rise, odds, odds))
    if rows.dimensions:
        _weigh_by_learned_scores(cells, left, width, rows, top, columns)


@inlined
def _weigh_by_learned_scores(
    cells: Floats, left: int, width: int, rows: Side, top: int, columns: Floats
) -> None:
    traits, step = rows.traits, rows.traits.shape[1]
    for j in range(0, width, LANES):
        for r in range(0, STRIP, 4):
            a = b = c = d = all_lanes(0)
            for trait in range(VECTOR, VECTOR + rows.dimensions):
                vector = read(columns, trait, left + j)
                a, b, c, d = _add_four(a, b, c, d, vector, traits, top + r, trait, step)
            for n, product in enumerate((a, b, c, d)):
                product = minimum(maximum(product, -STRONGEST_LEARNED), STRONGEST_LEARNED)
                factor, at = fused(product, 1 / _POWER, 1), (r + n) * width + j
                for _ in range(_SQUARINGS):
                    factor = factor * factor
                write(cells, 0, at, read(cells, 0, at) * factor)
