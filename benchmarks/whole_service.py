"""A default search for lines and vans on all of Oxford, against one for Manhattan's captives."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench import Bench, Finding

_METHOD = "--designer", "cost-search", "--chooser", "transfers", "--residual", "hybrid"
_OXFORD = Path(__file__).with_name("oxford.toml")
_RIDERS = "--set", "search.objective=ridership", "--set", "limits.max_operator_cost=16100"
"""The larger of the results' budgets, at which more fleets are tried."""


def measure(bench: Bench) -> Iterator[Finding]:
    search = "compose", *_METHOD, "--no-cache"
    manhattan = bench.mixnet(*search, bench.manhattan, NUMBA_NUM_THREADS="2")
    yield Finding("Manhattan, the method `cost-search`: CPU time", manhattan.cpu_s, "s")
    two, one = (bench.mixnet(*search, _OXFORD, *_RIDERS, NUMBA_NUM_THREADS=n) for n in "21")
    name = "Oxford, the most riders for 16,100"
    yield Finding(f"{name}: CPU time", two.cpu_s, "s")
    yield Finding(f"{name}: against Manhattan", two.cpu_s / manhattan.cpu_s, "x", at_most=4)
    yield Finding(f"{name}: in wall time", two.wall_s / manhattan.wall_s, "x", at_most=4)
    yield Finding(f"{name}: memory", max(one.peak_gb, two.peak_gb), "GB", at_most=2)
    metrics = two.result["metrics"]
    differing = sum(value != one.result["metrics"][key] for key, value in metrics.items())
    yield Finding(f"{name}: metrics that differ on one core", differing, at_most=0)
