"""Shorten the wait of a first run, by a rehearsal on another core.

Numba compiles on one thread, and mostly for the assigner. Meanwhile another process designs a tiny
town with taxis, which need no kernels, and so leaves those of all other stages in the cache.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from functools import cache

import numpy as np

from mixnet.config.load import load_draft
from mixnet.interfaces.assigner import Assigner, Assignment, Batch
from mixnet.interfaces.solver import IntegerProgram
from mixnet.jit import around_compiling, thread_count
from mixnet.pipeline.memory import allowed_bytes
from mixnet.pipeline.pipeline import Pipeline, read
from mixnet.pipeline.stages import Stages

_LEAST_BYTES = 2e9
"""Two processes that compile take over half of this."""


@contextmanager
def rehearsing() -> Iterator[None]:
    """Start the rehearsal once the block compiles a built-in kernel, and end it with the block."""

    @cache
    def start_once() -> nullcontext[None]:
        if thread_count() > 1 and allowed_bytes() > _LEAST_BYTES:
            with suppress(OSError):  # where no process can be started, this one does it all
                started.callback(started.enter_context(_process()).kill)
        return nullcontext()

    with ExitStack() as started, around_compiling(start_once, "mixnet."):
        yield


def _process() -> subprocess.Popen[bytes]:
    """Start a process that imports what this one does."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "NUMBA_NUM_THREADS": "1"}
    command, unused = [sys.executable, "-P", "-m", __name__], subprocess.DEVNULL
    return subprocess.Popen(command, stdin=unused, stdout=unused, stderr=unused, env=environment)


class _Taxis(Assigner):
    """Give each rider a new vehicle, and the solver a programme that it has to think about."""

    def assign(self, batch: Batch) -> Assignment:
        ends = batch.roads.nearest[np.column_stack([batch.origin, batch.destination])]
        vehicles = batch.active_count + np.arange(len(batch))
        for size in (3, 61) if not batch.active_count else ():
            pairs = np.eye(size) + np.roll(np.eye(size), 1, axis=0)
            matrix, ones = np.hstack([np.eye(size), pairs]), np.ones(size)
            batch.solve(
                IntegerProgram(cost=np.ones(2 * size), matrix=matrix, lower=ones, upper=ones)
            )
        return Assignment(
            vehicle=vehicles.repeat(2), rider=batch.rider.repeat(2), node=ends.ravel()
        )


def rehearse() -> None:
    """Make a run that calls the kernels of the paper's method, but for its assigner's."""
    town = {"generator": {"nodes": 100, "requests": 200}, "limits": {"max_walk_min": 5}}
    plugins = {"reducer": "none", "assigner": _Taxis(), "residual": "feeder"}
    scenario = load_draft(town | plugins, {}).resolve()
    Pipeline(scenario, read(scenario, Stages()), Stages(), cache=False).run()


if __name__ == "__main__":
    rehearse()
