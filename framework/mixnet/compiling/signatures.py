"""The types of a kernel's arguments, written as JSON and read back.

Numba learns them from a kernel's first call. With them on file, any process can compile the kernel
before that. A number is written as `"int64"`, an array as `"float64 2 C"` for its entries, its
dimensions and their order, a tuple as a list, and a named tuple as `{"module:Class": [...]}`.
"""

import sys
from inspect import getsource
from pkgutil import resolve_name
from typing import Any

import numba
import numpy as np
from numba.core import types
from numba.core.types import containers

_READ_ONLY = "read-only"


def written(kind: Any) -> Any:
    """Return one of numba's types as JSON."""
    if isinstance(kind, containers.BaseNamedTuple):
        return {address_of(kind.instance_class): [written(member) for member in kind]}
    if isinstance(kind, containers.BaseTuple):
        return [written(member) for member in kind]
    if isinstance(kind, types.Array):
        access = "" if kind.mutable else f" {_READ_ONLY}"
        return f"{written(kind.dtype)} {kind.ndim} {kind.layout}{access}"
    if kind is types.none:
        return None
    if isinstance(kind, types.Record):
        return _address_of_record(kind.dtype)
    return str(kind)


def read(text: Any) -> Any:
    """Return the type that `written` wrote."""
    if text is None:
        return types.none
    if isinstance(text, dict):
        ((address, members),) = text.items()
        return containers.BaseTuple.from_types(list(map(read, members)), resolve_name(address))
    if isinstance(text, list):
        return containers.BaseTuple.from_types(list(map(read, text)))
    entry, *shape = text.split()
    kind = numba.from_dtype(resolve_name(entry) if ":" in entry else np.dtype(entry))
    if not shape:
        return kind
    return types.Array(kind, int(shape[0]), shape[1], readonly=_READ_ONLY in shape)


def address_of(named: Any) -> str:
    """Return where a kernel or a class is found."""
    return f"{named.__module__}:{named.__name__}"


def _address_of_record(dtype: np.dtype[Any]) -> str:
    """Records are written by the name of their constant, so a new field changes no signature.

    Of the modules that have the constant, the one is named that does not import it.
    """
    return min(
        f"{address}:{name}"
        for address, module in list(sys.modules.items())
        if address.startswith("mixnet")
        for name, value in vars(module).items()
        if isinstance(value, np.dtype) and value == dtype and f"\n{name} = " in getsource(module)
    )
