"""A Dask cluster whose machines share no disk with this one."""

import logging
import threading
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from importlib.metadata import version
from itertools import islice
from typing import Any

from mixnet.config.registry import DISTRIBUTION
from mixnet.errors import InputError, MixnetError
from mixnet.studies.workers.files import input_paths
from mixnet.studies.workers.job import Failure, Job, Reply
from mixnet.studies.workers.serialised import pack, pack_files, pack_inputs, serve, unpack

_log = logging.getLogger(__name__)

_CONNECT_S = 10
_POLL_S = 1
_TRIES = 2
_DIED = "Two workers died while they made this run. It may need more memory, or a plugin crashes."
_ONE_RUN_AT_A_TIME = threading.Lock()  # in a worker's process, whatever its --nthreads


class Cluster:
    """Submits as many jobs as there are free workers. Dask decides where each runs."""

    def __init__(self, address: str, count: int | None, cache: bool) -> None:
        self._address, self._count, self._cache = address, count, cache
        self._client = _connect(address)
        self._has_warned = False
        self._finished = threading.Event()  # cuts short the pause between two looks

    def run(self, jobs: Iterator[Job]) -> Iterator[tuple[int, Reply]]:
        """Yield each job's position and reply as it finishes. Workers may come and go."""
        # Dask gives up on a job that merely waited on several dying workers. It runs last, alone.
        given_up: list[tuple[int, Job]] = []
        yield from self._run(enumerate(jobs), given_up)
        for index, job in given_up:
            yield next(self._run(iter([(index, job)]), []), (index, _failure(_DIED)))

    def close(self) -> None:
        """Leave the cluster running, and have it forget what was sent."""
        self._client.close()

    def _run(
        self, jobs: Iterator[tuple[int, Job]], given_up: list[tuple[int, Job]]
    ) -> Iterator[tuple[int, Reply]]:
        submitted: dict[Any, tuple[int, Job]] = {}
        waiting = deque(islice(jobs, 1))
        while waiting or submitted:
            self._finished.clear()
            running, paused = self._workers()
            for future in list(submitted):
                if future.done():
                    index, job = submitted.pop(future)
                    if reply := self._reply(future):
                        yield index, reply
                    else:
                        given_up.append((index, job))
                elif self._is_stuck(future, paused):
                    future.cancel()
                    waiting.appendleft(submitted.pop(future))
            room = running + sum(future.key in paused for future in submitted)
            while waiting and len(submitted) < min(room, self._count or room):
                index, job = waiting.popleft()
                try:
                    submitted[self._submit(job)] = index, job
                except MixnetError as error:
                    yield index, Reply(Failure(error))
                waiting += islice(jobs, 0 if waiting else 1)
            if waiting or submitted:
                self._finished.wait(_POLL_S)

    def _workers(self) -> tuple[int, dict[str, str]]:
        """Return how many workers take tasks, and for each task on another, that one's address."""
        try:
            tasks = self._client.processing()
            workers = self._client.scheduler_info(n_workers=-1)["workers"]
        except Exception as error:
            raise self._lost() from error
        running = {name for name, worker in workers.items() if worker["status"] == "running"}
        if not running and not self._has_warned:
            why = (
                "only workers that Dask has paused for lack of memory" if workers else "no workers"
            )
            _log.warning("The scheduler at %s has %s. Waiting for one.", self._address, why)
        self._has_warned = not running
        return len(running), {key: name for name in tasks.keys() - running for key in tasks[name]}

    def _is_stuck(self, future: Any, paused: dict[str, str]) -> bool:
        """A paused worker finishes its run, but starts no other, and Dask leaves one with it."""
        key = future.key
        return key in paused and paused[key] not in self._client.get_metadata(key, [])

    def _submit(self, job: Job) -> Any:
        """Each task carries its city and files, so that no data is lost with a worker."""
        key, files = f"mixnet-run-{uuid.uuid4().hex}", pack_files(input_paths(job.scenario))
        packed = pack(job, self._cache), pack_inputs(job.inputs), files
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            entry = _entry(DISTRIBUTION, version(DISTRIBUTION), key)
            future = self._client.submit(entry, *packed, key=key)
        future.add_done_callback(lambda _: self._finished.set())
        return future

    def _reply(self, future: Any) -> Reply | None:
        """Return None where Dask has given up on the job."""
        from distributed import KilledWorker

        try:
            answer = future.result()
        except KilledWorker:
            return None
        except Exception as error:
            if future.status != "error":
                raise self._lost() from error
            return _failure(f"A worker raised {type(error).__name__}: {error}")
        if isinstance(answer, str):
            raise InputError(
                f"The worker {answer}, and this machine has mixnet {version(DISTRIBUTION)}."
                " Install the same version on every worker."
            )
        return _failure(_DIED) if answer is None else unpack(answer)

    def _lost(self) -> InputError:
        return InputError(
            f"The scheduler at {self._address} was lost. Restart it, and repeat the command."
        )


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


def _failure(message: str) -> Reply:
    return Reply(Failure(MixnetError(message)))


def _entry(distribution: str, wanted: str, key: str) -> Callable[..., bytes | str | None]:
    """Return a function that travels by value, so that it runs even where mixnet is missing."""

    def run(*packed: bytes) -> bytes | str | None:
        from importlib import metadata

        from distributed import get_worker

        try:
            found = f"mixnet {metadata.version(distribution)}"
        except metadata.PackageNotFoundError:
            found = "no mixnet"
        if found != f"mixnet {wanted}":
            return f"{get_worker().address} has {found}"
        from mixnet.studies.workers.cluster import serve_unless_deadly

        return serve_unless_deadly(key, *packed)

    return run


def serve_unless_deadly(key: str, job: bytes, inputs: bytes, files: bytes) -> bytes | None:
    """Run a job on a worker, or return None if it has killed two. Dask would let it kill four.

    The scheduler lists the workers that began it and never ended it, until it forgets the task.
    """
    from distributed import get_client, get_worker

    with _ONE_RUN_AT_A_TIME:
        client = get_client()
        if len(dead := client.get_metadata(key, [])) == _TRIES:
            return None
        client.set_metadata(key, [*dead, get_worker().address])
        answer = serve(job, inputs, files)
        client.set_metadata(key, dead)
        return answer
