"""A vector type for Numba, in generic LLVM IR, so it runs on any processor.

Vectors of 256 bits live in C-contiguous arrays of shape (count, lanes). The element type sets the
number of lanes: 8 of int32 or float32, or 4 of int64 or float64. Of int16 there are `SHORT_LANES`.
Arrays of three dimensions, such as (count, 1, 2 * lanes), hold *wide* vectors of 512 bits, which
take one instruction with AVX-512 and two without it; the results are the same.

A number beside a vector stands for itself in every lane.
Integers wrap around, floats are fused or reordered only on request, and nothing checks bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from recsa.runtime.compiled.cache import helper, inlined
from recsa.runtime.compiled.internals import CPU_FEATURES

_I32 = ir.IntType(32)
_HAS_AVX_512 = "+avx512bw" in CPU_FEATURES
_PIECE_BITS = 128
"""Shuffles are quickest within this part of a vector."""

SHORT_LANES = 32 if _HAS_AVX_512 else 16
Word = np.uint64 if _HAS_AVX_512 else np.uint32
"""Two bits for each lane."""


class Vector(types.Type):
    """The Numba type of one vector."""

    def __init__(self, element: Any, lanes: int) -> None:
        self.element, self.lanes = element, lanes
        super().__init__(name=f"Vector({lanes} x {element})")

    @staticmethod
    def of(array: Any) -> "Vector":
        is_wide = array.ndim == 3 or (array.dtype == types.int16 and _HAS_AVX_512)
        return Vector(array.dtype, (512 if is_wide else 256) // array.dtype.bitwidth)

    def filled(self, context: Any, builder: Any, value: Any, kind: Any) -> Any:
        """A vector stays as it is, and a number goes into every lane."""
        if kind == self:
            return value
        number = context.cast(builder, value, kind, self.element)
        first = builder.insert_element(self.llvm()(None), number, _I32(0))
        return shuffle(builder, first, first, [0] * self.lanes)

    def llvm(self) -> ir.VectorType:
        floats = {types.float32: ir.FloatType(), types.float64: ir.DoubleType()}
        return ir.VectorType(
            floats.get(self.element, ir.IntType(self.element.bitwidth)), self.lanes
        )

    def greater(self, builder: Any, x: Any, y: Any) -> Any:
        is_float = isinstance(self.element, types.Float)
        return (builder.fcmp_ordered if is_float else builder.icmp_signed)(">", x, y)


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.llvm())


def _define_operator(symbol: Callable[..., Any], instruction: str) -> None:
    @type_callable(symbol)
    def infer(context: Any) -> Any:
        return lambda x, y: x if isinstance(x, Vector) else y if isinstance(y, Vector) else None

    @lower_builtin(symbol, Vector, Vector)
    @lower_builtin(symbol, Vector, types.Number)
    @lower_builtin(symbol, types.Number, Vector)
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        is_float = isinstance(signature.return_type.element, types.Float)
        operands = _as_vectors(context, builder, signature.return_type, signature.args, args)
        return getattr(builder, "f" * is_float + instruction)(*operands)


def _as_vectors(context: Any, builder: Any, vector: Vector, kinds: Any, values: Any) -> list[Any]:
    return [vector.filled(context, builder, *x) for x in zip(values, kinds, strict=True)]


def _lanewise(build: Callable[..., Any], *kinds: Any, result: Any = None) -> Any:
    """The typing of an intrinsic whose arguments are vectors, or numbers that stand for such."""
    vector = next(kind for kind in kinds if isinstance(kind, Vector))

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return build(builder, vector, *_as_vectors(context, builder, vector, kinds, args))

    return (result or vector)(*kinds), generate


def call_llvm(builder: Any, name: str, result: Any, *args: Any) -> Any:
    """Call one of LLVM's own functions."""
    kind = ir.FunctionType(result, [x.type for x in args])
    return builder.call(builder.module.declare_intrinsic(f"llvm.{name}", (), kind), args)


_define_operator(operator.add, "add")
_define_operator(operator.sub, "sub")
_define_operator(operator.mul, "mul")
_define_operator(operator.truediv, "div")
_define_operator(operator.and_, "and_")
_define_operator(operator.or_, "or_")
_define_operator(operator.rshift, "lshr")


def _data(context: Any, builder: Any, array_type: Any, array: Any) -> Any:
    return context.make_array(array_type)(context, builder, array).data


def _row(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    pointer_type = Vector.of(array_type).llvm().as_pointer()
    data = _data(context, builder, array_type, array)
    return builder.gep(builder.bitcast(data, pointer_type), [index])


def shuffle(builder: Any, x: Any, y: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(x, y, ir.Constant(ir.VectorType(_I32, len(order)), order))


def _concatenated(builder: Any, pieces: list[Any]) -> Any:
    if len(pieces) == 1:
        return pieces[0]
    middle = len(pieces) // 2
    x, y = _concatenated(builder, pieces[:middle]), _concatenated(builder, pieces[middle:])
    return shuffle(builder, x, y, [*range(2 * x.type.count)])


@intrinsic
def lane_count(typing: Any, array: Any) -> Any:
    """The number of lanes for this array's element type, as a compile-time constant."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.get_constant(types.intp, Vector.of(array).lanes)

    return types.intp(array), generate


@intrinsic
def piece_lanes(typing: Any, array: Any) -> Any:
    """The number of lanes in one of the pieces that `gather` reads."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.get_constant(types.intp, _PIECE_BITS // array.dtype.bitwidth)

    return types.intp(array), generate


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """``array[index]`` as a vector."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_row(context, builder, array, *args), align=1)

    return Vector.of(array)(array, types.intp), generate


@intrinsic
def store(typing: Any, array: Any, index: Any, vector: Any) -> Any:
    """``array[index] = vector``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _row(context, builder, array, *args[:2]), align=1)
        return context.get_dummy_value()

    return types.none(array, types.intp, Vector.of(array)), generate


@intrinsic
def splat(typing: Any, array: Any, value: Any) -> Any:
    """A vector of this array's element type with `value` in every lane."""
    vector = Vector.of(array)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return vector.filled(context, builder, args[1], array.dtype)

    return vector(array, array.dtype), generate


@intrinsic
def maximum(typing: Any, x: Any, y: Any) -> Any:
    """The larger value in each lane."""
    return _lanewise(lambda code, kind, x, y: code.select(kind.greater(code, x, y), x, y), x, y)


@intrinsic
def minimum(typing: Any, x: Any, y: Any) -> Any:
    """The smaller value in each lane."""
    return _lanewise(lambda code, kind, x, y: code.select(kind.greater(code, y, x), x, y), x, y)


@intrinsic
def fused(typing: Any, x: Any, y: Any, z: Any) -> Any:
    """``x * y + z``, rounded once: the same on every processor, and quick on those since 2013."""

    def build(builder: Any, vector: Vector, *args: Any) -> Any:
        name = f"fma.v{vector.lanes}f{vector.element.bitwidth}"
        return call_llvm(builder, name, vector.llvm(), *args)

    return _lanewise(build, x, y, z)


@intrinsic
def saturated(typing: Any, x: Any, y: Any) -> Any:
    """``x + y`` for integers, held at the ends of their range."""

    def build(builder: Any, vector: Vector, *args: Any) -> Any:
        name = f"sadd.sat.v{vector.lanes}i{vector.element.bitwidth}"
        return call_llvm(builder, name, vector.llvm(), *args)

    return _lanewise(build, x, y)


@intrinsic
def shift_in(typing: Any, before: Any, vector: Any) -> Any:
    """`vector` moved up by a lane, with the last lane of `before` in its first."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return shuffle(builder, args[0], args[1], [*range(vector.lanes - 1, 2 * vector.lanes - 1)])

    return vector(vector, vector), generate


@intrinsic
def if_greater(typing: Any, x: Any, y: Any, value: Any) -> Any:
    """`value` in the lanes where ``x > y``, and 0 in the others."""

    def build(builder: Any, vector: Vector, x: Any, y: Any, value: Any) -> Any:
        return builder.select(vector.greater(builder, x, y), value, vector.llvm()(None))

    return _lanewise(build, x, y, value)


@intrinsic
def lanes_greater(typing: Any, x: Any, y: Any) -> Any:
    """A bit for each lane in which ``x > y``."""

    def build(builder: Any, vector: Vector, x: Any, y: Any) -> Any:
        bits = builder.bitcast(vector.greater(builder, x, y), ir.IntType(vector.lanes))
        return builder.zext(bits, ir.IntType(64))

    return _lanewise(build, x, y, result=types.int64)


@intrinsic
def lowest_bit(typing: Any, word: Any) -> Any:
    """The number of the lowest bit that is set."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate


@intrinsic
def store_tests(typing: Any, words: Any, index: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """Put the bits ``a > b`` and ``c > d`` of every lane into one `Word`; read it with `holds`.

    The bits are in the order that is free to pack: with AVX-512 one test in each half of the word,
    and otherwise alternating by half vectors.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word = builder.gep(_data(context, builder, words, args[0]), [args[1]])
        parts = [builder.icmp_signed(">", *args[2:4]), builder.icmp_signed(">", *args[4:])]
        if not _HAS_AVX_512:
            half = a.lanes // 2
            starts = 0, a.lanes, half, a.lanes + half
            order = [start + k for start in starts for k in range(half)]
            parts = [shuffle(builder, parts[0], parts[1], order)]
        kind = ir.IntType(words.dtype.bitwidth // len(parts))
        for k, part in enumerate(parts):
            bits = builder.zext(builder.bitcast(part, ir.IntType(part.type.count)), kind)
            builder.store(bits, builder.gep(builder.bitcast(word, kind.as_pointer()), [_I32(k)]))
        return context.get_dummy_value()

    return types.none(words, types.intp, a, a, a, a), generate


@helper
def vectors(count: int, like: Any) -> Any:
    """(count, lanes) of the type of the 2-D array `like`. None lies across two cache lines."""
    return _aligned(count * lane_count(like), like).reshape((count, lane_count(like)))


@helper
def wide_vectors(count: int, like: Any) -> Any:
    """As `vectors`, but (count, 1, 2 * lanes). Not for int16."""
    lanes = 2 * lane_count(like)
    return _aligned(count * lanes, like).reshape((count, 1, lanes))


@helper
def _aligned(size: int, like: Any) -> Any:
    buffer = np.empty(size + 64 // like.itemsize, like.dtype)
    start = -np.int64(buffer.ctypes.data) % 64 // buffer.itemsize
    return buffer[start : start + size]


@inlined
def holds(word: int, test: int, lane: int, lanes: int) -> int:
    """1 if the first (`test` 0) or second (`test` 1) comparison of `store_tests` held in `lane`."""
    if _HAS_AVX_512:
        return int(np.int64(word) >> (lane + test * SHORT_LANES)) & 1
    half = lanes // 2
    return (word >> (lane + (lane & half) + test * half)) & 1


@intrinsic
def gather(typing: Any, out: Any, row: Any, source: Any, base: Any, offsets: Any, at: Any) -> Any:
    """Read a piece of a vector from a different place for each lane, and store them transposed.

    ``out[row + k, lane] = source.flat[base + offsets[at, lane] + k]`` for k < `piece_lanes`.
    Whole loads and shuffles make this several times faster than a hardware gather.
    """
    vector = Vector.of(out)
    lanes, width = vector.lanes, _PIECE_BITS // vector.element.bitwidth

    def interleave(builder: Any, x: Any, y: Any, start: int) -> Any:
        places = [part + start + k for part in range(0, lanes, width) for k in range(width // 2)]
        return shuffle(builder, x, y, [p + side for p in places for side in (0, lanes)])

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        index = args[1].type
        piece_pointer = ir.VectorType(vector.llvm().element, width).as_pointer()
        origin = builder.gep(_data(context, builder, source, args[2]), [args[3]])
        table = _data(context, builder, offsets, args[4])
        table = builder.gep(table, [builder.mul(args[5], index(lanes))])
        pieces = []
        for lane in range(lanes):
            offset = builder.zext(builder.load(builder.gep(table, [index(lane)])), index)
            pointer = builder.bitcast(builder.gep(origin, [offset]), piece_pointer)
            pieces.append(builder.load(pointer, align=1))
        rows = [_concatenated(builder, pieces[k::width]) for k in range(width)]
        for _ in range(width.bit_length() - 1):
            rows = [
                interleave(builder, rows[k], rows[k + width // 2], start)
                for k in range(width // 2)
                for start in (0, width // 2)
            ]
        for k, value in enumerate(rows):
            target = _row(context, builder, out, args[0], builder.add(args[1], index(k)))
            builder.store(value, target, align=1)
        return context.get_dummy_value()

    return types.none(out, types.intp, source, types.intp, offsets, types.intp), generate
