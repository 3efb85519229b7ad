"""Where buses stop: one rule for the lines of every designer.

Both termini are stops. The other nodes are taken in order of the trips that start or end there,
and each becomes a stop unless that would put two too close together. The order is the same for all
lines, so lines on one street tend to share their stops, and so do a line's two directions.
"""

import attrs
import numpy as np

from mixnet.compiled import kernel
from mixnet.model.arrays import Array
from mixnet.model.lines import Route
from mixnet.routing.city import City

TOLERANCE_M = 1e-3
"""What a distance may fall short by, so that blocks of exactly the spacing count as far enough."""


def with_spaced_stops(route: Route, city: City) -> Route:
    """Return the route, open at no more positions than `buses.min_stop_spacing_m` allows."""
    spacing_m = city.rules.buses.min_stop_spacing_m
    if not spacing_m:
        return route
    along_m = distances_m(city.network.xy_m[route.nodes])
    is_open = route.is_open.copy()
    for direction in np.unique(route.direction):
        between_termini = np.flatnonzero(route.direction == direction)[1:-1]
        candidates = between_termini[route.is_open[between_termini]]
        nodes = route.nodes[candidates]
        busiest_first = np.lexsort((nodes, -city.trip_ends[nodes]))
        is_open[candidates] = _spread(along_m[candidates], busiest_first, spacing_m - TOLERANCE_M)
    return attrs.evolve(route, is_open=is_open)


def distances_m(points_m: Array) -> Array:
    """Return how far along a path each of its points is, in straight lines from one to the next."""
    return np.append(0, np.hypot(*np.diff(points_m, axis=0).T).cumsum())


@kernel
def _spread(along_m: Array, order: Array, spacing_m: float) -> Array:
    """Take the places in `order`, and let each one that is taken rule out those near it."""
    is_taken = np.ones(len(along_m), np.bool_)
    for place in order:
        if is_taken[place]:
            for step in (-1, 1):
                near = place + step
                while 0 <= near < len(along_m) and abs(along_m[near] - along_m[place]) < spacing_m:
                    is_taken[near] = False
                    near += step
    return is_taken
