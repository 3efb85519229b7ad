"""SIMD for kernels: arithmetic on many numbers at once, each in a lane of a vector register.

A row of a table is 128 bytes: 128 times in whole minutes, or 16 as floats. It is loaded as one
value, which LLVM keeps in whatever vector registers the processor has. Loops over arrays are no
substitute, since the compiler will not keep their results in registers from one stop to the next.
"""

from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic, models, register_model

from mixnet.jit.intrinsics import data_of

ROW_BYTES = 128

_INT32 = ir.IntType(32)


class _Lanes(numba.types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype, self.is_float = dtype, dtype == numba.float64
        self.count = ROW_BYTES * 8 // dtype.bitwidth
        self.vector = ir.VectorType(ir.DoubleType() if self.is_float else ir.IntType(8), self.count)
        super().__init__(name=f"Lanes({dtype})")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        super().__init__(manager, lanes, lanes.vector)


@intrinsic  # type: ignore[untyped-decorator]
def load(_: Any, table: Any, row: Any) -> Any:
    """`load(table, row)` returns a row of a contiguous table of bytes or floats."""
    lanes = _Lanes(table.dtype)

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, table, values, lanes.vector), align=1)

    return lanes(table, numba.intp), generate


@intrinsic  # type: ignore[untyped-decorator]
def store(_: Any, table: Any, row: Any, lanes: Any) -> Any:
    """`store(table, row, lanes)` is the reverse of `load`."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        address = _address(context, builder, table, values[:2], lanes.vector)
        builder.store(values[2], address, align=1)

    return numba.void(table, numba.intp, _Lanes(table.dtype)), generate


@intrinsic  # type: ignore[untyped-decorator]
def plus(_: Any, lanes: Any, minutes: Any) -> Any:
    """`plus(lanes, minutes)` adds a number to every lane. Bytes stop at 255."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        first = builder.insert_element(lanes.vector(None), values[1], _INT32(0))
        all_first = ir.VectorType(_INT32, lanes.count)(None)
        spread = builder.shuffle_vector(first, first, all_first)
        if lanes.is_float:
            return builder.fadd(values[0], spread)
        return _call(builder, f"llvm.uadd.sat.v{lanes.count}i8", lanes.vector, values[0], spread)

    return lanes(lanes, lanes.dtype), generate


@intrinsic  # type: ignore[untyped-decorator]
def least(_: Any, one: Any, other: Any) -> Any:
    """`least(one, other)` returns the smaller value of each lane."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.select(_less(builder, one, *values), *values)

    return one(one, other), generate


@intrinsic  # type: ignore[untyped-decorator]
def any_less(_: Any, one: Any, other: Any) -> Any:
    """`any_less(one, other)` says whether the first is smaller in any lane."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        name = f"llvm.vector.reduce.or.v{one.count}i1"
        return _call(builder, name, ir.IntType(1), _less(builder, one, *values))

    return numba.boolean(one, other), generate


@intrinsic  # type: ignore[untyped-decorator]
def weighted_sum(_: Any, lanes: Any, weights: Any, row: Any) -> Any:
    """`weighted_sum(lanes, weights, row)` takes a table of floats with a column per lane."""
    doubles = ir.VectorType(ir.DoubleType(), lanes.count)

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        times = values[0] if lanes.is_float else builder.uitofp(values[0], doubles)
        address = _address(context, builder, weights, values[1:], doubles)
        terms, count = builder.fmul(times, builder.load(address, align=1)), lanes.count
        while count := count // 2:  # in a fixed order, so that all processors round alike
            halves = (_slice(builder, terms, start, count) for start in (0, count))
            terms = builder.fadd(*halves)
        return builder.extract_element(terms, _INT32(0))

    return numba.float64(lanes, weights, numba.intp), generate


@intrinsic  # type: ignore[untyped-decorator]
def lower_four(_: Any, table: Any, index: Any, keys: Any, amount: Any) -> Any:
    """Lower four 64-bit entries of a table, from `index` on, to four negative `keys`.

    First, `amount` is added to the upper half of the first two keys, and to the lower half of the
    other two. It has 32 bits, and may not be negative.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        four = ir.VectorType(ir.IntType(64), 4)
        halves = ir.VectorType(_INT32, 8)
        offered, added = ir.Constant(four, None), ir.Constant(halves, None)
        for lane in range(4):
            key = builder.extract_value(arguments[2], lane)
            offered = builder.insert_element(offered, key, halves.element(lane))
        for lane in range(8):
            added = builder.insert_element(added, arguments[3], halves.element(lane))
        upper, lower = -1 << 32, (1 << 32) - 1
        added = builder.and_(builder.bitcast(added, four), four([upper, upper, lower, lower]))
        offered = builder.add(offered, added)
        data = data_of(context, builder, table, arguments[0])
        address = builder.bitcast(builder.gep(data, [arguments[1]]), four.as_pointer())
        known = builder.load(address, align=8)
        # A plain minimum compiles to a masked store, which AMD's processors run slowly.
        gap = builder.sub(known, offered)
        gap_if_negative = builder.and_(gap, builder.ashr(gap, four([63] * 4)))
        builder.store(builder.add(offered, gap_if_negative), address, align=8)

    return numba.void(
        table, numba.int64, numba.types.UniTuple(numba.int64, 4), numba.int32
    ), generate


def _address(context: Any, builder: Any, kind: Any, place: Any, vector: Any) -> Any:
    table, row = place
    data = data_of(context, builder, kind, table)
    first = builder.gep(data, [builder.mul(row, row.type(vector.count))])
    return builder.bitcast(first, vector.as_pointer())


def _less(builder: Any, lanes: _Lanes, one: Any, other: Any) -> Any:
    return (builder.fcmp_ordered if lanes.is_float else builder.icmp_unsigned)("<", one, other)


def _slice(builder: Any, vector: Any, start: int, count: int) -> Any:
    places = ir.VectorType(_INT32, count)(list(range(start, start + count)))
    return builder.shuffle_vector(vector, vector, places)


def _call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    """Call one of LLVM's own functions."""
    kind = ir.FunctionType(result, [value.type for value in values])
    known = builder.module.globals.get(name)
    return builder.call(known or ir.Function(builder.module, kind, name), values)
