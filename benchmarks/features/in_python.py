"""Time one job's Python call in each of some folders, after a call that loads all its code."""

import json
import resource
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, chdir, contextmanager, nullcontext
from functools import wraps
from pathlib import Path
from typing import Any
from unittest.mock import patch

from benchmarks.bench import peak_gb_of
from benchmarks.features.job import Job
from benchmarks.features.jobs import ALL
from mixnet.config.load import registry_with
from mixnet.config.registry import ALL_KINDS
from mixnet.jit import around_compiling
from mixnet.pipeline.stages import cpu_time_s


def main(name: str, *folders: str) -> None:
    compiled: list[None] = []
    with around_compiling(lambda: nullcontext(compiled.append(None))):
        _, *turns = (_turn(ALL[name], Path(folder)) for folder in (folders[0], *folders))
    print(json.dumps({"turns": turns, "has_compiled": bool(compiled)}))


def _turn(job: Job, folder: Path) -> dict[str, Any]:
    job.clear(folder)
    inside_s: dict[str, float] = {}
    with chdir(folder), ExitStack() as stack:
        for plugin in job.plugins:
            stack.enter_context(_timing(plugin, inside_s))
        start_s = cpu_time_s()
        job.call()
        cpu_s = cpu_time_s() - start_s
    if idle := set(job.plugins) - set(inside_s):
        raise RuntimeError(f"{job.name} never called {', '.join(sorted(idle))}")
    peak_gb = peak_gb_of(resource.getrusage(resource.RUSAGE_SELF))
    return {"cpu_s": cpu_s, "peak_gb": peak_gb, "inside_s": inside_s}


@contextmanager
def _timing(plugin: str, inside_s: dict[str, float]) -> Iterator[None]:
    """Add up the CPU time in the one method of a plugin's interface, and in all that it calls."""
    kind, name = plugin.split()
    owner = registry_with(None).entries[kind, name].plugin
    (method_name,) = ALL_KINDS[kind].__abstractmethods__ or ["read_source"]
    method = getattr(owner, method_name)

    @wraps(method)
    def timed(*arguments: Any) -> Any:
        start_s = time.process_time()
        try:
            return method(*arguments)
        finally:
            inside_s[plugin] = inside_s.get(plugin, 0) + time.process_time() - start_s

    with patch.object(owner, method_name, timed):
        yield


if __name__ == "__main__":
    main(*sys.argv[1:])
