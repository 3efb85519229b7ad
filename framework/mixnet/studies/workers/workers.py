"""One way to make many runs, wherever they are made."""

import logging
import os
import sys
from collections.abc import Iterable, Iterator
from typing import Self

from mixnet.errors import TRACEBACK_VARIABLE, InputError, original_traceback
from mixnet.studies.workers.cluster import Cluster
from mixnet.studies.workers.job import Failure, Job, Result, attempt_here
from mixnet.studies.workers.local import Processes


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
        self._elsewhere: Cluster | Processes | None = None
        self._warned: set[str] = set()
        self._tracebacks: dict[str, None] = {}

    def __enter__(self) -> Self:
        if self._scheduler is not None:
            self._elsewhere = Cluster(self._scheduler, self._count, self._cache)
        elif self._count != 1:
            self._elsewhere = Processes(self._count, self._cache)
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if self._elsewhere:
            self._elsewhere.close()
        if kind is None and os.environ.get(TRACEBACK_VARIABLE):
            print(*self._tracebacks, sep="", end="", file=sys.stderr)

    def run(self, jobs: Iterable[Job]) -> Iterator[tuple[int, Result]]:
        """Yield each job's position and result as it finishes. Jobs are taken as they are needed.

        A warning that several jobs give is logged once.
        """
        here = (attempt_here(job, self._cache) for job in jobs)
        for index, reply in self._elsewhere.run(iter(jobs)) if self._elsewhere else enumerate(here):
            for logger, text in reply.warnings:
                if text not in self._warned:
                    self._warned.add(text)
                    logging.getLogger(logger).warning("%s", text)
            if isinstance(reply.result, Failure):
                self._tracebacks[original_traceback(reply.result.error)] = None
            yield index, reply.result
