"""The trips of a vehicle: groups of new requests, each with the cheapest route found for it."""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import Array, kernel
from mixnet_plugins.assigners.moves import extend
from mixnet_plugins.assigners.offers import Offers
from mixnet_plugins.assigners.requests import BatchTables, earlier_rider, rider_of
from mixnet_plugins.assigners.routes import CALL, Pooling, route_of
from mixnet_plugins.assigners.scratch import Scratch, new_scratch
from mixnet_plugins.assigners.steps import steps_of


class Growth(NamedTuple):
    """A vehicle has at most `max_groups` groups of several, each with at most `max_routes`."""

    max_groups: int
    max_routes: int


@kernel
def make_trips(tables: BatchTables, offers: Offers, growth: Growth, vehicles: Array) -> Array:
    """Return the STEP records of each trip of these vehicles.

    Every trip of a potential vehicle includes the request that it stands by for.
    """
    pooling, plans, requests = tables
    largest_group = min(len(requests.in_range), growth.max_groups + 2)
    scratch = new_scratch(plans.calls.shape[1] + 2 * largest_group, requests.most_stops)
    trips = [plans.calls[v] for v in vehicles[:0]]  # empty, but numba learns what it holds
    for v in vehicles:
        root, owner = route_of(plans, v), v - len(plans.size) + len(requests.in_range)
        if owner >= 0:
            root = extend(pooling, root, rider_of(requests, owner), growth.max_routes, scratch)
        else:
            root = _reorder(pooling, root, growth.max_routes, scratch)
        offered = offers.request[offers.start[v] : offers.start[v + 1]]
        groups = _grow(tables, root, offered, owner, growth, scratch)
        for group in range(0 if owner >= 0 else 1, len(groups)):
            trips.append(groups[group][0])
    return steps_of(trips)


@kernel
def _grow(
    tables: BatchTables, root: Array, offered: Array, owner: int, growth: Growth, scratch: Scratch
) -> list[Array]:
    """Return `root`, and the routes of each group of requests that can be added to it.

    A group is tried once it is known to fit without its newest request, and without the one before.
    """
    groups, parents, fits, room = [root], [0], [True], growth.max_groups
    for r in offered:
        if r == owner:
            continue
        rider = rider_of(tables.requests, r)
        for group in range(len(groups)):
            fits[group] = group == 0 or (room > 0 and fits[parents[group]])
            if not fits[group]:
                continue
            routes = extend(tables.pooling, groups[group], rider, growth.max_routes, scratch)
            fits[group] = len(routes) > 0
            if fits[group]:
                groups.append(routes)
                parents.append(group)
                fits.append(True)
                room -= group > 0
    return groups


@kernel
def _reorder(pooling: Pooling, present: Array, width: int, scratch: Scratch) -> Array:
    """Return the cheapest orders of a route's stops, found by inserting its riders anew.

    The present order is always among them, so that reordering loses nothing.
    """
    route = present[0]
    if len(route) < 3 or width == 1:
        return present
    routes = np.empty((1, 1), CALL)
    routes[0, 0] = route[0]
    routes[0, 0].load = 0
    for on_board in (True, False):
        for place in range(1, len(route)):
            first = 1
            while route[first].rider != route[place].rider:
                first += 1
            if route[place].change < 0 and (first == place) == on_board:
                rider = earlier_rider(pooling, route, first, place)
                routes = extend(pooling, routes, rider, width, scratch)
    for order in routes:
        if np.array_equal(order["rider"], route["rider"]):
            return routes
    if not len(routes):
        return present
    for place in range(len(route)):
        routes[-1, place] = route[place]
    return routes
