"""Small cities for tests."""

import numpy as np

from mixnet import Demand, Network, Rules
from mixnet.routing.city import City


def network_of(points, arcs, *, two_way=True):
    """Nodes at `points` (metres), and `arcs` as (from, to, drive_s, walk_s)."""
    rows = [*arcs, *((b, a, drive, walk) for a, b, drive, walk in arcs if two_way)]
    tail, head, drive_s, walk_s = zip(*rows, strict=True)
    x, y = np.transpose(points)
    return Network(
        ids=range(len(x)), x=x, y=y, from_node=tail, to_node=head, drive_s=drive_s, walk_s=walk_s
    )


def street(count, drive_s=60, walk_s=360):
    """One straight two-way street."""
    points = [(500 * node, 0) for node in range(count)]
    return network_of(points, [(node, node + 1, drive_s, walk_s) for node in range(count - 1)])


def grid(side, seed=0, one_way=0.2, missing=0.1):
    """A grid of 300 m blocks with random speeds, one-way and missing streets, and so dead ends."""
    rng = np.random.default_rng(seed)
    points = [(300 * (node % side), 300 * (node // side)) for node in range(side * side)]
    pairs = [(n, n + 1) for n in range(side * side) if (n + 1) % side]
    pairs += [(n, n + side) for n in range(side * side - side)]
    arcs = []
    for pair in pairs:
        on_spine = pair[1] < side or pair[1] - pair[0] == side  # keeps every node walkable
        if not on_spine and rng.random() < missing:
            continue
        a, b = rng.permutation(pair)
        drive_s, walk_s = rng.integers(20, 60), rng.integers(180, 260)
        arcs.append((a, b, drive_s, walk_s))
        if rng.random() >= one_way:
            arcs.append((b, a, drive_s, walk_s))
    return network_of(points, arcs, two_way=False)


def demand_of(trips):
    """Requests from (origin, destination, time_s)."""
    origin, destination, time_s = zip(*trips, strict=True)
    return Demand(ids=range(len(trips)), origin=origin, destination=destination, time_s=time_s)


def random_demand(network, count, seed=0, span_s=3600):
    """Requests between random drivable nodes, from 08:00."""
    rng, nodes = np.random.default_rng(seed), network.nodes_of(network.drivable)
    times = np.sort(8 * 3600 + rng.integers(0, span_s, count))
    return demand_of([(*rng.choice(nodes, 2, replace=False), time) for time in times])


def city_of(network, demand, kept=None, **tables):
    """A city under the default rules, changed by tables such as `limits={"max_walk_min": 5}`."""
    default = Rules()
    rules = Rules(**{name: type(getattr(default, name))(**keys) for name, keys in tables.items()})
    return City.of(network, network.drivable if kept is None else kept, demand, rules)
