"""Vectors of 16 float32, read from any place of a C-contiguous table of two dimensions.

They take one instruction with AVX-512 and two with AVX2. Lanes are always combined in one order, so
the results are the same on every processor.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from recsa.runtime.compiled.arrays import Floats
from recsa.runtime.compiled.cache import helper, inlined
from recsa.runtime.compiled.vectors import Vector, call_llvm, fused, maximum, shuffle

LANES = 16

_VECTOR = Vector(types.float32, LANES)
_INTEGERS = Vector(types.int32, LANES).llvm()
_FRACTION_BITS, _EXPONENT_BIAS = 23, 127
_LEAST_EXPONENT = -90
"""Products with a lower power would be denormal numbers, on which some processors are slow."""
_ROUNDER = 1.5 * 2**_FRACTION_BITS
"""A float32 has no fraction left once this is added."""


@helper
def new_table(height: int, width: int) -> Floats:
    """Not filled in. It starts on a cache line, so no vector at a multiple of 16 lies across
    two.
    """
    buffer = np.empty(height * width + LANES, np.float32)
    start = -np.int64(buffer.ctypes.data) % 64 // 4
    return buffer[start : start + height * width].reshape((height, width))


@helper
def zero_table(height: int, width: int) -> Floats:
    table = new_table(height, width)
    for k in range(height * width):
        write_one(table, 0, k, 0)
    return table


def _place(context: Any, builder: Any, table: Any, args: Any, kind: Any) -> Any:
    array = context.make_array(table)(context, builder, args[0])
    start = builder.mul(args[1], builder.extract_value(array.shape, 1))
    element = builder.gep(array.data, [builder.add(start, args[2])])
    return builder.bitcast(element, context.get_value_type(kind).as_pointer())


def _reader(kind: Any) -> Any:
    def typing(_: Any, table: Any, row: Any, column: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return builder.load(_place(context, builder, table, args, kind), align=4)

        return kind(table, types.intp, types.intp), generate

    return intrinsic(typing)


def _writer(kind: Any) -> Any:
    def typing(_: Any, table: Any, row: Any, column: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            builder.store(args[3], _place(context, builder, table, args, kind), align=4)
            return context.get_dummy_value()

        return types.none(table, types.intp, types.intp, kind), generate

    return intrinsic(typing)


read, write = _reader(_VECTOR), _writer(_VECTOR)
"""``table[row, column : column + 16]``"""
read_one, write_one = _reader(types.float32), _writer(types.float32)
"""``table[row, column]``, without the test for negative indices."""


@intrinsic
def all_lanes(typing: Any, value: Any) -> Any:
    """The vector with `value` in every lane."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _VECTOR.filled(context, builder, args[0], value)

    return _VECTOR(value), generate


@intrinsic
def lane_numbers(typing: Any) -> Any:
    return _VECTOR(), lambda *_: _VECTOR.llvm()([float(lane) for lane in range(LANES)])


@intrinsic
def bits_set(typing: Any, words: Any) -> Any:
    """How many each of 16 integers of 32 bits has."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        counts = call_llvm(builder, f"ctpop.v{LANES}i32", _INTEGERS, args[0])
        return builder.sitofp(counts, _VECTOR.llvm())

    return _VECTOR(words), generate


@intrinsic
def square_root(typing: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return call_llvm(builder, f"sqrt.v{LANES}f32", _VECTOR.llvm(), args[0])

    return vector(vector), generate


@intrinsic
def flipped(typing: Any, vector: Any, is_wanted: Any) -> Any:
    """With its lanes in reverse order, if that is wanted."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        backwards = shuffle(builder, args[0], args[0], [*reversed(range(LANES))])
        return builder.select(args[1], backwards, args[0])

    return _VECTOR(_VECTOR, types.boolean), generate


@intrinsic
def last_lane(typing: Any, vector: Any) -> Any:
    """In every lane."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return shuffle(builder, args[0], args[0], [LANES - 1] * LANES)

    return _VECTOR(_VECTOR), generate


_LANES_TO_ADD = (
    [lane - 1 if lane % 4 >= 1 else LANES for lane in range(LANES)],
    [lane - 2 if lane % 4 >= 2 else LANES for lane in range(LANES)],
    [lane // 4 * 4 - 1 if lane % 8 >= 4 else LANES for lane in range(LANES)],
    [7 if lane >= 8 else LANES for lane in range(LANES)],
)
"""For each step of a running sum, what each lane adds: another lane, or 0. Shuffles are quickest
within four lanes."""


def _running_sums(builder: Any, vector: Any) -> Any:
    for lanes in _LANES_TO_ADD:
        vector = builder.fadd(vector, shuffle(builder, vector, vector.type(None), lanes))
    return vector


@intrinsic
def running_sums(typing: Any, vector: Any) -> Any:
    """In each lane, the sum up to and including it."""
    return _VECTOR(_VECTOR), lambda _, builder, __, args: _running_sums(builder, args[0])


@intrinsic
def lane_sum(typing: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.extract_element(_running_sums(builder, args[0]), ir.IntType(32)(LANES - 1))

    return types.float32(_VECTOR), generate


@intrinsic
def largest(typing: Any, vector: Any) -> Any:
    """Of lanes of which one is not negative. Such floats are in the order of their bits."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.bitcast(args[0], _INTEGERS)
        most = call_llvm(builder, f"vector.reduce.smax.v{LANES}i32", _INTEGERS.element, bits)
        return builder.bitcast(most, ir.FloatType())

    return types.float32(_VECTOR), generate


@inlined
def exponent_of(number: np.float32) -> int:
    """The binary logarithm, rounded down."""
    return int(np.float32(number).view(np.int32) >> _FRACTION_BITS) - _EXPONENT_BIAS


@inlined
def power_of_two(exponent: int) -> Any:
    """A tiny one is 0, and a huge one the highest that float32 has."""
    biased = min(exponent, _EXPONENT_BIAS) + _EXPONENT_BIAS if exponent >= _LEAST_EXPONENT else 0
    return np.int32(biased << _FRACTION_BITS).view(np.float32)


@intrinsic
def _powers_of_two(typing: Any, exponents: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        biased = builder.add(builder.fptosi(args[0], _INTEGERS), _INTEGERS(_EXPONENT_BIAS))
        return builder.bitcast(builder.shl(biased, _INTEGERS(_FRACTION_BITS)), _VECTOR.llvm())

    return _VECTOR(_VECTOR), generate


@inlined
def exponential(x: Floats) -> Floats:
    """A power of two, times the Taylor series for what that leaves. It stays above exp(-80)."""
    x = maximum(x, -80)
    doublings = fused(x, 1 / math.log(2), _ROUNDER) - _ROUNDER
    rest, series = fused(doublings, -math.log(2), x), all_lanes(1 / 720)
    for coefficient in (1 / 120, 1 / 24, 1 / 6, 1 / 2, 1.0, 1.0):
        series = fused(series, rest, coefficient)
    return series * _powers_of_two(doublings)
