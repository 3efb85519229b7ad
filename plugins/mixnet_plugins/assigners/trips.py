"""The trips of a vehicle: groups of new requests, each with the cheapest route found for it."""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import Array, kernel
from mixnet_plugins.assigners.moves import extend
from mixnet_plugins.assigners.notes import Notes, notepad
from mixnet_plugins.assigners.requests import Requests, earlier_rider, rider_of
from mixnet_plugins.assigners.routes import CALL, Plans, Service, route_of
from mixnet_plugins.assigners.screening import TRY
from mixnet_plugins.assigners.steps import steps_of


class Offers(NamedTuple):
    """Vehicle `v` is offered `request[start[v] : start[v + 1]]`, the most promising first."""

    start: Array
    request: Array


@kernel
def offers_of(tries: Array, request_count: int, vehicle_count: int, max_vehicles: int) -> Offers:
    """Offer each request to the vehicles that it fits into at the least cost.

    Where those are too few, the next most promising fill up: reordering may yet make room.
    """
    most = min(max_vehicles, vehicle_count)
    ranked, sizes = np.empty((request_count, most + 1), TRY), np.zeros(request_count, np.int64)
    for attempt in tries:
        own, place = ranked[attempt.request], sizes[attempt.request]
        while place and own[place - 1].added > attempt.added:
            own[place] = own[place - 1]
            place -= 1
        own[place], sizes[attempt.request] = attempt, min(sizes[attempt.request] + 1, most)
    start = np.zeros(vehicle_count + 1, np.int64)
    for r, size in enumerate(sizes):
        for attempt in ranked[r, :size]:
            start[attempt.vehicle] += 1
    for v in range(vehicle_count):
        start[v + 1] += start[v]
    request = np.zeros(start[-1], np.int64)
    for place in range(most - 1, -1, -1):  # each vehicle's offers are filled in from behind
        for r in range(request_count - 1, -1, -1):
            if place < sizes[r]:
                start[ranked[r, place].vehicle] -= 1
                request[start[ranked[r, place].vehicle]] = r
    return Offers(start, request)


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
    """Return the STEP records of each trip of `vehicles`.

    A group is tried once it is known to fit without its newest request, and without the one before.
    Every trip of a potential vehicle includes the request that it stands by for.
    """
    trips = [route_of(plans, vehicles[0])[0] for _ in range(0)]
    largest_group = min(len(requests.in_range), growth.max_groups + 2)
    notes = notepad(plans.calls.shape[1] + 2 * largest_group, requests.most_stops)
    for v in vehicles:
        root, owner = route_of(plans, v), v - len(plans.size) + len(requests.in_range)
        if owner >= 0:
            root = extend(service, root, rider_of(requests, owner), growth.max_routes, notes)
            trips.append(root[0])
        else:
            root = _reorder(service, root, growth.max_routes, notes)
        groups, parents, fits, room = [root], [0], [True], growth.max_groups
        for r in offers.request[offers.start[v] : offers.start[v + 1]]:
            if r == owner:
                continue
            rider = rider_of(requests, r)
            for group in range(len(groups)):
                fits[group] = group == 0 or (room > 0 and fits[parents[group]])
                if not fits[group]:
                    continue
                routes = extend(service, groups[group], rider, growth.max_routes, notes)
                fits[group] = len(routes) > 0
                if fits[group]:
                    groups.append(routes)
                    parents.append(group)
                    fits.append(True)
                    trips.append(routes[0])
                    room -= group > 0
    return steps_of(trips)


@kernel
def _reorder(service: Service, present: Array, width: int, notes: Notes) -> Array:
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
                routes = extend(
                    service, routes, earlier_rider(service, route, first, place), width, notes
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
