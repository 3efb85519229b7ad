"""Keep deep chains of calls quick.

CPython keeps its frames in blocks of 16 kB, and gives a block back to the system as soon as it is
empty. A loop that happens to run at the edge of one so pays for two system calls with each call
that it makes. Imports and numba's compiler run deep enough to meet many such edges.
"""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

_SLOTS = 2**15
"""A frame of this size starts a block of 512 kB, whose other half holds over a thousand frames."""


def with_room_for_frames(function: Callable[P, T]) -> Callable[P, T]:
    """Let a function, and all that it calls, keep their frames in one block."""

    @wraps(function)
    def call(*arguments: P.args, **keywords: P.kwargs) -> T:
        return function(*arguments, **keywords)

    call.__code__ = call.__code__.replace(co_stacksize=_SLOTS)  # type: ignore[attr-defined]
    return call
