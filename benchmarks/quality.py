"""What the assigner's caps cost, with everybody on demand, so that no line hides it."""

from collections.abc import Iterator
from statistics import mean

import mixnet
from benchmarks.bench import Bench, Finding

_SEEDS = range(5)
_SHARE = 0.25


def measure(bench: Bench) -> Iterator[Finding]:
    def cost(*settings: str) -> float:
        sample = [f"demand.sample_share={_SHARE}", "designer.name=none", *settings]
        flags = [word for setting in sample for word in ("--set", setting)]
        runs = (bench.mixnet("compose", bench.manhattan, *flags, "--seed", seed) for seed in _SEEDS)
        return mean(run.result["metrics"]["cost_per_trip"] for run in runs)

    caps = mixnet.list_plugins("trip-vehicle")[0]["options"]
    default = cost()
    greedy = cost("assigner.name=insertion")
    yield Finding("Cost: `trip-vehicle` against `insertion`", default / greedy, "x", at_most=1)
    wide = cost(*(f"assigner.{cap['name']}={4 * cap['default']}" for cap in caps))
    yield Finding("Cost: default caps against four times wider", default / wide, "x", at_most=1.02)
