"""One way to make many runs, wherever they are made."""

import logging
import os
import sys
from collections.abc import Iterable, Iterator
from typing import Protocol, Self

from mixnet.errors import TRACEBACK_VARIABLE, InputError, original_traceback
from mixnet.studies.workers.job import Failure, Job, Reply, Result, attempt_here


class _Place(Protocol):
    def run(self, jobs: Iterator[Job]) -> Iterator[tuple[int, Reply]]: ...

    def close(self) -> None: ...


class Workers:
    """Makes up to `count` runs at a time, inside a `with` block.

    With a `scheduler` they are made on that Dask cluster. Otherwise they are made in local
    processes, by default one per core and never more than fit in memory, or in this process if
    `count` is 1.
    """

    def __init__(self, count: int | None, scheduler: str | None, cache: bool) -> None:
        if count is not None and (not isinstance(count, int) or count < 1):
            raise InputError(f"workers must be a whole number of at least 1, not {count!r}.")
        self._count, self._scheduler, self._cache = count, scheduler, cache
        self._warned: set[str] = set()
        self._tracebacks: dict[str, None] = {}

    def __enter__(self) -> Self:
        self._place = self._open()
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        self._place.close()
        if kind is None and os.environ.get(TRACEBACK_VARIABLE):
            print(*self._tracebacks, sep="", end="", file=sys.stderr)

    def run(self, jobs: Iterable[Job]) -> Iterator[tuple[int, Result]]:
        """Yield each job's position and result as it finishes. Jobs are taken as they are needed.

        A warning that several jobs give is logged once.
        """
        for index, reply in self._place.run(iter(jobs)):
            for logger, text in reply.warnings:
                if text not in self._warned:
                    self._warned.add(text)
                    logging.getLogger(logger).warning("%s", text)
            if isinstance(reply.result, Failure):
                self._tracebacks[original_traceback(reply.result.error)] = None
            yield index, reply.result

    def _open(self) -> _Place:
        if self._scheduler is not None:
            from mixnet.studies.workers.cluster import Cluster

            return Cluster(self._scheduler, self._count, self._cache)
        if self._count == 1:
            return _ThisProcess(self._cache)
        from mixnet.studies.workers.local import Processes

        return Processes(self._count, self._cache)


class _ThisProcess:
    def __init__(self, cache: bool) -> None:
        self._cache = cache

    def run(self, jobs: Iterator[Job]) -> Iterator[tuple[int, Reply]]:
        for index, job in enumerate(jobs):
            yield index, attempt_here(job, self._cache)

    def close(self) -> None:
        """There is nothing to end."""
