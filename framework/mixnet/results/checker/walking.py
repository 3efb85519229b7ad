"""No walk is too long, or faster than the streets allow."""

import numpy as np

from mixnet.jit import in_parallel, kernel
from mixnet.model.arrays import Array, ints
from mixnet.model.network import Network
from mixnet.results.checker.faults import Faults, in_time
from mixnet.results.checker.journeys import Legs
from mixnet.routing.city import City
from mixnet.routing.graph import UNREACHED, Graph, pop, push


def check_walks(legs: Legs, city: City, faults: Faults) -> None:
    """Compare each walk with the limit, and with the shortest way on foot."""
    rows, limit_s = legs.walk, city.rules.limits.max_walk_s
    taken_s = legs.end_s[rows] - legs.start_s[rows]
    faults.require(in_time(taken_s, limit_s), "A walk is longer than the limit", "legs", rows)
    least_s = shortest_walks_s(city.network, legs.from_node[rows], legs.to_node[rows])
    fault = "A walk is faster than the streets allow"
    faults.require(in_time(least_s, taken_s), fault, "legs", rows, shortest_s=least_s)


def shortest_walks_s(network: Network, sources: Array, targets: Array) -> Array:
    """Return the walk between each pair, infinite where there is none.

    `Walks` would keep the whole surroundings of every source: gigabytes, in a large city.
    """
    graph = Graph.of(network.node_count, *network.walkways())
    order = np.argsort(sources)
    starts, goals, found_ms = ints(sources[order]), ints(targets[order]), np.empty(len(order))

    def search(start: int, stop: int) -> None:
        found_ms[order[start:stop]] = _search_ms(graph, starts[start:stop], goals[start:stop])

    in_parallel(search, len(order), chunk=4096)
    return np.where(found_ms < UNREACHED, found_ms / 1000, np.inf)


@kernel
def _search_ms(graph: Graph, sources: Array, targets: Array) -> Array:
    """Run Dijkstra's search just as far as each target, going on while the source is the same."""
    best = np.full(len(graph.start), UNREACHED, np.int64)
    queue, seen = np.zeros(len(graph.head) + 3, np.int64), np.zeros(len(graph.start), np.int64)
    found = np.zeros(len(sources), np.int64)
    seen_count = ms = 0
    for pair in range(len(sources)):
        if pair == 0 or sources[pair] != sources[pair - 1]:
            for place in range(seen_count):
                best[seen[place]] = UNREACHED
            queue[0] = best[sources[pair]] = ms = 0
            seen[0], seen_count = sources[pair], 1
            push(queue, best[sources[pair]], sources[pair])
        while queue[0] and ms < best[targets[pair]]:
            ms, node = pop(queue)
            if ms > best[node]:
                continue
            for arc in range(graph.start[node], graph.start[node + 1]):
                head, total = graph.head[arc], ms + graph.ms[arc]
                if total < best[head]:
                    if best[head] == UNREACHED:
                        seen[seen_count], seen_count = head, seen_count + 1
                    best[head] = total
                    push(queue, total, head)
        found[pair] = best[targets[pair]]
    return found
