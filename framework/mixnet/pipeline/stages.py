"""Time the stages of a run, and show how far each has come."""

import inspect
import math
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from itertools import count
from typing import TypeVar

from rich.console import Console
from rich.progress import (
    BarColumn,
    Progress,
    SpinnerColumn,
    TaskProgressColumn,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)

from mixnet.interfaces.ties import ProgramCount
from mixnet.jit import around_compiling

Advance = Callable[[int, int], None]
"""Moves a progress bar. It is called with the steps that are done, and the steps in all."""

_LOG_EVERY_S = 60
"""Often enough to see that a long stage moves, and seldom enough for a log of hours."""

_KERNELS_PER_LINE = 10

_T = TypeVar("_T")


class Stages:
    """A stopwatch. A stage that runs inside another does not count towards the outer one.

    `programs` counts the integer programmes of all stages.
    """

    def __init__(self, bars: Progress | None = None) -> None:
        self.timings_s: dict[str, float] = {}
        self.programs = ProgramCount()
        self.preparation_cpu_s = self.preparation_s = 0.0
        self._bars = bars
        self.in_trial = self._is_timing = False

    @contextmanager
    def preparation(self) -> Iterator[None]:
        """Time work that all designers share, so that it counts against no designer's budget."""
        start_cpu_s, start_s = cpu_time_s(), time.monotonic()
        counted_cpu_s, counted_s = self.preparation_cpu_s, self.preparation_s
        yield
        self.preparation_cpu_s = counted_cpu_s + cpu_time_s() - start_cpu_s
        self.preparation_s = counted_s + time.monotonic() - start_s

    @contextmanager
    def trial(self) -> Iterator[None]:
        """Time a plugin's try-out as "trials". The stages within it are neither timed nor shown."""
        outer = self.in_trial
        with nullcontext() if outer else self._timed("trials"):
            self.in_trial = True
            try:
                yield
            finally:
                self.in_trial = outer

    @contextmanager
    def stage(self, name: str, label: str) -> Iterator[Advance]:
        """Time a block under `name`, and show it as `label` while it runs."""
        if self.in_trial:
            yield lambda done, total: None
            return
        with self._timed(name), self._compiling_apart(), bar(self._bars, label) as advance:
            yield advance

    @contextmanager
    def _compiling_apart(self) -> Iterator[None]:
        """Kernels are compiled in whatever stage first calls them, which is timed as "compile"."""
        is_inner, self._is_timing = self._is_timing, True
        try:
            with nullcontext() if is_inner else around_compiling(partial(self._timed, "compile")):
                yield
        finally:
            self._is_timing = is_inner

    @contextmanager
    def _timed(self, name: str) -> Iterator[None]:
        start_s, counted_s = time.perf_counter(), sum(self.timings_s.values())
        yield
        inner_s = sum(self.timings_s.values()) - counted_s
        own_s = time.perf_counter() - start_s - inner_s
        self.timings_s[name] = round(self.timings_s.get(name, 0) + max(own_s, 0), 4)


def cpu_time_s() -> float:
    """Return the CPU time of all threads of this process, and of its children that have ended."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


@contextmanager
def bar(bars: Progress | None, label: str) -> Iterator[Advance]:
    """Show one bar while a block runs. A log file gets a line now and then instead."""
    if bars is None:
        yield lambda done, total: None
        return
    if not (bars.console.is_terminal or bars.console.is_jupyter):
        yield _logged(bars.console, label)
        return
    task = bars.add_task(label, total=None)
    try:
        yield lambda done, total: bars.update(task, completed=done, total=total)
    finally:
        bars.remove_task(task)


def with_bar(bars: Progress | None, label: str, runs: Iterable[_T], total: int) -> Iterator[_T]:
    """Yield the runs of a study as they finish, under one bar."""
    if bars:
        bars.speed_estimate_period = math.inf  # by default, it forgets runs after half a minute
    with bar(bars, label) as advance:
        advance(0, total)
        for done, run in enumerate(runs, 1):
            yield run
            advance(done, total)


def _logged(console: Console, label: str) -> Advance:
    console.print(label, markup=False, highlight=False)
    last_s = time.monotonic()

    def advance(done: int, total: int) -> None:
        nonlocal last_s
        if time.monotonic() - last_s >= _LOG_EVERY_S:
            console.print(f"{label}: {done:,} of {total:,}", markup=False, highlight=False)
            last_s = time.monotonic()

    return advance


@contextmanager
def progress_bars(wanted: bool) -> Iterator[Progress | None]:
    """Give a place for bars on standard error, or None."""
    if not wanted:
        yield None
        return
    columns = [SpinnerColumn(), TextColumn("{task.description}", markup=False), BarColumn()]
    columns += [TaskProgressColumn(), TimeElapsedColumn(), TimeRemainingColumn()]
    bars = Progress(*columns, console=Console(stderr=True), transient=True)
    with bars, _hidden_at_breakpoints(bars), around_compiling(_compiling_shown(bars)):
        yield bars


def _compiling_shown(bars: Progress) -> Callable[[], AbstractContextManager[object]]:
    """How many kernels a run needs is not known beforehand, so they are counted as they come."""
    counter = count()

    def show() -> AbstractContextManager[object]:
        done = next(counter)
        if bars.console.is_terminal or bars.console.is_jupyter or done % _KERNELS_PER_LINE == 0:
            return bar(bars, f"Compiling the kernels, once only: {done} done")
        return nullcontext()

    return show


@contextmanager
def _hidden_at_breakpoints(bars: Progress) -> Iterator[None]:
    """Moving bars would write over the debugger's prompt. Another debugger is left alone."""

    def debug(*_: object, **__: object) -> None:
        import pdb

        bars.stop()
        pdb.Pdb(stdout=sys.stderr).set_trace(inspect.stack(0)[1].frame)

    before = sys.breakpointhook
    is_plain = before is sys.__breakpointhook__ and not os.environ.get("PYTHONBREAKPOINT")
    if is_plain and bars.console.is_terminal:
        sys.breakpointhook = debug
    try:
        yield
    finally:
        sys.breakpointhook = before
