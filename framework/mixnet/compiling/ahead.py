"""Compile the kernels that a run will call before it starts, on several cores.

Numba compiles on one thread, so the other cores get a helper process each. All go through the same
list from different places, pass over what another is working on, and share the results through the
kernels' cache. The lists are only hints: a kernel that is missing from them, or whose arguments
have changed, is compiled at its first call.
"""

import gc
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.resources import files
from pkgutil import resolve_name
from typing import Any, NamedTuple

import numba
from numba.core.errors import NumbaError

from mixnet.compiling import signatures
from mixnet.compiling.cache import KernelCache
from mixnet.frames import with_room_for_frames

LIST_FILE = "kernel-calls.json"
"""In a top-level package: under each name, the kernels that Python calls, with their arguments."""

_MOST_HELPERS = 3
"""Each loads all the libraries. More would only wait, as the largest kernels call one another."""


class Call(NamedTuple):
    """A kernel's address, and its arguments as `signatures` writes them."""

    address: str
    arguments: list[Any]


def uncompiled(lists: Iterable[tuple[str, str]]) -> list[Call]:
    """Return the calls in these lists, each a package and a name, whose kernel has no code yet."""
    calls = [Call(*call) for package, name in lists for call in _lists_of(package).get(name, [])]
    return [call for call in calls if (kept := _cache_of(call)) and kept.is_empty()]


def compile_together(calls: list[Call], advance: Callable[[int, int], None]) -> None:
    """Compile the calls, from the first on. The helpers work towards that one from behind."""
    with _helpers(calls):
        for call in calls:
            _compile_unless_taken(call)
            advance(sum(not _cache_of(each).is_empty() for each in calls), len(calls))
        for call in calls:
            _compile(call)


@cache
def _lists_of(package: str) -> dict[str, list[Any]]:
    is_package = hasattr(sys.modules.get(package), "__path__")
    if is_package and (path := files(package) / LIST_FILE).is_file():
        return json.loads(path.read_bytes())
    return {}


def _cache_of(call: Call) -> Any:
    """Return None if the kernel is gone, is not compiled at all, or has no folder to write to."""
    with suppress(ImportError, AttributeError):
        if isinstance(kept := resolve_name(call.address)._cache, KernelCache):
            return kept
    return None


def _compile_unless_taken(call: Call) -> None:
    with _cache_of(call).turn(wait=False) as is_free:
        if is_free:
            _compile(call)


def _compile(call: Call) -> None:
    """A call that no longer fits its kernel is left to the run, which knows the true arguments."""
    with suppress(ImportError, AttributeError, LookupError, TypeError, NumbaError):
        resolve_name(call.address).compile(tuple(map(signatures.read, call.arguments)))


@contextmanager
def _helpers(calls: list[Call]) -> Iterator[None]:
    count = min(numba.config.NUMBA_NUM_THREADS - 1, _MOST_HELPERS, len(calls) - 1)
    helpers = []
    try:
        with suppress(OSError):  # where no process can be started, this one does it all
            for number in range(count):
                place = len(calls) * (number + 1) // count
                helpers.append(_start([*calls[place:], *calls[:place]][::-1]))
        yield
    finally:
        for helper in helpers:
            helper.kill()
            helper.wait()


def _start(calls: list[Call]) -> subprocess.Popen[bytes]:
    """Start a process that imports what this one does, and writes to the same cache."""
    same = {"PYTHONPATH": os.pathsep.join(sys.path), "NUMBA_CACHE_DIR": numba.config.CACHE_DIR}
    with tempfile.TemporaryFile() as listed:
        listed.write(json.dumps(calls).encode())
        listed.seek(0)
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=listed,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | same,
        )


@with_room_for_frames
def _help() -> None:
    gc.disable()  # compiling makes many objects, and a helper's life is short
    for listed_call in json.load(sys.stdin):
        _compile_unless_taken(Call(*listed_call))


if __name__ == "__main__":
    _help()
