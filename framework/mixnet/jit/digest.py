"""A digest of all that numba compiles into a kernel.

That is its own code, the kernels that it calls and the constants that it reads, in whatever file.
Numba's own cache watches the kernel's file alone, and so runs old code after an edit elsewhere.
"""

import hashlib
import sys
from collections.abc import Iterator
from enum import Enum
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

import numba
import numpy as np
from numba.extending import is_jitted

_PLAIN = int, float, complex, str, bytes, slice, type(None), type(...), np.generic, np.dtype
_LIBRARIES = "builtins", "cmath", "heapq", "_heapq", "math", "numba", "numpy", "_operator", "random"

FORMULAS: WeakSet[Any] = WeakSet()
"""The plain functions that kernels may call. Numba compiles them as they are written."""

_first_seen: WeakKeyDictionary[Any, str] = WeakKeyDictionary()


class Opaque(Exception):
    """A kernel uses something whose change could go unnoticed, so its code must not be kept."""


def digest_of(kernel: Any) -> str:
    """Return text that changes whenever a kernel would compile differently, or raise Opaque."""
    kernels, digests = [kernel], [_digest_of_this_package()]
    for each in kernels:  # the list grows
        function = getattr(each, "py_func", each)
        cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
        parts = function.__code__, function.__defaults__, cells, tuple(_globals_of(function))
        called: list[Any] = []
        options = is_jitted(each) and (sorted(each.targetoptions.items()), each.locals)
        own = _sha(repr([options, *_described(parts, called)]))
        if _first_seen.setdefault(each, own) != own:
            raise Opaque("a constant has changed, and code with its old value is in memory")
        kernels += [other for other in dict.fromkeys(called) if other not in kernels]
        digests.append(f"{own} {[kernels.index(other) for other in called]}")
    return _sha(repr(digests))


def _described(value: Any, called: list[Any]) -> Iterator[object]:
    """Yield what makes a value what it is. Kernels are added to `called` instead."""
    if isinstance(value, Enum):
        yield from _described((type(value), value.name), called)
    elif isinstance(value, _PLAIN):
        yield value
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, value.strides, hashlib.sha256(value.tobytes()).digest()
    elif isinstance(value, tuple):
        yield getattr(value, "_fields", None), len(value)
        for part in value:
            yield from _described(part, called)
    elif isinstance(value, frozenset):
        yield sorted(map(repr, value))
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames
        yield from _described(value.co_consts, called)
    elif is_jitted(value) or (isinstance(value, FunctionType) and value in FORMULAS):
        called.append(value)
        yield "kernel"
    elif isinstance(value, type) and issubclass(value, Enum):
        yield value.__module__, value.__qualname__, tuple(value.__members__)
        yield from _described(tuple(each.value for each in value.__members__.values()), called)
    elif isinstance(value, type) and issubclass(value, tuple | BaseException):
        yield value.__module__, value.__qualname__, getattr(value, "_fields", None)
        yield from _described(tuple(getattr(value, "_field_defaults", {}).values()), called)
    elif isinstance(value, np.ufunc | numba.types.Type):
        yield str(value)
    else:
        yield _address_in_library(value)


def _address_in_library(value: Any) -> str:
    """What a library or this package defines is known by its name. All else is opaque."""
    name = getattr(value, "__name__", "")
    if isinstance(value, ModuleType) and name.partition(".")[0] in _LIBRARIES:
        return name
    module = str(getattr(value, "__module__", ""))
    is_known = module.partition(".")[0] in _LIBRARIES or module.startswith(f"{__package__}.")
    if is_known and getattr(sys.modules.get(module), name, None) is value:
        return f"{module}.{name}"
    raise Opaque(f"it uses {value!r}")


def _globals_of(function: Any) -> Iterator[tuple[str, Any]]:
    """Yield the globals that a function names, directly or as in `module.name`."""
    names, scope = sorted(_names(function.__code__)), function.__globals__
    found, modules = [(name, scope[name]) for name in names if name in scope], set()
    for path, value in found:  # the list grows
        if not isinstance(value, ModuleType) or value.__name__.partition(".")[0] in _LIBRARIES:
            yield path, value
        elif value not in modules:
            modules.add(value)
            found += [(f"{path}.{n}", getattr(value, n)) for n in names if hasattr(value, n)]


def _names(code: CodeType) -> set[str]:
    inner = [_names(each) for each in code.co_consts if isinstance(each, CodeType)]
    return set(code.co_names).union(*inner)


@cache
def _digest_of_this_package() -> str:
    """It holds the intrinsics, and says how code is filed."""
    return _sha(repr([file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py"))]))


def _sha(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
