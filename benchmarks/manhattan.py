"""The paper's whole method beside scipy: on the demo, a real city and one of Utrecht's size."""

import time
from collections.abc import Iterator
from pathlib import Path

from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import mixnet
from benchmarks.bench import Bench, Finding

_HARDLY_A_CITY = "--set", "generator.nodes=20", "--set", "generator.requests=5"
"""What such a run takes, no quicker simulation can save."""


def measure(bench: Bench) -> Iterator[Finding]:
    scipy_s = min(_all_pairs_s(bench.manhattan) for _ in range(3))
    real = bench.once("compose", bench.manhattan)
    yield Finding("Manhattan: scipy's shortest paths between all pairs", scipy_s, "s")
    demo = "compose", "--designer", "greedy-paths", "--residual", "feeder", "--no-cache"
    first = bench.mixnet(*demo, NUMBA_CACHE_DIR=str(bench.scratch / "no-kernels-yet"))
    yield Finding("The demo's first run against scipy", first.wall_s / scipy_s, "x", at_most=15)
    warm_s = min(bench.mixnet(*demo).wall_s for _ in range(3))
    yield Finding("The demo's later runs against scipy", warm_s / scipy_s, "x", at_most=1.6)
    idle_s = min(bench.mixnet(*demo, *_HARDLY_A_CITY).wall_s for _ in range(3))
    yield Finding("The same with 20 nodes and 5 trips", idle_s / scipy_s, "x")
    yield Finding("Manhattan: `compose`", real.wall_s, "s", at_most=180)
    yield Finding("Manhattan: `compose` against scipy", real.wall_s / scipy_s, "x", at_most=6)
    yield Finding("Manhattan: memory", real.peak_gb, "GB", at_most=0.6)
    compact = bench.once("compose", "--set", "generator.city=compact")
    yield Finding("`compact` against Manhattan", compact.wall_s / real.wall_s, "x", at_most=2)
    yield Finding("`compact`: memory", compact.peak_gb, "GB", at_most=2)


def _all_pairs_s(scenario: Path) -> float:
    network = mixnet.inspect(scenario).network
    ends = network.from_node.astype("int32"), network.to_node.astype("int32")
    graph = csr_array((network.drive_s, ends), shape=(network.node_count,) * 2)
    start_s = time.perf_counter()
    dijkstra(graph)
    return time.perf_counter() - start_s
