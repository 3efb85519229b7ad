"""A Dask cluster whose machines share no disk with this one."""

import asyncio
import logging
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from importlib.metadata import version
from pathlib import Path
from threading import Event
from typing import Any
from weakref import WeakKeyDictionary

import attrs

from mixnet.config.registry import DISTRIBUTION
from mixnet.errors import InputError, MixnetError
from mixnet.inputs.read import Inputs
from mixnet.studies.workers.files import named_paths
from mixnet.studies.workers.job import Failure, Job, Reply
from mixnet.studies.workers.parcel import pack, pack_files, pack_inputs, unpack

_log = logging.getLogger(__name__)

_CONNECT_S = 10
_POLL_S = 0.25
_TRIES = 2
_DIED = "Two workers died while they made this run. It may need more memory, or a plugin crashes."


@attrs.define(eq=False)
class _Task:
    index: int
    job: Job
    deaths: int = 0
    future: Any = None


class Cluster:
    """Gives each worker one job at a time, so that a death is held against that job alone.

    Dask itself would blame all jobs that wait on the worker, and let one job kill four workers.
    """

    def __init__(self, address: str, count: int | None, cache: bool) -> None:
        self._address, self._count, self._cache = address, count, cache
        self._client = _connect(address)
        self._inputs: WeakKeyDictionary[Inputs, Any] = WeakKeyDictionary()
        self._files: dict[tuple[Path, ...], Any] = {}
        self._has_warned = False
        self._finished = Event()  # cuts short the pause between two looks at the workers

    def run(self, jobs: Iterator[Job]) -> Iterator[tuple[int, Reply]]:
        """Yield each job's position and reply as it finishes. Workers may come and go."""
        fresh = (_Task(index, job) for index, job in enumerate(jobs))
        waiting: deque[_Task] = deque()
        busy: dict[str, _Task] = {}
        while _refill(waiting, fresh) or busy:
            self._finished.clear()
            alive = self._workers()
            for worker, task in list(busy.items()):
                if task.future.done() or worker not in alive:
                    del busy[worker]
                    if reply := self._reply(task, worker):
                        yield task.index, reply
                    else:
                        waiting.appendleft(task)
            for worker in sorted(alive - busy.keys()):
                if len(busy) != self._count and _refill(waiting, fresh):
                    task = waiting.popleft()
                    try:
                        busy[worker] = self._start(task, worker)
                    except MixnetError as error:
                        yield task.index, Reply(Failure(error))
            if busy or not alive:
                self._finished.wait(_POLL_S)

    def close(self) -> None:
        """Leave the cluster running, and have it forget what was sent."""
        self._client.close()

    def _workers(self) -> set[str]:
        try:
            alive = set(self._client.nthreads())
        except Exception as error:
            raise InputError(
                f"The scheduler at {self._address} was lost. Restart it, and repeat the command."
            ) from error
        if not alive and not self._has_warned:
            _log.warning("The scheduler at %s has no workers. Waiting for one.", self._address)
        self._has_warned = not alive
        return alive

    def _start(self, task: _Task, worker: str) -> _Task:
        job, paths = task.job, named_paths(task.job.scenario)
        parcel = pack(job, self._cache)
        if job.inputs not in self._inputs:
            self._inputs[job.inputs] = self._share(pack_inputs(job.inputs))
        if paths not in self._files:
            self._files[paths] = self._share(pack_files(paths))
        task.future = self._client.submit(
            _entry(DISTRIBUTION, version(DISTRIBUTION)),
            *(parcel, self._inputs[job.inputs], self._files[paths]),
            key=f"mixnet-run-{uuid.uuid4().hex}",
            workers=[worker],
        )
        task.future.add_done_callback(lambda _: self._finished.set())
        return task

    def _share(self, data: bytes) -> Any:
        """Send data as a task. The scheduler keeps that; scattered data dies with its worker."""
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(bytes, data, key=f"mixnet-data-{uuid.uuid4().hex}")

    def _reply(self, task: _Task, worker: str) -> Reply | None:
        """Return None where the worker is gone and the job deserves another."""
        from distributed import KilledWorker

        future, task.future = task.future, None
        if future.status == "error" and not isinstance(error := future.exception(), KilledWorker):
            return Reply(Failure(MixnetError(f"A worker raised {type(error).__name__}: {error}")))
        if (answer := self._fetch(future, worker)) is None:
            future.cancel()
            task.deaths += 1
            if task.deaths == _TRIES:
                return Reply(Failure(MixnetError(_DIED)))
            _log.warning("The worker %s is gone. Its run starts again on another.", worker)
            return None
        if isinstance(answer, str):
            raise InputError(
                f"The worker {worker} has {answer}, and this machine has mixnet"
                f" {version(DISTRIBUTION)}. Install the same version on every worker."
            )
        return unpack(answer)

    def _fetch(self, future: Any, worker: str) -> bytes | str | None:
        """Dask would wait for ever for a result whose worker dies before handing it over."""

        async def fetch() -> bytes | str | None:
            gathering = asyncio.ensure_future(self._client.gather(future, asynchronous=True))
            while not (await asyncio.wait([gathering], timeout=1))[0]:
                if worker not in await self._client.nthreads(asynchronous=True):
                    gathering.cancel()
                    return None
            return gathering.result()

        return self._client.sync(fetch) if future.status == "finished" else None


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            f"--scheduler needs Dask. Install it with: pip install '{DISTRIBUTION}[cluster]'"
        ) from None
    try:
        return Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at '{address}' ({error}). Start one with 'dask scheduler',"
            " and give the address that it prints, such as tcp://10.0.0.1:8786."
        ) from None


def _refill(waiting: deque[_Task], fresh: Iterator[_Task]) -> bool:
    """Take a fresh task if none waits, and return whether one does."""
    if not waiting and (task := next(fresh, None)):
        waiting.append(task)
    return bool(waiting)


def _entry(distribution: str, wanted: str) -> Callable[..., bytes | str]:
    """Return a function that travels by value, so that it runs even where mixnet is missing."""

    def run(*arguments: bytes) -> bytes | str:
        from importlib import metadata

        try:
            found = metadata.version(distribution)
        except metadata.PackageNotFoundError:
            return "no mixnet"
        if found != wanted:
            return f"mixnet {found}"
        from mixnet.studies.workers.parcel import serve

        return serve(*arguments)

    return run
