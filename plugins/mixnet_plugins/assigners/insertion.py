"""Greedy insertion: one request at a time, each where it adds the least cost."""

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array, int64, kernel, leaf_kernel
from mixnet_plugins.assigners.caps import Caps
from mixnet_plugins.assigners.moves import extend
from mixnet_plugins.assigners.requests import BatchTables, rider_of
from mixnet_plugins.assigners.routes import CALL, Plans, route_of
from mixnet_plugins.assigners.scratch import new_scratch
from mixnet_plugins.assigners.screening import Screen, try_all, try_vehicles
from mixnet_plugins.assigners.steps import assignment_of, steps_of


@attrs.frozen(kw_only=True)
class Insertion(Caps, mixnet.Assigner):
    """Insert one request at a time into the route where it adds the least cost."""

    name = "insertion"

    def assign(self, batch: mixnet.Batch) -> mixnet.Assignment:
        """Return the plans after inserting the requests in their order."""
        tables = self._tables(batch)
        tries = try_all(tables, np.arange(batch.active_count), self._screen)
        return assignment_of(insert_in_turn(tables, tries, self._screen))


@kernel
def insert_in_turn(tables: BatchTables, tries: Array, screen: Screen) -> Array:
    """Return the STEP records of the routes that change. The plans stay as they are.

    `tries` says how the requests fit into them, so only changed routes are tried again. All
    are, before a vehicle is activated.
    """
    pooling, plans, requests = tables
    plans, count, taken = _copied(plans, plans.calls.shape[1]), len(requests.in_range), 0
    is_changed, room = np.zeros(len(plans.size), np.int64), np.zeros(len(plans.size), np.int64)
    active_count = len(room) - count
    scratch = new_scratch(plans.calls.shape[1], requests.most_stops)
    for r in range(count):
        rider = rider_of(requests, r)
        best = own = active_count + r
        least = extend(pooling, route_of(plans, own), rider, int64(1), scratch)[0, -1].spent
        while taken < len(tries) and tries[taken].request == r:
            attempt, taken = tries[taken], taken + 1
            if attempt.added < least and not is_changed[attempt.vehicle]:
                least, best = attempt.added, attempt.vehicle
        offered = room[: _list_vehicles(is_changed, active_count if best == own else 0, room)]
        present = BatchTables(pooling, plans, requests)
        for attempt in try_vehicles(present, offered, screen, r, r + 1):
            if attempt.added < least:
                least, best = attempt.added, attempt.vehicle
        route = extend(pooling, route_of(plans, best), rider, int64(1), scratch)[0]
        if len(route) > plans.calls.shape[1]:
            plans = _copied(plans, 2 * len(route))
            scratch = new_scratch(2 * len(route), requests.most_stops)
        for place in range(len(route)):
            plans.calls[best, place] = route[place]
        plans.size[best], is_changed[best] = len(route), True
    return _steps(plans, room[: _list_vehicles(is_changed, int64(0), room)])


@kernel
def _steps(plans: Plans, vehicles: Array) -> Array:
    """Kept apart: beside a comprehension, numba drops writes to the arrays of a local tuple."""
    return steps_of([plans.calls[v, : plans.size[v]] for v in vehicles])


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
