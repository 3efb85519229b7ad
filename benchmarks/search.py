"""What a default search takes."""

import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.bench import Bench, Finding

_TIMER = Path(__file__).with_name("search_timer.py")
_CORES = Path(__file__).with_name("search_cores.py")


def measure(bench: Bench) -> Iterator[Finding]:
    for what, plugins in (
        ("designer", ("first-line", "direct")),
        ("method", ("transfers", "hybrid")),
    ):
        timed = bench.run(
            [sys.executable, _TIMER, bench.manhattan, *plugins], NUMBA_NUM_THREADS="2"
        )
        name, found = f"Manhattan, the {what} `cost-search`", timed.result
        yield Finding(f"{name}: sets per CPU second", found["sets"] / found["search_cpu_s"])
        yield Finding(f"{name}: time to design", found["design_s"], "s")
        yield Finding(f"{name}: memory", timed.peak_gb, "GB", at_most=2)
    yield from two_cores(bench)


def two_cores(bench: Bench) -> Iterator[Finding]:
    times_s = bench.run([sys.executable, _CORES, bench.manhattan], NUMBA_NUM_THREADS="2").result
    ratios = sorted(one / two for one, two in zip(times_s["1"], times_s["2"], strict=True))
    name = "Manhattan, the designer's search on two cores against one"
    yield Finding(f"{name}: median", median(ratios), "x", at_least=1.7)
    yield Finding(f"{name}: least", ratios[0], "x")
    yield Finding(f"{name}: most", ratios[-1], "x")
