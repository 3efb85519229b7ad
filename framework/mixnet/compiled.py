"""How kernels are compiled, and how they are spread over threads."""

import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache, cached_property
from itertools import pairwise
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.core.caching import NullCache
from numba.core.compiler import Compiler
from numba.core.errors import NumbaError
from numba.core.registry import CPUDispatcher
from numba.extending import intrinsic

from mixnet.compiling.cache import KernelCache, is_ours
from mixnet.compiling.inside import InsideCompiler
from mixnet.frames import with_room_for_frames

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

# Casts for kernels, where they give plain whole numbers. An unsigned index needs no test for -1.
int64: Any = np.int64
uint32: Any = np.uint32
uint16: Any = np.uint16

_LEAF = {"_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function over plain arrays, keep the code on disk, and release the GIL."""
    return _compiled(function)


def leaf_kernel(function: F) -> F:
    """Like `kernel`, for a function that makes no array or list.

    Numba otherwise counts references to each array argument on each call, atomically, which costs
    more than most inner loops do.
    """
    return _compiled(function, **_LEAF)


def inline_kernel(function: F) -> F:
    """Like `leaf_kernel`, and always compiled into its caller: for the very innermost step."""
    return _compiled(function, **_LEAF, forceinline=True)


def _compiled(function: F, **options: bool) -> F:
    # Numba files its cache under the source file and the function's name, but loads it by the
    # module's name. A file that is both imported and given to --plugin needs an entry for each.
    source = Path(function.__code__.co_filename)
    if str(function.__module__).rpartition(".")[2] not in (source.stem, source.parent.name):
        function.__qualname__ += f"_in_{function.__module__}"
    options.setdefault("forceinline", False)  # or it would be taken over from the first caller
    compiled = numba.njit(function, nogil=True, error_model="numpy", **options)
    if isinstance(compiled, CPUDispatcher):  # it is not under NUMBA_DISABLE_JIT
        has_twin = options.get("_nrt") is False or is_ours(function)
        compiled.__class__ = _TwinnedKernel if has_twin else _Kernel
        del compiled._cache  # numba's, which would hide ours
    return compiled


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    """Numba would compile a kernel again for each constant, such as 0 or True, that it is given."""

    @cached_property
    def _cache(self) -> Any:
        """Finding the folder takes a try at writing to it, and a run calls few of all kernels."""
        with suppress(RuntimeError):  # no source file, as in a notebook, or no folder to write to
            return KernelCache(self.py_func)
        return NullCache()

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        plain = tuple(map(numba.types.unliteral, arguments))  # type: ignore[attr-defined]
        with suppress(NumbaError):  # a few kernels do need the constant, as to index a tuple
            return super().get_call_template(plain, keywords)
        return super().get_call_template(arguments, keywords)

    @with_room_for_frames
    def compile(self, signature: Any) -> Any:
        """Wait for the code of another process that is compiling this kernel."""
        if self.overloads or not isinstance(self._cache, KernelCache) or not self._cache.is_empty():
            return super().compile(signature)
        with self._cache.turn(wait=True):
            return super().compile(signature)


class _TwinnedKernel(_Kernel):
    """Other kernels call a twin of this one, which has no entrance for Python.

    An entrance unpacks every array of the arguments, which often takes longer to compile than the
    kernel does. Most kernels are never called from Python, and so never get one.
    """

    @property
    def _numba_type_(self) -> Any:
        return self._twin._numba_type_

    @cached_property
    def _twin(self) -> Any:
        own = self.py_func
        twin = FunctionType(own.__code__, own.__globals__, None, own.__defaults__, own.__closure__)
        twin.__qualname__ = f"{own.__qualname__}_inside"
        options = self.targetoptions | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
        compiler = InsideCompiler if is_ours(own) else Compiler
        kernel = _Kernel(twin, targetoptions=options, pipeline_class=compiler)
        del kernel._cache
        return kernel


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """In a kernel, `prefetch(array, index)` starts to bring an entry into the processor's cache."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, arguments[1:]), cgutils.voidptr_t)
        for_reading, keep_near, is_data = map(cgutils.int32_t, (0, 3, 1))
        values = [address, for_reading, keep_near, is_data]
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in values])
        builder.call(
            builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind), values
        )

    return numba.void(array, numba.intp), generate


def in_parallel(work: Callable[[int, int], T], count: int, chunk: int) -> list[T]:
    """Call `work(start, stop)` on slices of `range(count)`, and return the answers in order.

    The slices depend on `chunk` alone, so that results cannot depend on the number of threads,
    which is NUMBA_NUM_THREADS. The caller is one of them, since it starts at once and another
    must first be woken.
    """
    slices = list(pairwise([*range(0, count, chunk), count]))
    helper_count = min(numba.config.NUMBA_NUM_THREADS, len(slices)) - 1
    if helper_count < 1:
        return [work(start, stop) for start, stop in slices]
    waiting, answers = deque(slices), {}

    def take_turns() -> None:
        try:
            while (bounds := _first_of(waiting)) is not None:
                answers[bounds] = work(*bounds)
        finally:
            waiting.clear()  # after an error, the other threads start nothing more

    helpers = [_pool(os.getpid()).submit(take_turns) for _ in range(helper_count)]
    take_turns()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    return [answers[bounds] for bounds in slices]


def _first_of(waiting: deque[T]) -> T | None:
    """Another thread may take the last one between a look and a grab, so there is no look."""
    try:
        return waiting.popleft()
    except IndexError:
        return None


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """Threads do not survive a fork, so each process gets a pool of its own."""
    return ThreadPoolExecutor(numba.config.NUMBA_NUM_THREADS - 1)
