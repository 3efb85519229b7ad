"""Generated instances of the classic benchmark, and a plain twin of its scorer."""

import heapq
import math
from itertools import pairwise

import numpy as np

from mixnet.classic import Instance

LIMITS = {"routes": 4, "min_nodes": 2, "max_nodes": 6}
"""Fit for `grid(4, 3)`."""

STANDARD = "mandl", "mumford0", "mumford1", "mumford2", "mumford3"


def grid(columns, rows, *, seed=0, minutes=lambda rng, shape: rng.integers(1, 9, shape)):
    """Links between neighbours, each as long both ways."""
    rng, count = np.random.default_rng(seed), columns * rows
    places = np.array([divmod(node, rows) for node in range(count)])
    is_link = np.abs(places[:, None] - places).sum(axis=2) == 1
    times = np.triu(minutes(rng, (count, count)))
    trips = rng.integers(0, 20, (count, count)) * (1 - np.eye(count))
    return Instance(link_min=np.where(is_link, times + times.T, np.inf), trips=trips, places=places)


def write_instance(folder, instance):
    folder.mkdir()
    ids = instance.ids
    tables = {
        "nodes": ["id,lat,lon,terminal"]
        + [f"{name},{y},{x},1" for name, (x, y) in zip(ids, instance.layout, strict=True)],
        "links": ["from,to,travel_time"]
        + [
            f"{ids[a]},{ids[b]},{instance.link_min[a, b]:g}"
            for a, b in np.argwhere(instance.is_link)
        ],
        "demand": ["from,to,demand"]
        + [f"{ids[a]},{ids[b]},{instance.trips[a, b]:g}" for a, b in np.argwhere(instance.trips)],
    }
    for kind, lines in tables.items():
        (folder / f"town_{kind}.txt").write_text("\n".join(lines) + "\n")
    return folder


def plain_score(instance, routes):
    """Dijkstra's algorithm on time and then rides. Returns Cp, Co and the four shares."""
    rides = [[] for _ in range(instance.node_count)]
    for way in [*routes, *(route[::-1] for route in routes)]:
        for first, origin in enumerate(way):
            minutes = 0
            for step in pairwise(way[first:]):
                minutes += instance.link_min[step]
                rides[origin].append((step[1], minutes))
    total, shares = 0, [0] * 4
    for origin, trips in enumerate(instance.trips / instance.trips.sum()):
        reached, queue = set(), [(-5, -1, origin)]
        while queue:
            minutes, transfers, node = heapq.heappop(queue)
            if node not in reached:
                reached.add(node)
                total += trips[node] * minutes
                shares[min(transfers, 3)] += trips[node]
                for end, ride in rides[node]:
                    heapq.heappush(queue, (round(minutes + 5 + ride, 9), transfers + 1, end))
        if len(reached) < instance.node_count:
            total = math.inf
    return total, sum(instance.link_min[step] for r in routes for step in pairwise(r)), *shares


def is_feasible(instance, found, *, routes, min_nodes, max_nodes):
    return (
        len(found) == routes
        and all(min_nodes <= len(set(route)) == len(route) <= max_nodes for route in found)
        and max(plain_score(instance, found)[:2]) < math.inf
    )


def repaired(problem, routes):
    return [line.nodes.tolist() for line in problem.repair(routes)]
