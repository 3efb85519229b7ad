"""Greedy insertion: one request at a time, each where it adds the least cost."""

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array, kernel, leaf_kernel
from mixnet_plugins.assigners.caps import Caps
from mixnet_plugins.assigners.moves import extend
from mixnet_plugins.assigners.requests import Requests, rider_of
from mixnet_plugins.assigners.routes import CALL, Plans, Service, assignment_of, route_of
from mixnet_plugins.assigners.screening import Screen, try_all, try_vehicles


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


def insert_in_turn(
    service: Service, plans: Plans, requests: Requests, tries: Array, screen: Screen
) -> Array:
    """Return the routes that change, laid end to end. `plans` stays as it is.

    `tries` says how the requests fit into `plans`, so only changed routes are tried again. All
    are, before a vehicle is activated.
    """
    room = Plans(plans.calls.view(np.uint8).copy().view(CALL), plans.size.copy())
    changed, done = np.zeros(len(plans.size), np.bool_), 0
    count = len(requests.in_range)
    by_request = tries, np.searchsorted(tries["request"], np.arange(count + 1))
    while (done := _insert(service, room, requests, by_request, changed, done, screen)) < count:
        room = Plans(np.concatenate([room.calls, room.calls], axis=1), room.size)
    is_kept = changed[:, None] & (np.arange(room.calls.shape[1]) < room.size[:, None])
    return room.calls.take(np.flatnonzero(is_kept))


@kernel
def _insert(
    service: Service,
    plans: Plans,
    requests: Requests,
    by_request: tuple[Array, Array],
    changed: Array,
    first: int,
    screen: Screen,
) -> int:
    """Insert the requests from `first` on. Return the first for which `plans` is too narrow."""
    (tries, start), count = by_request, len(requests.in_range)
    active_count, offered = len(changed) - count, np.empty(len(changed), np.int64)
    one = np.int64(1).item()  # a literal would make numba compile `extend` once more
    for r in range(first, count):
        rider = rider_of(requests, r)
        best = own = active_count + r
        least = extend(service, route_of(plans, own), rider, one)[0, -1].spent
        for attempt in tries[start[r] : start[r + 1]]:
            if attempt.added < least and not changed[attempt.vehicle]:
                least, best = attempt.added, attempt.vehicle
        size = _list_vehicles(changed, active_count if best == own else 0, offered)
        for attempt in try_vehicles(service, plans, requests, (r, r + 1), offered[:size], screen):
            if attempt.added < least:
                least, best = attempt.added, attempt.vehicle
        if plans.size[best] + 2 > plans.calls.shape[1]:
            return r
        route = extend(service, route_of(plans, best), rider, one)[0]
        for place in range(len(route)):
            plans.calls[best, place] = route[place]
        plans.size[best], changed[best] = len(route), True
    return count


@leaf_kernel
def _list_vehicles(changed: Array, all_below: int, vehicles: Array) -> int:
    """List the changed vehicles and the first `all_below`, and return how many they are."""
    size = 0
    for v in range(len(changed)):
        if changed[v] or v < all_below:
            vehicles[size] = v
            size += 1
    return size
