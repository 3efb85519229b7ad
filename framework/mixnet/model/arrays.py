"""Array types, and converters to the read-only arrays that the model holds."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]

ROUNDING = 1e-9
"""Keeps a number that is whole but for rounding errors, such as 0.85 x 20, from being cut or raised
to the next."""

_CACHE_LINE_BYTES = 64


def _frozen(values: ArrayLike, dtype: type) -> Array:
    array: Array = np.array(values, dtype=dtype, order="C")
    array.flags.writeable = False
    return array


def _is_whole(values: Array) -> bool:
    return values.dtype.kind == "f" and bool(np.isfinite(values).all() and np.all(values % 1 == 0))


def ints(values: ArrayLike) -> Array:
    """Return a read-only copy as 64-bit integers. Fractions are refused, not cut off."""
    given = np.asarray(values)
    if given.size and given.dtype.kind not in "iub" and not _is_whole(given):
        raise ValueError(f"expected whole numbers, got {given.ravel()[:3].tolist()}")
    return _frozen(given, np.int64)


def floats(values: ArrayLike) -> Array:
    """Return a read-only copy as 64-bit floats."""
    return _frozen(values, np.float64)


def seconds(values: ArrayLike) -> Array:
    """Return a read-only copy, rounded to the millisecond: the resolution of every time."""
    return floats(np.round(floats(values), 3))


def bools(values: ArrayLike) -> Array:
    """Return a read-only copy as booleans."""
    return _frozen(values, np.bool_)


def texts(values: Any) -> Array:
    """Return a read-only array of the values as Python strings."""
    array = np.fromiter(map(str, values), object)
    array.flags.writeable = False
    return array


def offsets(counts: ArrayLike) -> Array:
    """Return where each of several consecutive rows starts, and where the last one ends."""
    return ints(np.concatenate([[0], np.cumsum(counts, dtype=np.int64)]))


def require_same_length(**columns: Array) -> None:
    """Raise ValueError unless the arrays are flat and equally long."""
    shapes = {name: column.shape for name, column in columns.items()}
    if len(set(shapes.values())) > 1 or any(len(shape) != 1 for shape in shapes.values()):
        raise ValueError(f"expected flat arrays of one length, got the shapes {shapes}")


def aligned_zeros(count: int, kind: np.dtype[Any]) -> Array:
    """Return zeros that start where a line of the processor's cache does."""
    room = np.zeros(count * kind.itemsize + _CACHE_LINE_BYTES, np.uint8)
    start = -room.ctypes.data % _CACHE_LINE_BYTES
    return room[start : start + count * kind.itemsize].view(kind)
