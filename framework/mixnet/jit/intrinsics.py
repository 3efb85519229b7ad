"""Steps for kernels that numba has no word for, written in LLVM's own language."""

from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

_INT32 = ir.IntType(32)


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """`prefetch(array, index)` starts to bring an entry into the processor's cache."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        entry = builder.gep(data_of(context, builder, array, values[0]), values[1:])
        address = builder.bitcast(entry, ir.IntType(8).as_pointer())
        for_reading, keep_near, is_data = map(_INT32, (0, 3, 1))
        kind = ir.FunctionType(ir.VoidType(), [address.type, _INT32, _INT32, _INT32])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(function, [address, for_reading, keep_near, is_data])

    return numba.void(array, numba.intp), generate


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def stack_array(_: Any, size: Any) -> Any:
    """`stack_array(SIZE)` returns 32-bit integers that last until the kernel returns.

    The size is a constant. Even a leaf kernel may have such an array.
    """
    kind, count = numba.int32[::1], size.literal_value

    def generate(context: Any, builder: Any, _: Any, __: Any) -> Any:
        array, whole = context.make_array(kind)(context, builder), ir.IntType(numba.intp.bitwidth)
        with builder.goto_entry_block():
            data = builder.alloca(_INT32, size=count)
        layout = {"shape": [whole(count)], "strides": [whole(4)], "itemsize": whole(4)}
        context.populate_array(array, data=data, meminfo=None, **layout)
        return array._getvalue()

    return kind(size), generate


def data_of(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    """Return the address of an array's first entry."""
    return context.make_array(kind)(context, builder, array).data
