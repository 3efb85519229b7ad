"""Keys: two whole numbers in one, so that the better of two pairs is found without a branch.

Every key is negative, and 0 stands for none. So a table of keys starts as zeros, which take no
memory until they are used.
"""

from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

from mixnet.compiled import inline_kernel

NEVER = 1 << 30
"""What the key 0 leads with. It is dearer than any ride."""

_END_BITS, _SIGN_BIT = 32, 63


@inline_kernel
def key_of(lead: int, end: int) -> int:
    """Join two numbers, so that keys sort by the first. The second may not be negative."""
    return ((lead - NEVER) << _END_BITS) | end


@inline_kernel
def lead_of(key: int) -> int:
    """Return the number that a key leads with."""
    return (key >> _END_BITS) + NEVER


@inline_kernel
def end_of(key: int) -> int:
    """Return the number that a key ends with."""
    return key & ((1 << _END_BITS) - 1)


@intrinsic  # type: ignore[untyped-decorator]
def lower_four(_: Any, table: Any, index: Any, keys: Any, amount: Any) -> Any:
    """In a kernel, lower four entries of a table from `index` on to four `keys`, in one step.

    First, `amount` is added to what the first two keys lead with, and the other two end with.
    It has 32 bits, and may not be negative.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        four = ir.VectorType(ir.IntType(64), 4)
        halves = ir.VectorType(ir.IntType(32), 8)
        offered, added = ir.Constant(four, None), ir.Constant(halves, None)
        for lane in range(4):
            key = builder.extract_value(arguments[2], lane)
            offered = builder.insert_element(offered, key, halves.element(lane))
        for lane in range(8):
            added = builder.insert_element(added, arguments[3], halves.element(lane))
        lead, end = -1 << _END_BITS, (1 << _END_BITS) - 1
        added = builder.and_(builder.bitcast(added, four), four([lead, lead, end, end]))
        offered = builder.add(offered, added)
        data = context.make_array(table)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), four.as_pointer())
        known = builder.load(address, align=8)
        # A plain minimum compiles to a masked store, which AMD's processors run slowly.
        gap = builder.sub(known, offered)
        gap_if_negative = builder.and_(gap, builder.ashr(gap, four([_SIGN_BIT] * 4)))
        builder.store(builder.add(offered, gap_if_negative), address, align=8)

    return numba.void(
        table, numba.int64, numba.types.UniTuple(numba.int64, 4), numba.int32
    ), generate
