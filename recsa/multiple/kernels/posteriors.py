"""The probability that two columns are aligned, over all paths that stay within a band.

With H for the sum of all states of a cell, and E and F each in a short and a long kind:

    M[i,j] = (H[i-1,j-1] + start_i * start_j) * odds(i, j)
    E[i,j] = E[i-1,j] * extend_i + M[i-1,j] * open_i * beside_j
    F[i,j] = F[i,j-1] * extend_j + M[i,j-1] * open_j * beside_i

The same pass runs backwards and then forwards. F is summed within each lane; what flows in from
the lanes before is known only at the end of the row, and is added while the next row reads H.
Rows are rescaled by powers of two, and a tiny floor under M keeps denormal numbers out.
"""

import math
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import Ints
from recsa.compiled.cache import inlined, kernel
from recsa.compiled.vectors import (
    fused,
    if_greater,
    lane_count,
    lanes_greater,
    load,
    lowest_bit,
    maximum,
    moved,
    splat,
    store,
    wide_vectors,
)
from recsa.multiple.kernels.bands import HIGH, LOW
from recsa.multiple.kernels.hmm import (
    BACKWARD,
    BESIDE,
    DECAY,
    EXTEND,
    FINISH,
    FORWARD,
    OPEN,
    START,
    STEP_FIELDS,
    Reals,
    Side,
)
from recsa.multiple.kernels.odds import row_odds, within
from recsa.multiple.kernels.sparse import Sparse

CUTOFF = 0.01
"""Smaller probabilities are dropped."""

_H, _E_SHORT, _E_LONG = 0, 1, 2
_SHORT, _LONG, _PEAK, _ENDING = 0, 1, 2, 3
_DOUBLINGS = 4
"""So many steps of 1, 2, 4, ... lanes lead across a vector."""
_HEADROOM = 24
"""A row's peak may fall this many bits below the top of its range before it is rescaled."""


class _Work(NamedTuple):
    states: Reals
    """For each vector of the row last filled: H without the inflow, and the next row's E."""
    odds: Reals
    edge: Reals
    """Each lane's inflow of each kind of F; in the first, the row's peak and finished weight."""
    crossing: Reals
    """For each kind of F and each doubling, the share that gets across so many lanes."""
    table: Reals
    """The backward pass's M before its odds; in the forward pass, times M."""
    scales: Ints
    """The power of two by which each row of `table` was divided."""


@kernel
def match_posteriors(rows: Side, columns: Side, band: Ints) -> tuple[Sparse, bool, float]:
    """The probabilities from `CUTOFF` up, whether the numbers' range was wide enough, and the bits
    of all paths together.

    The range is too narrow where two incompatible alignments are both strong; the passes disagree.
    """
    height, size = len(rows.shares), len(columns.positions)
    lanes = lane_count(columns.positions)
    work = _Work(
        wide_vectors(3 * size, rows.shares),
        wide_vectors(size, rows.shares),
        wide_vectors(4, rows.shares),
        wide_vectors(2 * _DOUBLINGS, rows.shares),
        wide_vectors(height * size, rows.shares),
        np.empty(height, np.int64),
    )
    room = height * min(size * lanes, int(1 / CUTOFF))
    found = Sparse(
        np.empty(height + 1, np.int32), np.empty(room, np.int32), np.empty(room, np.float32)
    )
    found.starts[0] = 0
    backward = forward = 0.0
    for direction in (BACKWARD, FORWARD):
        backward, forward = (
            forward,
            _sweep(rows, columns, band, direction, work, forward, found),
        )
    count = found.starts[height]
    kept = Sparse(found.starts, np.empty(count, np.int32), np.empty(count, np.float32))
    for entry in range(count):
        kept.columns[entry], kept.values[entry] = found.columns[entry], found.values[entry]
    return kept, abs(forward - backward) < 0.01, forward


@inlined
def _sweep(
    rows: Side, columns: Side, band: Ints, direction: int, work: _Work, total: float, found: Sparse
) -> float:
    """One pass; returns log2 of the weight of all paths. The forward pass needs that `total`."""
    height, lanes = len(rows.shares), lane_count(work.edge)
    top = 60 if lanes == 16 else 500
    floor, ceiling, low_peak = 2.0**-top, 2.0**top, 2.0 ** (top - _HEADROOM)
    _scale(work, 0.0)
    _fill_crossing(work, columns, direction, floor * floor)
    whole_bits = math.floor(total)
    fraction = 2.0 ** (whole_bits - total)
    pins = 0
    for i in range(height):
        pins += band[i + 1, LOW] > band[i, HIGH]
    scale, passed, finished, finished_scale = _HEADROOM // 2 - top, 0, 0.0, 0
    unit = 2.0**-scale
    for t in range(height):
        i = t if direction == FORWARD else height - 1 - t
        before, after = (i, i + 1) if direction == FORWARD else (i + 1, i)
        if band[i, LOW] != band[i + 1, LOW] or band[i, HIGH] != band[i + 1, HIGH]:
            _confine(work, columns, direction, band, before, after)
        row_odds(work.odds, rows, i, columns, band)
        start = rows.steps[direction, i, START] * unit if not passed else 0.0
        start = 0.0 if start < floor else min(start, ceiling)
        _fill_row(work, rows, i, columns, direction, start, floor)
        passed += band[i + 1, LOW] > band[i, HIGH]
        peak, ending = float(work.edge[_PEAK, 0, 0]), np.float64(work.edge[_ENDING, 0, 0])
        if passed == pins:
            if finished == 0 or scale > finished_scale:
                finished, finished_scale = math.ldexp(finished, finished_scale - scale), scale
            ending *= rows.steps[direction, i, FINISH]
            finished += (
                ending if scale == finished_scale else math.ldexp(ending, scale - finished_scale)
            )
        if direction == FORWARD:
            exponent = max(min(scale + work.scales[i] - whole_bits, 1020), -1020)
            _collect(work, i, len(columns.shares), math.ldexp(fraction, exponent), found)
        else:
            work.scales[i] = scale
        peak = max(peak, start, 1.0)
        if not low_peak < peak < ceiling:
            excess = math.frexp(peak)[1] - (top - _HEADROOM + 4)
            _scale(work, math.ldexp(1.0, -excess))
            scale += excess
            unit = math.ldexp(1.0, min(-scale, 1000))
    return math.log2(max(finished, 1e-300)) + finished_scale


@inlined
def _fill_row(
    work: _Work, rows: Side, i: int, columns: Side, direction: int, start: float, floor: float
) -> None:
    states, steps, edge, table = work.states, columns.striped_steps, work.edge, work.table
    size, forward = len(work.odds), direction == FORWARD
    zero, tiny, row_start = splat(edge, 0), splat(edge, floor), splat(edge, start)
    extend_short = splat(edge, rows.steps[direction, i, EXTEND])
    open_short = splat(edge, rows.steps[direction, i, OPEN])
    extend_long = splat(edge, rows.steps[direction, i, 2 + EXTEND])
    open_long = splat(edge, rows.steps[direction, i, 2 + OPEN])
    beside = splat(edge, rows.steps[direction, i, BESIDE])
    k, step = (0, 1) if forward else (size - 1, -1)
    diagonal = _ahead(_whole(work, columns, direction, size - 1 - k), forward, 0)
    f_short = f_long = peak = ending = zero
    for _ in range(size):
        at = (direction * size + k) * STEP_FIELDS
        entering = fused(row_start, load(steps, at + START), diagonal)
        m = fused(entering, load(work.odds, k), tiny)
        store(table, i * size + k, m * load(table, i * size + k) if forward else entering)
        diagonal = _whole(work, columns, direction, k)
        e_short, e_long = load(states, 3 * k + _E_SHORT), load(states, 3 * k + _E_LONG)
        h = (m + e_short + e_long) + (f_short + f_long)
        store(states, 3 * k + _H, h)
        down, right = m * load(steps, at + BESIDE), m * beside
        store(states, 3 * k + _E_SHORT, fused(e_short, extend_short, down * open_short))
        store(states, 3 * k + _E_LONG, fused(e_long, extend_long, down * open_long))
        f_short = fused(f_short, load(steps, at + EXTEND), right * load(steps, at + OPEN))
        f_long = fused(f_long, load(steps, at + 2 + EXTEND), right * load(steps, at + 2 + OPEN))
        peak, ending = maximum(h, peak), fused(m, load(steps, at + FINISH), ending)
        k += step
    f_short, f_long = _ahead(f_short, forward, 0), _ahead(f_long, forward, 0)
    for doubling in range(_DOUBLINGS):
        across = load(work.crossing, 2 * doubling), load(work.crossing, 2 * doubling + 1)
        f_short = fused(_ahead(f_short, forward, doubling), across[_SHORT], f_short)
        f_long = fused(_ahead(f_long, forward, doubling), across[_LONG], f_long)
        peak = maximum(peak, _ahead(peak, False, doubling))
        ending = ending + _ahead(ending, False, doubling)
    store(edge, _SHORT, if_greater(f_short, tiny, f_short))
    store(edge, _LONG, if_greater(f_long, tiny, f_long))
    store(edge, _PEAK, peak)
    store(edge, _ENDING, ending)


@inlined
def _ahead(vector: Reals, forward: bool, doubling: int) -> Reals:
    """Moved by 2 ** `doubling` lanes."""
    if doubling == 0:
        return moved(vector, 1) if forward else moved(vector, -1)
    if doubling == 1:
        return moved(vector, 2) if forward else moved(vector, -2)
    if doubling == 2:
        return moved(vector, 4) if forward else moved(vector, -4)
    return moved(vector, 8) if forward else moved(vector, -8)


@inlined
def _fill_crossing(work: _Work, columns: Side, direction: int, least: float) -> None:
    size, forward, steps = len(work.odds), direction == FORWARD, columns.striped_steps
    at = (direction * size + (size - 1 if forward else 0)) * STEP_FIELDS
    for kind in (_SHORT, _LONG):
        across = load(steps, at + DECAY + kind) * load(steps, at + 2 * kind + EXTEND)
        across = _ahead(across, forward, 0)
        for doubling in range(_DOUBLINGS):
            across = if_greater(across, splat(steps, least), across)
            store(work.crossing, 2 * doubling + kind, across)
            across = across * _ahead(across, forward, doubling)


@inlined
def _whole(work: _Work, columns: Side, direction: int, k: int) -> Reals:
    """H of vector k with the inflow."""
    at = (direction * len(work.odds) + k) * STEP_FIELDS + DECAY
    h = load(work.states, 3 * k + _H)
    h = fused(load(work.edge, _SHORT), load(columns.striped_steps, at), h)
    return fused(load(work.edge, _LONG), load(columns.striped_steps, at + 1), h)


@inlined
def _confine(
    work: _Work, columns: Side, direction: int, band: Ints, before: int, after: int
) -> None:
    """Where the band changes between two of its rows, drop the weight that has left it."""
    shift = 1 if direction == FORWARD else 0
    low, high = band[before, LOW] - shift, band[before, HIGH] - shift
    both_low, both_high = max(low, band[after, LOW] - shift), min(high, band[after, HIGH] - shift)
    for k in range(len(work.odds)):
        h = _whole(work, columns, direction, k)
        store(work.states, 3 * k + _H, within(h, columns, k, low, high))
        for at in (3 * k + _E_SHORT, 3 * k + _E_LONG):
            store(work.states, at, within(load(work.states, at), columns, k, both_low, both_high))
    for kind in (_SHORT, _LONG):
        store(work.edge, kind, splat(work.edge, 0))


@inlined
def _scale(work: _Work, factor: float) -> None:
    """Multiply the states by `factor`; with 0, clear them whatever they hold."""
    by, zero = splat(work.edge, factor), splat(work.edge, 0)
    for k in range(len(work.states)):
        store(work.states, k, if_greater(by, zero, load(work.states, k) * by))
    for kind in (_SHORT, _LONG):
        store(work.edge, kind, if_greater(by, zero, load(work.edge, kind) * by))


@inlined
def _collect(work: _Work, i: int, width: int, factor: float, found: Sparse) -> None:
    """Append row i's probabilities: its products times `factor`."""
    size = len(work.odds)
    threshold = splat(work.odds, CUTOFF / factor)
    first = count = found.starts[i]
    most, total = first + min(width, int(1 / CUTOFF)), 0.0
    for k in range(size):
        above = lanes_greater(load(work.table, i * size + k), threshold)
        while above and count < most:
            lane = lowest_bit(above)
            above &= above - 1
            if lane * size + k < width:
                value = min(work.table[i * size + k, 0, lane] * factor, 1.0)
                found.columns[count], found.values[count] = lane * size + k, value
                count, total = count + 1, total + value
    if total > 1.01:
        for entry in range(first, count):
            found.values[entry] /= total
    found.starts[i + 1] = count
