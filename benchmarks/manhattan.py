"""The paper's whole method beside scipy: on the demo, a real city and one of Utrecht's size."""

import time
from collections.abc import Iterator
from statistics import median

from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import mixnet
from benchmarks.bench import Bench, Finding

_HARDLY_A_CITY = "--set", "generator.nodes=20", "--set", "generator.requests=5"
"""What such a run takes, no quicker simulation can save."""


_DEMO = "compose", "--designer", "greedy-paths", "--residual", "feeder", "--no-cache"

_TURNS = 5
"""A shared machine changes its speed from minute to minute, so both sides take turns."""


def measure(bench: Bench) -> Iterator[Finding]:
    network = mixnet.inspect(bench.manhattan).network
    commands = {
        "demo": _DEMO,
        "idle": (*_DEMO, *_HARDLY_A_CITY),
        "real": ("compose", bench.manhattan, "--no-cache"),
    }
    all_pairs_s, runs = [], {name: [] for name in commands}
    for _ in range(_TURNS):
        for name, command in commands.items():
            all_pairs_s.append(_all_pairs_s(network))
            runs[name].append(bench.mixnet(*command))
    scipy_s = median(all_pairs_s)
    demo_s, idle_s, real_s = (median(run.wall_s for run in own) for own in runs.values())
    first = bench.mixnet(*_DEMO, NUMBA_CACHE_DIR=str(bench.scratch / "no-kernels-yet"))
    yield Finding("Manhattan: scipy's shortest paths between all pairs", scipy_s, "s")
    yield Finding("The demo's first run against scipy", first.wall_s / scipy_s, "x")
    yield Finding("The demo's later runs against scipy", demo_s / scipy_s, "x")
    yield Finding("The same with 20 nodes and 5 trips", idle_s / scipy_s, "x")
    yield Finding("Manhattan: `compose`", real_s, "s", at_most=180)
    yield Finding("Manhattan: `compose` against scipy", real_s / scipy_s, "x")
    yield Finding("Manhattan: memory", max(run.peak_gb for run in runs["real"]), "GB", at_most=0.6)
    compact = bench.once("compose", "--set", "generator.city=compact")
    yield Finding("`compact` against Manhattan", compact.wall_s / real_s, "x", at_most=2)
    yield Finding("`compact`: memory", compact.peak_gb, "GB", at_most=2)


def _all_pairs_s(network: mixnet.Network) -> float:
    ends = network.from_node.astype("int32"), network.to_node.astype("int32")
    graph = csr_array((network.drive_s, ends), shape=(network.node_count,) * 2)
    start_s = time.perf_counter()
    dijkstra(graph)
    return time.perf_counter() - start_s
