"""A digest of values and of all the code that they can reach.

It follows the objects in memory, because those are what runs: a file may have been edited since it
was imported, and a global or a closure is in no file. Source files count as well.
"""

import copyreg
import hashlib
import logging
import sys
from collections.abc import Iterator
from contextvars import ContextVar
from functools import cached_property, reduce
from pathlib import Path
from types import (
    CodeType,
    FunctionType,
    GetSetDescriptorType,
    MappingProxyType,
    MemberDescriptorType,
    ModuleType,
)
from typing import Any, TypeVar

import attrs
import numpy as np
from numba.extending import is_jitted

from mixnet.pipeline.cache.libraries import is_library, library_versions
from mixnet.pipeline.cache.references import Unsure, references

_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes, range)
_BOOKKEEPING = frozenset(
    {"__builtins__", "__cached__", "__file__", "__loader__", "__name__", "__package__", "__path__"}
    | {"__spec__", "__warningregistry__", "__annotations__", "__module__", "__slotnames__"}
    | {"_abc_impl", "__dataclass_fields__", "__dataclass_params__", "__attrs_props__"}
    | {"__attrs_attrs__", "__orig_bases__", "__annotate_func__", "__annotations_cache__"}
)


def fingerprint(*values: object) -> str:
    """Return 64 hexadecimal digits, or raise Unsure."""
    digest = _Digest()
    try:
        digest.add((library_versions(), values))
    except Unsure:
        raise
    except Exception as error:  # looking at a stranger's objects runs the stranger's code
        raise Unsure(f"{type(error).__name__}: {error}") from error
    return digest.sha.hexdigest()


class _Digest:
    def __init__(self) -> None:
        self.sha = hashlib.sha256()
        self._seen: dict[int, tuple[int, object]] = {}  # holds each object, so no id is reused
        self._files: set[str] = set()

    def add(self, value: Any) -> None:
        kind = type(value)
        if kind in _PLAIN:
            self.sha.update(f"{value!r};".encode())
        elif kind is tuple:
            self.sha.update(b"(")
            for part in value:
                self.add(part)
            self.sha.update(b")")
        elif kind in (set, frozenset):
            self.add((kind.__name__, *sorted(map(_digest_alone, value))))
        elif kind is CodeType:
            self.add(_of_code(value))
        elif id(value) in self._seen:
            self.sha.update(f"@{self._seen[id(value)][0]};".encode())
        else:
            self._seen[id(value)] = len(self._seen), value
            self.add((kind.__name__, *self._parts(value)))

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
            return self._of_module(value)
        if isinstance(value, type):
            return self._of_class(value)
        if isinstance(value, FunctionType):
            return self._of_function(value)
        if is_jitted(value):
            options = sorted(value.targetoptions.items()), repr(value.locals)
            return value.py_func, options
        return _of_object(value)

    def _of_module(self, module: ModuleType) -> tuple[Any, ...]:
        if module.__name__ == "mixnet" or is_library(module.__name__):
            return (module.__name__,)
        if module.__name__ == "mixnet.classic":  # it loads lazily, so its members say nothing
            return tuple(
                self._file(str(file)) for file in sorted(Path(*module.__path__).glob("*.py"))
            )
        is_namespace = hasattr(module, "__path__") and not getattr(module, "__file__", None)
        return None if is_namespace else self._source(module), _members(module)

    def _of_class(self, kind: type) -> tuple[Any, ...]:
        module = sys.modules.get(kind.__module__)
        if is_library(kind.__module__) and (_is_in(module, kind) or not _has_python_code(kind)):
            return kind.__module__, kind.__qualname__
        if not ("<locals>" in kind.__qualname__ or _is_in(module, kind)):
            raise Unsure(f"the class {kind.__qualname__} is not the one that its module holds")
        members = _members(kind)
        if attrs.has(kind):
            members = tuple(pair for pair in members if not _is_salted_hash(*pair))
        return kind.__qualname__, self._source(module), type(kind), kind.__bases__, members

    def _of_function(self, function: FunctionType) -> tuple[Any, ...]:
        closure = tuple(cell.cell_contents for cell in function.__closure__ or ())
        bound = closure, function.__defaults__, function.__kwdefaults__
        module = function.__globals__.get("__name__")
        is_generated = function.__code__.co_filename.startswith(("<attrs", "<string>"))
        if is_library(module) and not is_generated:
            return module, function.__code__.co_qualname, bound if closure else None
        source = None if is_generated else self._file(function.__code__.co_filename)
        return source, function.__code__, bound, vars(function), references(function)

    def _source(self, module: ModuleType | None) -> bytes | None:
        return self._file(getattr(module, "__file__", None) or f"the module {module}")

    def _file(self, name: str) -> bytes | None:
        if name in self._files:
            return None
        if not (name.endswith(".py") and Path(name).is_file()):
            raise Unsure(f"{name} is no Python source file")
        self._files.add(name)
        return _sha(Path(name).read_bytes())


def _of_code(code: CodeType) -> tuple[Any, ...]:
    arguments = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags
    names = code.co_names, code.co_varnames, code.co_freevars
    return code.co_code, code.co_exceptiontable, code.co_consts, arguments, names


def _of_object(value: Any) -> tuple[Any, ...]:
    kind = type(value)
    if isinstance(value, property):
        return kind, value.fget, value.fset, value.fdel
    if isinstance(value, cached_property):
        return kind, value.func
    if isinstance(value, staticmethod | classmethod):
        return kind, value.__func__
    if isinstance(value, MemberDescriptorType | GetSetDescriptorType):
        return (value.__name__,)
    if isinstance(value, logging.Logger):
        return ()
    if isinstance(value, ContextVar):
        return value.name, value.get(None)
    if isinstance(value, TypeVar):
        return (value.__name__,)
    if kind.__name__ == "_tuplegetter":  # a field of a named tuple, which `_fields` names
        return ()
    if kind.__name__ in ("_lru_cache_wrapper", "_Intrinsic"):  # the rest differs between processes
        return (value.__wrapped__,)
    reducer = copyreg.dispatch_table.get(kind)
    state = reducer(value) if reducer else value.__reduce_ex__(4)
    if isinstance(state, str):  # it goes by a name, as a function written in C does
        module = getattr(value, "__module__", None) or kind.__module__
        if not is_library(module):
            raise Unsure(f"{module}.{state} is not written in Python")
        return module, state, getattr(value, "__wrapped__", None)
    parts = (tuple(part) if isinstance(part, Iterator) else part for part in state)
    return kind, *parts, None if is_library(kind.__module__) else _attributes(value)


def _attributes(value: Any) -> tuple[Any, ...]:
    """Return an object's state, including any that it hides from pickling."""
    kind = type(value)
    if attrs.has(kind):
        names = [field.name for field in attrs.fields(kind)]
    else:
        slots = (item for base in kind.__mro__ for item in vars(base).items())
        names = [name for name, slot in slots if isinstance(slot, MemberDescriptorType)]
    return getattr(value, "__dict__", None), *(getattr(value, name, None) for name in names)


def _members(holder: object) -> tuple[tuple[str, Any], ...]:
    return tuple(pair for pair in sorted(vars(holder).items()) if pair[0] not in _BOOKKEEPING)


def _is_in(module: ModuleType | None, kind: type) -> bool:
    names = kind.__qualname__.split(".")
    found: object = reduce(lambda holder, name: getattr(holder, name, None), names, module)
    return found is kind


def _has_python_code(kind: type) -> bool:
    return any(isinstance(member, FunctionType) for member in vars(kind).values())


def _is_salted_hash(name: str, member: Any) -> bool:
    """The `__hash__` that attrs writes holds a number that differs from process to process."""
    code = getattr(member, "__code__", None)
    return name == "__hash__" and code is not None and code.co_filename.startswith("<attrs")


def _digest_alone(value: object) -> str:
    digest = _Digest()
    digest.add(value)
    return digest.sha.hexdigest()


def _sha(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()
