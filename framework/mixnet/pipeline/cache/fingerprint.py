"""A digest of values, such as a plugin with its options, and of the source files behind them.

Where those cannot tell what the code will do, there is no digest: in a notebook, or in a process
that still runs a file as it was before an edit.
"""

import copyreg
import hashlib
import inspect
import logging
import sys
from abc import ABC
from collections.abc import Iterator
from functools import cached_property
from importlib.util import resolve_name
from pathlib import Path
from types import FunctionType, MappingProxyType, ModuleType
from typing import Any

import attrs
import numpy as np

from mixnet.pipeline.cache.sources import (
    OWN_PACKAGES,
    Unsure,
    is_library,
    library_versions,
    own_source,
    source_file,
)

_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes, range)


def fingerprint(*values: object) -> str:
    """Return 64 hexadecimal digits, or raise Unsure."""
    try:
        return _Digest((library_versions(), values)).sha.hexdigest()
    except Unsure:
        raise
    except Exception as error:  # looking at a stranger's objects runs the stranger's code
        raise Unsure(f"{type(error).__name__}: {error}") from error


class _Digest:
    def __init__(self, value: object) -> None:
        self.sha = hashlib.sha256()
        self._seen: dict[int, tuple[int, object]] = {}  # holds each object, so no id is reused
        self._scopes: set[int] = set()
        self._has_own_source = False
        self._add(value)

    def _add(self, value: Any) -> None:
        kind = type(value)
        if kind in _PLAIN:
            self.sha.update(f"{value!r};".encode())
        elif kind is tuple:
            self.sha.update(b"(")
            for part in value:
                self._add(part)
            self.sha.update(b")")
        elif kind in (set, frozenset):
            self._add((kind.__name__, *sorted(_Digest(each).sha.digest() for each in value)))
        elif id(value) in self._seen:
            self.sha.update(f"@{self._seen[id(value)][0]};".encode())
        else:
            self._seen[id(value)] = len(self._seen), value
            self._add((kind.__name__, *self._parts(value)))

    def _parts(self, value: Any) -> tuple[Any, ...]:
        """Return all that makes a value what it is."""
        if type(value) is list:
            return tuple(value)
        if type(value) in (dict, MappingProxyType):
            return tuple(value.items())
        if type(value) is np.ndarray:
            content = value.tolist() if value.dtype.hasobject else _sha(value.tobytes())
            return str(value.dtype), value.shape, content
        if isinstance(value, Path):
            return str(value), _sha(value.read_bytes()) if value.exists() else None
        if isinstance(value, ModuleType):
            return self._known(value.__name__) or _of_module(value)
        if isinstance(value, type):
            return value.__qualname__, self._of_class(value)
        if isinstance(value, FunctionType):
            return self._of_function(value)
        return _of_object(value)

    def _known(self, module: str | None) -> tuple[Any, ...]:
        """Return what stands for a module of mixnet or of a library, and nothing for any other."""
        if str(module).partition(".")[0] not in OWN_PACKAGES:
            return (module,) if is_library(module) else ()
        is_first, self._has_own_source = not self._has_own_source, True
        return module, own_source() if is_first else None

    def _of_class(self, kind: type) -> tuple[Any, ...]:
        scope = vars(sys.modules[kind.__module__])
        if known := self._known(kind.__module__):
            # A class that `type` or attrs makes on the fly names the module that made it.
            is_held = scope.get(kind.__qualname__.partition(".")[0]) is not None
            if is_held or not any(map(inspect.isfunction, vars(kind).values())):
                return known
        members = [pair for pair in sorted(vars(kind).items()) if _is_written(*pair, scope)]
        return self._of_scope(scope), type(kind), kind.__bases__, *members

    def _of_function(self, function: FunctionType) -> tuple[Any, ...]:
        code, scope = function.__code__, function.__globals__
        closure = tuple(cell.cell_contents for cell in function.__closure__ or ())
        if known := self._known(scope.get("__name__")):
            return known, code.co_qualname, closure
        if code not in (written := source_file(code.co_filename).functions):
            raise Unsure(f"{code.co_filename} has been edited since it was imported")
        defaults = function.__defaults__, function.__kwdefaults__
        return self._of_scope(scope), written.index(code), closure, defaults, vars(function)

    def _of_scope(self, scope: dict[str, Any]) -> tuple[Any, ...]:
        """Return a module's source, and the globals and modules that its functions use."""
        if id(scope) in self._scopes:
            return ()
        self._scopes.add(id(scope))
        source = source_file(scope.get("__file__"))
        used = [(name, scope[name]) for name in source.names if name in scope]
        modules = [(resolve_name(name, scope["__package__"]), own) for name, own in source.imports]
        return source.digest, *used, *[self._known(m) or _imported(m, own) for m, own in modules]


def _of_module(module: ModuleType) -> tuple[Any, ...]:
    is_namespace = hasattr(module, "__path__") and not getattr(module, "__file__", None)
    source = None if is_namespace else source_file(getattr(module, "__file__", None)).digest
    if "__getattr__" in vars(module):
        raise Unsure(f"{module.__name__} finds its members only when they are asked for")
    return source, *(pair for pair in sorted(vars(module).items()) if not _is_special(pair[0]))


def _imported(module: str, members: tuple[str, ...]) -> object:
    """Import now what would be imported later, so that the code seen is the code that runs."""
    try:
        return __import__(module, fromlist=members)
    except ImportError:
        return None


def _of_object(value: Any) -> tuple[Any, ...]:
    kind = type(value)
    if isinstance(value, property):
        return kind, value.fget, value.fset, value.fdel
    if isinstance(value, cached_property):
        return kind, value.func
    if isinstance(value, logging.Logger):
        return ()
    if is_library(kind.__module__) and hasattr(value, "__wrapped__"):  # as a kernel has
        return kind, value.__wrapped__, getattr(value, "targetoptions", None)
    reducer = copyreg.dispatch_table.get(kind)
    state = reducer(value) if reducer else value.__reduce_ex__(4)
    if isinstance(state, str):  # it goes by a name, as a function written in C does
        module = getattr(value, "__module__", None) or kind.__module__
        if not is_library(module):
            raise Unsure(f"{module}.{state} is not written in Python")
        return module, state
    parts = (tuple(part) if isinstance(part, Iterator) else part for part in state)
    return kind, *parts, None if is_library(kind.__module__) else _attributes(value)


def _attributes(value: Any) -> tuple[Any, ...]:
    """Return an object's state, including any that it hides from pickling."""
    kind = type(value)
    if attrs.has(kind):
        names = [field.name for field in attrs.fields(kind)]
    else:
        names = [name for name, _ in inspect.getmembers_static(kind, inspect.ismemberdescriptor)]
    return getattr(value, "__dict__", None), *(getattr(value, name, None) for name in names)


def _is_written(name: str, member: Any, scope: dict[str, Any]) -> bool:
    """Tell a class's own members from what Python, attrs and the like have made of its source."""
    if _is_special(name):
        file = member.__code__.co_filename if isinstance(member, FunctionType) else ""
        return file == scope.get("__file__") and not name.startswith("__annotate")
    is_field = inspect.isdatadescriptor(member) and is_library(type(member).__module__)
    return isinstance(member, property) or not (is_field or name in vars(ABC))


def _is_special(name: str) -> bool:
    return name.startswith("__") and name.endswith("__")


def _sha(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()
