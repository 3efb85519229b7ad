"""Greedy insertion: one request at a time, each where it adds the least cost."""

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array, int64, kernel, leaf_kernel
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
    is_changed, room = np.zeros(len(plans.size), np.int64), np.zeros(len(plans.size), np.int64)
    changed, change_count = np.zeros(count, np.int64), int64(0)
    active_count, notes = len(room) - count, notepad(plans.calls.shape[1], requests.most_stops)
    for r in range(count):
        rider = rider_of(requests, r)
        best = own = active_count + r
        least = extend(service, route_of(plans, own), rider, int64(1), notes)[0, -1].spent
        while taken < len(tries) and tries[taken].request == r:
            attempt, taken = tries[taken], taken + 1
            if attempt.added < least and not is_changed[attempt.vehicle]:
                least, best = attempt.added, attempt.vehicle
        offered = changed[:change_count]
        if best == own:
            offered = room[: _list_vehicles(is_changed, active_count, room)]
        for attempt in try_vehicles(service, plans, requests, offered, screen, r, r + 1):
            if attempt.added < least:
                least, best = attempt.added, attempt.vehicle
        route = extend(service, route_of(plans, best), rider, int64(1), notes)[0]
        if len(route) > plans.calls.shape[1]:
            plans = _copied(plans, 2 * len(route))
            notes = notepad(2 * len(route), requests.most_stops)
        for place in range(len(route)):
            plans.calls[best, place] = route[place]
        if not is_changed[best]:
            _add_in_order(changed, change_count, best)
            change_count += 1
        plans.size[best], is_changed[best] = len(route), True
    return steps_of([plans.calls[v, : plans.size[v]] for v in changed[:change_count]])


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
def _list_vehicles(is_changed: Array, all_below: int, vehicles: Array) -> int:
    """List the changed vehicles and the first `all_below`, and return how many they are."""
    size = 0
    for v in range(len(is_changed)):
        if is_changed[v] or v < all_below:
            vehicles[size] = v
            size += 1
    return size


@leaf_kernel
def _add_in_order(vehicles: Array, size: int, new: int) -> None:
    """Add a vehicle to the first `size`, which are sorted."""
    while size and vehicles[size - 1] > new:
        vehicles[size] = vehicles[size - 1]
        size -= 1
    vehicles[size] = new
