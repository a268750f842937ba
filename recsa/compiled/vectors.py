"""A vector type for Numba, in generic LLVM IR, so it runs on any processor.

Vectors of 256 bits live in C-contiguous arrays of shape (count, lanes). The element type sets the
number of lanes: 8 of int32 or float32, or 4 of int64 or float64. Of int16 there are `SHORT_LANES`.
Arrays of three dimensions, such as (count, 1, 2 * lanes), hold *wide* vectors of 512 bits, which
take one instruction with AVX-512 and two without it; the results are the same.

Integers wrap around, floats are fused or reordered only on request, and nothing checks bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core.cgutils import get_or_insert_function
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from recsa.compiled.cache import helper, inlined

_I32 = ir.IntType(32)
_HAS_AVX_512 = "+avx512bw" in (
    get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
)
_PIECE_BITS = 128
"""Shuffles are quickest within this part of a vector."""

SHORT_LANES = 32 if _HAS_AVX_512 else 16
Word = np.uint64 if _HAS_AVX_512 else np.uint32
"""Two bits for each lane."""


class Vector(types.Type):
    """The Numba type of one vector."""

    def __init__(self, array: types.Array) -> None:
        self.element = array.dtype
        is_wide = array.ndim == 3 or (array.dtype == types.int16 and _HAS_AVX_512)
        self.lanes = (512 if is_wide else 256) // array.dtype.bitwidth
        super().__init__(name=f"Vector({self.lanes} x {self.element})")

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
        return lambda x, y: x if isinstance(x, Vector) and x == y else None

    @lower_builtin(symbol, Vector, Vector)
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        is_float = isinstance(signature.return_type.element, types.Float)
        return getattr(builder, "f" * is_float + instruction)(*args)


_define_operator(operator.add, "add")
_define_operator(operator.sub, "sub")
_define_operator(operator.mul, "mul")
_define_operator(operator.and_, "and_")
_define_operator(operator.or_, "or_")
_define_operator(operator.rshift, "lshr")


def _data(context: Any, builder: Any, array_type: Any, array: Any) -> Any:
    return context.make_array(array_type)(context, builder, array).data


def _row(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    pointer_type = Vector(array_type).llvm().as_pointer()
    data = _data(context, builder, array_type, array)
    return builder.gep(builder.bitcast(data, pointer_type), [index])


def _shuffle(builder: Any, x: Any, y: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(x, y, ir.Constant(ir.VectorType(_I32, len(order)), order))


def _concatenated(builder: Any, pieces: list[Any]) -> Any:
    if len(pieces) == 1:
        return pieces[0]
    middle = len(pieces) // 2
    x, y = _concatenated(builder, pieces[:middle]), _concatenated(builder, pieces[middle:])
    return _shuffle(builder, x, y, [*range(2 * x.type.count)])


@intrinsic
def lane_count(typing: Any, array: Any) -> Any:
    """The number of lanes for this array's element type, as a compile-time constant."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.get_constant(types.intp, Vector(array).lanes)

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

    return Vector(array)(array, types.intp), generate


@intrinsic
def store(typing: Any, array: Any, index: Any, vector: Any) -> Any:
    """``array[index] = vector``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _row(context, builder, array, *args[:2]), align=1)
        return context.get_dummy_value()

    return types.none(array, types.intp, Vector(array)), generate


@intrinsic
def splat(typing: Any, array: Any, value: Any) -> Any:
    """A vector of this array's element type with `value` in every lane."""
    vector = Vector(array)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(vector.llvm()(None), args[1], _I32(0))
        return _shuffle(builder, first, first, [0] * vector.lanes)

    return vector(array, array.dtype), generate


@intrinsic
def maximum(typing: Any, x: Any, y: Any) -> Any:
    """The larger value in each lane."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(x.greater(builder, *args), *args)

    return x(x, x), generate


@intrinsic
def minimum(typing: Any, x: Any, y: Any) -> Any:
    """The smaller value in each lane."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(x.greater(builder, *args[::-1]), *args)

    return x(x, x), generate


@intrinsic
def fused(typing: Any, x: Any, y: Any, z: Any) -> Any:
    """``x * y + z``, rounded once: the same on every processor, and quick on those since 2013."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind, name = x.llvm(), f"llvm.fma.v{x.lanes}f{x.element.bitwidth}"
        function = get_or_insert_function(builder.module, ir.FunctionType(kind, [kind] * 3), name)
        return builder.call(function, args)

    return x(x, x, x), generate


@intrinsic
def saturated(typing: Any, x: Any, y: Any) -> Any:
    """``x + y`` for integers, held at the ends of their range."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind, name = x.llvm(), f"llvm.sadd.sat.v{x.lanes}i{x.element.bitwidth}"
        function = get_or_insert_function(builder.module, ir.FunctionType(kind, [kind] * 2), name)
        return builder.call(function, args)

    return x(x, x), generate


@intrinsic
def shift_in(typing: Any, before: Any, vector: Any) -> Any:
    """`vector` moved up by a lane, with the last lane of `before` in its first."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _shuffle(builder, args[0], args[1], [*range(vector.lanes - 1, 2 * vector.lanes - 1)])

    return vector(vector, vector), generate


@intrinsic
def moved(typing: Any, vector: Any, lanes: Any) -> Any:
    """`vector` moved up by a constant number of `lanes`, or down. Zeros come in."""
    if not isinstance(lanes, types.IntegerLiteral):
        return None
    sources = [lane - lanes.literal_value for lane in range(vector.lanes)]

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        order = [lane if 0 <= lane < vector.lanes else vector.lanes for lane in sources]
        return _shuffle(builder, args[0], vector.llvm()(None), order)

    return vector(vector, lanes), generate


@intrinsic
def if_greater(typing: Any, x: Any, y: Any, value: Any) -> Any:
    """`value` in the lanes where ``x > y``, and 0 in the others."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(x.greater(builder, *args[:2]), args[2], x.llvm()(None))

    return x(x, x, x), generate


@intrinsic
def lanes_greater(typing: Any, x: Any, y: Any) -> Any:
    """A bit for each lane in which ``x > y``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.bitcast(x.greater(builder, *args), ir.IntType(x.lanes))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(x, x), generate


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
            parts = [_shuffle(builder, parts[0], parts[1], order)]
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
    room = np.empty(size + 64 // like.itemsize, like.dtype)
    start = -np.int64(room.ctypes.data) % 64 // room.itemsize
    return room[start : start + size]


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
    vector = Vector(out)
    lanes, width = vector.lanes, _PIECE_BITS // vector.element.bitwidth

    def interleave(builder: Any, x: Any, y: Any, start: int) -> Any:
        places = [part + start + k for part in range(0, lanes, width) for k in range(width // 2)]
        return _shuffle(builder, x, y, [p + side for p in places for side in (0, lanes)])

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
