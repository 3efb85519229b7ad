"""Keep compiled kernels on disk, and notice every edit that would change one.

Numba compiles the kernels that a kernel calls, and the constants that it reads, into it. Yet it
watches only the caller's own file, so after an edit elsewhere the old code would still run.
"""

import hashlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

from mixnet.compiling.loading import MachineCodeFirst

_FORMAT = "3"
"""Part of every key, so that code which was filed in another form is compiled anew."""

_LONGEST_WAIT_S = 120
"""No kernel takes so long to compile, so the process whose turn it is has been suspended."""

_PLAIN_VALUES = int, float, complex, str, bytes, type(None), np.generic, np.dtype


class KernelCache(FunctionCache):  # type: ignore[misc]
    """Files each kernel under all that is compiled into it."""

    _impl_class = MachineCodeFirst

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        parts = [_FORMAT, *_described(self._py_func, set()), *_field_names(signature)]
        digest = hashlib.sha256("\n".join(parts).encode()).hexdigest()
        return (*super()._index_key(signature, codegen), digest)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first import all that it can compile, which takes a twentieth of a short run.

        The kernels of other packages may call on what that sets up. Ours need only its allocator.
        """
        try:
            if not is_ours(self._py_func):
                return super().load_overload(signature, context)
            rtsys.initialize(context)
            with self._guard_against_spurious_io_errors():
                return self._load_overload(signature, context)
        except (AttributeError, ImportError):  # the index names a class that is gone
            self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Two processes that saved at once would file their different code under one name."""
        with self.turn(wait=True):
            super().save_overload(signature, compiled)

    def is_empty(self) -> bool:
        """Return whether no code is kept for the kernel's file as it is now."""
        with suppress(AttributeError, ImportError, OSError):
            return not self._cache_file._load_index()
        return True

    @contextmanager
    def turn(self, *, wait: bool) -> Iterator[bool]:
        """Keep other processes from compiling this kernel. Yield false if one is at it.

        Numba's own lock comes first, or two threads could each hold one and wait for the other.
        """
        with global_compiler_lock, ExitStack() as held:
            is_free = True
            try:
                held.enter_context(self._lock.acquire(timeout=_LONGEST_WAIT_S if wait else 0))
            except TimeoutError:
                is_free = False
            except (OSError, NotImplementedError):  # a file system without locks
                pass
            yield is_free

    @cached_property
    def _lock(self) -> Any:
        from filelock import FileLock  # late, since most runs compile nothing

        return FileLock(Path(self.cache_path, f"{self._impl.filename_base}.lock"))


def is_ours(function: Any) -> bool:
    """Return whether a kernel is built in, and so known to use only the plain parts of numba."""
    return str(function.__module__).partition(".")[0] in ("mixnet", "mixnet_plugins")


def _described(value: Any, seen: set[int]) -> Iterator[str]:
    """Yield text that changes whenever a value would compile differently."""
    if isinstance(value, _PLAIN_VALUES):
        yield repr(value)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, tuple):
        for each in value:
            yield from _described(each, seen)
    elif isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_names}"
        yield from _described(value.co_consts, seen)
    elif isinstance(value, type):
        yield f"{value.__name__} {getattr(value, '_fields', '')}"
    elif not isinstance(value, ModuleType) and id(value) not in seen:
        seen.add(id(value))
        function = getattr(value, "__wrapped__", value)
        if isinstance(function, FunctionType) and not _is_from_library(function):
            yield from _described((function.__code__, function.__defaults__), seen)
            yield from _described(tuple(_used_by(function)), seen)


def _is_from_library(function: FunctionType) -> bool:
    """Numba compiles its own versions of these."""
    return str(function.__module__).partition(".")[0] in ("numba", "numpy")


def _used_by(function: FunctionType) -> Iterator[Any]:
    """Yield the globals that a function names, directly or as in `module.name`."""
    names = sorted(_names(function.__code__))
    scopes, seen = [function.__globals__], set()
    while scopes:
        scope = scopes.pop()
        for value in (scope[name] for name in names if name in scope):
            if not isinstance(value, ModuleType):
                yield value
            elif value not in seen:
                seen.add(value)
                scopes.append(vars(value))


def _names(code: CodeType) -> set[str]:
    inner = [_names(each) for each in code.co_consts if isinstance(each, CodeType)]
    return set(code.co_names).union(*inner)


def _field_names(types: Any) -> Iterator[str]:
    """Numba tells named tuples apart by their class, and would miss two fields that swap places."""
    for each in types if isinstance(types, tuple) else ():
        if isinstance(members := getattr(each, "types", None), tuple):
            yield repr(getattr(each, "fields", ()))
            yield from _field_names(members)
