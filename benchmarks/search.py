"""What a default search takes, beside that of the first release."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench import RELEASE, Bench, Finding

_TIMER = Path(__file__).with_name("search_timer.py")


def measure(bench: Bench) -> Iterator[Finding]:
    released = bench.released()

    def timed(*plugins: str, **environment: str):
        return bench.run([sys.executable, _TIMER, bench.manhattan, *plugins], **environment)

    for what, plugins in (
        ("designer", ("first-line", "direct")),
        ("method", ("transfers", "hybrid")),
    ):
        old, new = timed(*plugins, **released).result, timed(*plugins, NUMBA_NUM_THREADS="2")
        name, found = f"Manhattan, the {what} `cost-search`", new.result
        rates = [each["sets"] / each["search_cpu_s"] for each in (found, old)]
        yield Finding(f"{name}: sets per CPU second", rates[0])
        yield Finding(f"{name}: the same against {RELEASE}", rates[0] / rates[1], "x", at_least=10)
        ratio = found["design_s"] / old["design_s"]
        yield Finding(f"{name}: time to design, against {RELEASE}", ratio, "x", at_most=1)
        yield Finding(f"{name}: memory", new.peak_gb, "GB", at_most=2)
        if what == "designer":
            one = timed(*plugins, NUMBA_NUM_THREADS="1").result
            if one["cost_per_trip"] != found["cost_per_trip"]:
                raise RuntimeError("one core and two cores found different lines")
            ratio = one["search_s"] / found["search_s"]
            yield Finding(f"{name}: its search on two cores against one", ratio, "x", at_least=1.7)
            ratio = found["search_cpu_s"] / found["search_s"]
            yield Finding(f"{name}: cores that it keeps busy", ratio)
