"""The classic benchmark's scorer on Mumford3 and one core, against two scorers on scipy."""

import json
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, floyd_warshall

import mixnet
from benchmarks.bench import Bench, Finding

_SETS, _COPIES, _REPEATS = 20, 250, 5
_TRANSFER_MIN = 5
_RECORD = Path(__file__).with_name("records") / "mumford3-passenger.txt"
_SCORE_A_BATCH = """
import sys
from mixnet.classic import Scorer, read_instance, read_routes
instance = read_instance(sys.argv[1])
print(len(Scorer(instance).score_many([read_routes(sys.argv[2], instance)] * 10_000)))
"""


def measure(bench: Bench) -> Iterator[Finding]:
    folder = bench.data / "classic" / "mumford3"
    command = [sys.executable, "-m", "benchmarks.classic", folder]
    settings = {"PYTHONPATH": str(Path(__file__).parents[1]), "NUMBA_NUM_THREADS": "1"}
    bench.run(command, **settings)  # compiles
    usage = bench.run(command, **settings)
    for sets, rates in usage.result.items():
        ours = rates.pop("mixnet")
        yield Finding(f"Mumford3, {sets} sets: scored", ours, "sets/s")
        for scorer, rate in rates.items():
            what = f"Mumford3, {sets} sets: against scipy's {scorer} ({rate:.0f} sets/s)"
            yield Finding(what, ours / rate, "x", at_least=300)
    alone = bench.run([sys.executable, "-c", _SCORE_A_BATCH, folder, _RECORD], **settings)
    yield Finding("Mumford3, read and scored: memory", 1000 * alone.peak_gb, "MB", at_most=300)
    whole = bench.mixnet("classic", folder, "--score", _RECORD, "--no-pictures")
    yield Finding("Mumford3, the command with `--score`: memory", 1000 * whole.peak_gb, "MB")


def _by_dijkstra(instance: "mixnet.classic.Instance", routes: np.ndarray) -> float:
    """The usual way: a graph with a node for each call of a route."""
    count, is_call = instance.node_count, routes >= 0
    nodes, calls = routes[is_call], count - 1 + is_call.cumsum().reshape(routes.shape)
    one, other = calls[:, :-1][is_call[:, 1:]], calls[:, 1:][is_call[:, 1:]]
    minutes = instance.link_min[nodes[one - count], nodes[other - count]]
    weights = np.append(minutes, np.full(len(nodes), _TRANSFER_MIN / 2))
    ends = np.append(one, nodes), np.append(other, calls[is_call])
    graph = csr_array((weights, ends), shape=[count + len(nodes)] * 2)
    return _mean_min(instance, dijkstra(graph, directed=False, indices=range(count))[:, :count])


def _by_floyd_warshall(instance: "mixnet.classic.Instance", routes: np.ndarray) -> float:
    """The quickest way that we know in scipy: all pairs, on a matrix of the direct rides."""
    clock = np.pad(instance.link_min[routes[:, :-1], routes[:, 1:]], [(0, 0), (1, 0)]).cumsum(1)
    first, last = np.triu_indices(routes.shape[1], 1)
    is_ride, count = routes[:, last] >= 0, instance.node_count
    with np.errstate(invalid="ignore"):  # beyond a route's end
        minutes = (clock[:, last] - clock[:, first])[is_ride]
    rides = np.full(count * count, np.inf)
    np.minimum.at(rides, (routes[:, first] * count + routes[:, last])[is_ride], minutes)
    boarded = rides.reshape(count, count) + _TRANSFER_MIN
    return _mean_min(instance, floyd_warshall(boarded, directed=False))


def _mean_min(instance: "mixnet.classic.Instance", boarded_min: np.ndarray) -> float:
    return (instance.trips * boarded_min).sum() / instance.trips.sum() - _TRANSFER_MIN


def _sets(instance: "mixnet.classic.Instance") -> dict[str, np.ndarray]:
    """Random sets take more transfers, and so more time, than those that a search meets."""
    problem = mixnet.classic.problem(instance)
    good, limits = mixnet.classic.read_routes(_RECORD, instance), problem.line_limits
    sets = {
        name: np.full((_SETS, limits.count, limits.max_nodes), -1) for name in ("good", "random")
    }
    for number in range(_SETS):
        ends = list(problem.rng.integers(instance.node_count, size=(limits.count, 2)))
        for name, routes in (
            ("good", [*good[:number], ends[0], *good[number + 1 :]]),
            ("random", ends),
        ):
            for row, line in zip(sets[name][number], problem.repair(routes), strict=True):
                row[: len(line.nodes)] = line.nodes
    return sets


def _per_second(count: int, work: Callable[[], object]) -> float:
    seconds = []
    for _ in range(_REPEATS):
        start_s = time.process_time()
        work()
        seconds.append(time.process_time() - start_s)
    return count / min(seconds)


def _rates(instance: "mixnet.classic.Instance", sets: np.ndarray) -> dict[str, float]:
    scorer = mixnet.classic.Scorer(instance)
    batch = np.tile(sets, (_COPIES // 10, 1, 1))
    rates = {
        "mixnet": _per_second(
            _COPIES * _SETS, lambda: [scorer.score_many(batch) for _ in range(10)]
        )
    }
    for name, score in ("Dijkstra", _by_dijkstra), ("Floyd-Warshall", _by_floyd_warshall):

        def work(score: Callable[..., float] = score) -> list[float]:
            return [score(instance, routes) for routes in sets]

        np.testing.assert_allclose(work(), scorer.score_many(sets)[:, 0])
        rates[name] = _per_second(_SETS, work)
    return rates


if __name__ == "__main__":
    standard = mixnet.classic.read_instance(sys.argv[1])
    every = _sets(standard)
    print(json.dumps({name: _rates(standard, sets) for name, sets in every.items()}))
