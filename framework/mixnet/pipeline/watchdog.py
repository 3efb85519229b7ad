"""Interrupt a designer from outside, for when it does not ask mixnet for anything."""

import ctypes
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_LOOK_EVERY_S = 0.05

_may_end_process = False


class Stop(BaseException):
    """Ends a designer's search. It is no Exception, so that `except Exception` lets it pass."""


@contextmanager
def watched(must_stop: Callable[[], bool]) -> Iterator[None]:
    """Raise Stop in this thread, again and again, while the block runs and `must_stop()` holds."""
    thread_id, finished = ctypes.c_ulong(threading.get_ident()), threading.Event()

    def watch() -> None:
        while not finished.wait(_LOOK_EVERY_S):
            if must_stop():
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread_id, ctypes.py_object(Stop))

    watcher = threading.Thread(target=watch, daemon=True)
    try:
        watcher.start()
        yield
    finally:
        finished.set()
        watcher.join()


def allow_ending_this_process() -> None:
    """Say that this process makes runs for another, which survives its end."""
    global _may_end_process
    _may_end_process = hasattr(signal, "setitimer")


def end_process_after(cpu_s: float) -> None:
    """Have the system end a worker after so much more CPU time, or never if that is 0.

    Nothing else stops compiled code, where Python raises no exception.
    """
    if _may_end_process:
        signal.setitimer(signal.ITIMER_PROF, cpu_s)
