"""The trips of a vehicle: groups of new requests, each with the cheapest route found for it."""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import Array, drive_s, kernel
from mixnet_plugins.assigners.moves import extend
from mixnet_plugins.assigners.requests import Requests, Rider, rider_of
from mixnet_plugins.assigners.routes import CALL, Plans, Service, route_of


class Offers(NamedTuple):
    """Vehicle `v` is offered `request[start[v] : start[v + 1]]`, the most promising first."""

    start: Array
    request: Array

    @staticmethod
    def of(tries: Array, vehicle_count: int, max_vehicles: int) -> "Offers":
        """Offer each request to the vehicles that it fits into at the least cost.

        Where those are too few, the next most promising fill up: reordering may yet make room.
        """
        order = np.lexsort((tries["added"], tries["request"]))
        request, vehicle = tries["request"][order].astype(np.int64), tries["vehicle"][order]
        rank = np.arange(len(request)) - np.searchsorted(request, request)
        kept = np.flatnonzero(rank < max_vehicles)
        kept = kept[np.lexsort((rank[kept], vehicle[kept]))]
        return Offers(np.searchsorted(vehicle[kept], np.arange(vehicle_count + 1)), request[kept])


class Growth(NamedTuple):
    """A vehicle has at most `max_groups` groups of several, each with at most `max_routes`."""

    max_groups: int
    max_routes: int


@kernel
def make_trips(
    service: Service,
    plans: Plans,
    requests: Requests,
    offers: Offers,
    vehicles: Array,
    growth: Growth,
) -> Array:
    """Return the route of each trip of `vehicles`, laid end to end.

    A group is tried once it is known to fit without its newest request, and without the one before.
    Every trip of a potential vehicle includes the request that it stands by for.
    """
    trips = [route_of(plans, vehicles[0])[0] for _ in range(0)]
    for v in vehicles:
        root, owner = route_of(plans, v), v - len(plans.size) + len(requests.in_range)
        if owner >= 0:
            root = extend(service, root, rider_of(requests, owner), growth.max_routes)
            trips.append(root[0])
        else:
            root = _reorder(service, root, growth.max_routes)
        groups, parents, fits, room = [root], [0], [True], growth.max_groups
        for r in offers.request[offers.start[v] : offers.start[v + 1]]:
            if r == owner:
                continue
            rider = rider_of(requests, r)
            for group in range(len(groups)):
                fits[group] = group == 0 or (room > 0 and fits[parents[group]])
                if not fits[group]:
                    continue
                routes = extend(service, groups[group], rider, growth.max_routes)
                fits[group] = len(routes) > 0
                if fits[group]:
                    groups.append(routes)
                    parents.append(group)
                    fits.append(True)
                    trips.append(routes[0])
                    room -= group > 0
    return _end_to_end(trips)


@kernel
def _reorder(service: Service, present: Array, width: int) -> Array:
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
                pick_ups, drop_offs = route[first : min(first + 1, place)], route[place : place + 1]
                direct_s = np.empty(1)
                direct_s[0] = drive_s(service.times, route[first].node, route[place].node)
                routes = extend(
                    service, routes, Rider(pick_ups, drop_offs, direct_s, np.zeros(2)), width
                )
    for order in range(len(routes)):
        same = True
        for place in range(1, len(route)):
            same &= routes[order, place].rider == route[place].rider
        if same:
            return routes
    if not len(routes):
        return present
    for place in range(len(route)):
        routes[-1, place] = route[place]
    return routes


@kernel
def _end_to_end(routes: list[Array]) -> Array:
    size = 0
    for route in routes:
        size += len(route)
    calls, size = np.empty(size, CALL), 0
    for route in routes:
        for call in route:
            calls[size] = call
            size += 1
    return calls
