"""What `problem.estimate` takes in a designer's loop: ten lines, of which one is new.

If `MIXNET_OLDER` names another checkout of mixnet, the two are timed in turns.
"""

import os
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.bench import ONE_CORE, Bench, Finding, Usage

_TIMER = Path(__file__).with_name("estimate_timer.py")
_TURNS = 3
_NAME = "Manhattan, an estimate under `transfers` and `hybrid`"


def measure(bench: Bench) -> Iterator[Finding]:
    ours, paper = _timed(bench).result, _timed(bench, ("first-line", "direct")).result
    yield Finding(f"{_NAME}: CPU time", 1000 * ours["cpu_s"], "ms")
    yield Finding(f"{_NAME}: against the paper's plugins", ours["cpu_s"] / paper["cpu_s"], "x")
    if older := os.environ.get("MIXNET_OLDER"):
        yield from _against(bench, Path(older).resolve())


def _against(bench: Bench, checkout: Path) -> Iterator[Finding]:
    if not (checkout / "framework" / "mixnet").is_dir():
        raise SystemExit(f"MIXNET_OLDER names {checkout}, which is no checkout of mixnet.")
    folders = [checkout / "framework", checkout / "plugins", os.environ.get("PYTHONPATH")]
    environment = {
        "PYTHONPATH": os.pathsep.join(map(str, filter(None, folders))),
        "MIXNET_CACHE_DIR": str(bench.scratch / "older-cache"),
    }
    turns = [(_timed(bench, **environment).result, _timed(bench).result) for _ in range(_TURNS)]
    speed = median(older["cpu_s"] / ours["cpu_s"] for older, ours in turns)
    yield Finding(f"{_NAME}: speed against the older checkout", speed, "x")
    costs = zip(*(each["costs"] for each in turns[0]), strict=True)
    gap = max(abs(ours / older - 1) for older, ours in costs)
    yield Finding(f"{_NAME}: largest difference from the older checkout", 100 * gap, "%")


def _timed(
    bench: Bench, plugins: tuple[str, str] = ("transfers", "hybrid"), **environment: str
) -> Usage:
    return bench.run([sys.executable, _TIMER, bench.manhattan, *plugins], **ONE_CORE, **environment)
