"""The paper's whole method on a real city."""

from collections.abc import Iterator

from benchmarks.bench import Bench, Finding


def measure(bench: Bench) -> Iterator[Finding]:
    scenario = bench.data / "manhattan" / "scenario.toml"
    mixed = bench.mixnet("compose", scenario, "--no-cache")
    yield Finding("Manhattan: `compose`", mixed.wall_s, "s", at_most=180)
    yield Finding("Manhattan: memory", mixed.peak_gb, "GB", at_most=2)
    alone = bench.mixnet("compose", scenario, "--no-cache", "--designer", "none")
    costs = [usage.result["metrics"]["cost_per_trip"] for usage in (mixed, alone)]
    yield Finding("Manhattan: cost against on-demand alone", costs[0] / costs[1], "x", at_most=1)
