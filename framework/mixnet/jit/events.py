"""Learn when numba compiles, to show that and to charge its time to nobody."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Any

from numba.core import event

Context = Callable[[], AbstractContextManager[object]]


@contextmanager
def around_compiling(context: Context, package: str = "") -> Iterator[None]:
    """Within the block, compile each kernel of a package, or of any, inside `context()`."""
    with event.install_listener("numba:compile", _Outermost(context, package)):
        yield


class _Outermost(event.Listener):  # type: ignore[misc]
    """Numba compiles on one thread at a time, so its events are nested."""

    def __init__(self, context: Context, package: str) -> None:
        self._context, self._package = context, package
        self._depth, self._entered = 0, ExitStack()

    def on_start(self, started: Any) -> None:
        self._depth += 1
        module = str(started.data["dispatcher"].py_func.__module__)
        if self._depth == 1 and module.startswith(self._package):
            self._entered.enter_context(self._context())

    def on_end(self, _: Any) -> None:
        self._depth = max(self._depth - 1, 0)
        if self._depth == 0:
            self._entered.close()
