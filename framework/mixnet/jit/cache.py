"""Keep the machine code of kernels on disk. Whatever goes wrong here costs time and nothing else.

There is one file for each kernel and each set of argument types. It starts with a checksum of its
content and of all that was compiled into it, so old code and a damaged file are passed over alike.
"""

import hashlib
import logging
import pickle
import sys
import uuid
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import cloudpickle
import llvmlite
import numba
import numpy as np
from platformdirs import user_cache_path

from mixnet.jit.digest import Opaque, digest_of

_log = logging.getLogger("mixnet.cache")

_CHECKSUM_BYTES = 32


class KernelCache:
    """Takes the place of numba's cache for one kernel. Numba calls the two `overload` methods."""

    def __init__(self, kernel: Any) -> None:
        self._kernel, self._function = kernel, kernel.py_func
        self._source = Path(self._function.__code__.co_filename)
        self._name = self._function.__qualname__

    @property
    def cache_path(self) -> str:
        """The folder that numba names in a kernel's `stats`."""
        return str(self._folders()[0])

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the kept code for these types of arguments, or None to have it compiled."""
        try:
            from numba.core.compiler import CompileResult

            context.refresh()
            name, key = self._name_and_key(signature, context)
            for folder in self._folders():
                with suppress(OSError):
                    stored = (folder / name).read_bytes()
                    content = stored[_CHECKSUM_BYTES:]
                    if stored[:_CHECKSUM_BYTES] == _checksum(key, content):
                        return CompileResult._rebuild(context, *pickle.loads(content))
            # Numba names machine code after its function, and would link to its older code.
            self._function.__qualname__ = f"{self._name}_{_checksum(key, b'').hex()[:16]}"
        except Exception as reason:
            _log.debug("The kernel %s is compiled anew: %s.", self._name, reason)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Write the code, whole or not at all, into the first folder that takes it."""
        self._function.__qualname__ = self._name
        try:
            if compiled.lifted or compiled.library.has_dynamic_globals:
                raise Opaque("its code holds addresses of this process")
            name, key = self._name_and_key(signature, compiled.target_context)
            content = cloudpickle.dumps(compiled._reduce())
        except Exception as reason:
            _log.debug("The kernel %s is not kept: %s.", self._name, reason)
            return
        for folder in self._folders():
            if not (fault := _write(folder / name, _checksum(key, content) + content)):
                return
        _warn_once(fault)

    def flush(self) -> None:
        """Numba asks for this in `recompile`. Nothing that is kept can be out of date."""

    def _name_and_key(self, signature: Any, context: Any) -> tuple[str, str]:
        """Return the name of the file, and all else that its code depends on."""
        if not self._source.is_file():
            raise Opaque("it has no source file")
        # A file that is both imported and given to --plugin is two modules, each with its own code.
        use = [self._function.__module__, self._name, *_types(signature)]
        use += [sys.implementation.cache_tag, context.codegen().magic_tuple()]
        versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        options = numba.config.BOUNDSCHECK, numba.config.OPT, numba.config.DEBUGINFO_DEFAULT
        suffix = hashlib.sha256(repr(use).encode()).hexdigest()[:16]
        name = f"{self._source.stem}.{self._function.__name__}-{suffix}.nbc"
        return name, repr([use, versions, options, digest_of(self._kernel)])

    def _folders(self) -> list[Path]:
        """NUMBA_CACHE_DIR, or else the folder beside the source and then the user's own."""
        home = self._source.absolute().parent
        own = f"{home.name}_{hashlib.sha256(bytes(home)).hexdigest()[:16]}"
        if numba.config.CACHE_DIR:
            return [Path(numba.config.CACHE_DIR, own)]
        return [home / "__pycache__", user_cache_path("mixnet", appauthor=False) / "kernels" / own]


def _types(kinds: Any) -> Iterator[str]:
    """Describe types. Their names alone would miss two fields of a named tuple that swap places."""
    for kind in kinds:
        yield str(kind)
        if isinstance(kind, numba.types.Dispatcher):
            yield digest_of(kind.dispatcher)
        if isinstance(named := getattr(kind, "instance_class", None), type):
            yield repr([named.__module__, getattr(named, "_fields", None)])
        yield from _types(getattr(kind, "types", ()))


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()


def _write(path: Path, content: bytes) -> str | None:
    """Return why the file could not be written."""
    partial = path.with_suffix(f".{uuid.uuid4().hex}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        return error.strerror or str(error)
    return None


@cache
def _warn_once(reason: str) -> None:
    _log.warning(
        "Cannot keep compiled code: %s. The run goes on, and the next will compile again."
        " NUMBA_CACHE_DIR names another folder for it.",
        reason,
    )
