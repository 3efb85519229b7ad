"""Processes on this machine."""

import logging
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import chain, islice
from typing import Any
from weakref import WeakKeyDictionary

import loky

from mixnet.errors import MixnetError
from mixnet.inputs.read import Inputs
from mixnet.jit import thread_count
from mixnet.pipeline.memory import processes_that_fit
from mixnet.pipeline.pipeline import require_trips
from mixnet.pipeline.watchdog import allow_ending_this_process
from mixnet.studies.workers.job import Failure, Job, Reply, WantsDebugger, attempt_here
from mixnet.studies.workers.serialised import pack, pack_inputs, serve, unpack

_log = logging.getLogger(__name__)

_THREAD_LIMITS = ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_DIED = (
    "The process that made this run died. If it ran out of memory, fewer --workers may help."
    " Otherwise a plugin crashed it."
)
_OVERRAN = " Or the designer ran far past search.max_cpu_s in compiled code, and was ended."


class Processes:
    """Each process is a pool of its own, since a death breaks the whole of a pool."""

    def __init__(self, count: int | None, cache: bool) -> None:
        self._cores = min(loky.cpu_count(), thread_count())
        self._count, self._cache = count or self._cores, cache
        self._threads, self._has_warned = 0, False
        self._fitting: WeakKeyDictionary[Inputs, dict[float, int]] = WeakKeyDictionary()
        # loky takes a worker that has grown, as any does with its first city, for one that leaks.
        warnings.filterwarnings("ignore", "A worker was restarted", module="loky")
        self._idle: list[Any] = []
        self._busy: dict[Future[bytes], tuple[int, Job, Any]] = {}

    def run(self, jobs: Iterator[Job]) -> Iterator[tuple[int, Reply]]:
        """Yield each job's position and reply as it finishes."""
        if not (first := list(islice(jobs, self._count))):
            return
        threads = max(self._cores // max(min(len(first), *map(self._room, first)), 1), 1)
        if self._busy or threads != self._threads:
            self.close()
        self._threads = threads
        for index, job in enumerate(chain(first, jobs)):
            while self._busy and len(self._busy) >= self._room_beside_the_busy(job):
                yield self._next_reply()
            while len(self._idle) + len(self._busy) > self._room_beside_the_busy(job):
                self._idle.pop().shutdown(kill_workers=True)
            if not self._room(job):  # the run's own guard refuses it if it does not fit here either
                yield index, attempt_here(job, self._cache)
                continue
            try:
                self._start(index, job)
            except MixnetError as error:
                yield index, Reply(Failure(error))
        while self._busy:
            yield self._next_reply()

    def close(self) -> None:
        """End every process, whatever it is doing."""
        pools = [*self._idle, *(pool for *_, pool in self._busy.values())]
        self._idle, self._busy = [], {}
        for pool in pools:
            pool.shutdown(kill_workers=True)

    def _room(self, job: Job) -> int:
        """Return how many processes may run at once if each takes as much memory as this job."""
        inputs, walk_s = job.inputs, job.scenario.rules.limits.max_walk_s
        if walk_s not in (known := self._fitting.setdefault(inputs, {})):
            known[walk_s] = processes_that_fit(inputs.network, require_trips(inputs), walk_s)
        if known[walk_s] < self._count and not self._has_warned:
            self._has_warned = True
            _log.warning("The memory limits the runs to %d at a time.", max(known[walk_s], 1))
        return min(known[walk_s], self._count)

    def _room_beside_the_busy(self, job: Job) -> int:
        return min(map(self._room, [job, *(busy for _, busy, _ in self._busy.values())]))

    def _start(self, index: int, job: Job) -> None:
        task = serve, pack(job, self._cache), pack_inputs(job.inputs), None
        while True:
            pool = self._idle.pop() if self._idle else self._new_pool()
            try:
                self._busy[pool.submit(*task)] = index, job, pool
                return
            except loky.BrokenProcessPool:  # it died while it was idle
                pool.shutdown(kill_workers=True)

    def _new_pool(self) -> Any:
        limits = dict.fromkeys(_THREAD_LIMITS, str(self._threads))
        return loky.ProcessPoolExecutor(1, initializer=_settle, initargs=(os.getpid(),), env=limits)

    def _next_reply(self) -> tuple[int, Reply]:
        future = wait(self._busy, return_when=FIRST_COMPLETED).done.pop()
        index, job, pool = self._busy.pop(future)
        if isinstance(future.exception(), loky.BrokenProcessPool):
            pool.shutdown(kill_workers=True)
            hint = "" if job.scenario.search.max_cpu_s is None else _OVERRAN
            return index, Reply(Failure(MixnetError(_DIED + hint)))
        self._idle.append(pool)
        try:
            return index, unpack(future.result())
        except WantsDebugger:  # the pool raises here what the run raised there
            pass
        return index, attempt_here(job, self._cache)


def _settle(parent: int) -> None:
    """Leave Ctrl-C, standard output and breakpoints to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(2, 1)
    allow_ending_this_process()
    if os.environ.get("PYTHONBREAKPOINT") != "0":
        sys.breakpointhook = _leave_to_parent
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()


def _leave_to_parent(*_: object, **__: object) -> None:
    raise WantsDebugger


def _exit_with(parent: int) -> None:
    while os.name == "nt" or os.getppid() == parent:  # Windows never reports a new parent
        time.sleep(0.5)
    os._exit(1)
