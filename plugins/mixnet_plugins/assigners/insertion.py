"""Greedy insertion: one request at a time, each where it adds the least cost."""

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array, kernel, leaf_kernel
from mixnet_plugins.assigners.caps import Caps
from mixnet_plugins.assigners.moves import extend
from mixnet_plugins.assigners.notes import notepad
from mixnet_plugins.assigners.requests import Requests, rider_of
from mixnet_plugins.assigners.routes import CALL, Plans, Service, route_of
from mixnet_plugins.assigners.screening import Screen, try_all, try_vehicles
from mixnet_plugins.assigners.steps import assignment_of, steps_of


@attrs.frozen(kw_only=True)
class Insertion(Caps, mixnet.Assigner):
    """Insert one request at a time into the route where it adds the least cost."""

    name = "insertion"

    def assign(self, batch: mixnet.Batch) -> mixnet.Assignment:
        """Return the plans after inserting the requests in their order."""
        service = Service.of(batch)
        requests = self._requests(batch, service)
        plans = Plans.of(batch, service)
        tries = try_all(service, plans, requests, np.arange(batch.active_count), self._screen)
        return assignment_of(insert_in_turn(service, plans, requests, tries, self._screen))


@kernel
def insert_in_turn(
    service: Service, plans: Plans, requests: Requests, tries: Array, screen: Screen
) -> Array:
    """Return the STEP records of the routes that change. `plans` stays as it is.

    `tries` says how the requests fit into `plans`, so only changed routes are tried again. All
    are, before a vehicle is activated.
    """
    plans, count, taken = _copied(plans, plans.calls.shape[1]), len(requests.in_range), 0
    changed, offered = np.zeros(len(plans.size), np.int64), np.zeros(len(plans.size), np.int64)
    active_count, notes = len(changed) - count, notepad(plans.calls.shape[1], requests.most_stops)
    for r in range(count):
        rider = rider_of(requests, r)
        best = own = active_count + r
        least = extend(service, route_of(plans, own), rider, 1, notes)[0, -1].spent
        while taken < len(tries) and tries[taken].request == r:
            attempt, taken = tries[taken], taken + 1
            if attempt.added < least and not changed[attempt.vehicle]:
                least, best = attempt.added, attempt.vehicle
        size = _list_vehicles(changed, active_count if best == own else 0, offered)
        for attempt in try_vehicles(service, plans, requests, r, offered[:size], screen):
            if attempt.added < least:
                least, best = attempt.added, attempt.vehicle
        route = extend(service, route_of(plans, best), rider, 1, notes)[0]
        if len(route) > plans.calls.shape[1]:
            plans = _copied(plans, 2 * len(route))
            notes = notepad(2 * len(route), requests.most_stops)
        for place in range(len(route)):
            plans.calls[best, place] = route[place]
        plans.size[best], changed[best] = len(route), True
    size = _list_vehicles(changed, 0, offered)
    return steps_of([plans.calls[v, : plans.size[v]] for v in offered[:size]])


@kernel
def _copied(plans: Plans, width: int) -> Plans:
    """Return the plans with room for `width` calls each."""
    copy = Plans(np.empty((len(plans.size), width), CALL), np.zeros(len(plans.size), np.int64))
    for v, size in enumerate(plans.size):
        copy.size[v] = size
        for place in range(size):
            copy.calls[v, place] = plans.calls[v, place]
    return copy


@leaf_kernel
def _list_vehicles(changed: Array, all_below: int, vehicles: Array) -> int:
    """List the changed vehicles and the first `all_below`, and return how many they are."""
    size = 0
    for v in range(len(changed)):
        if changed[v] or v < all_below:
            vehicles[size] = v
            size += 1
    return size
