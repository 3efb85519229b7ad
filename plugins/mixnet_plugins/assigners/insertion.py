"""Greedy insertion: one request at a time, each where it adds the least cost."""

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array, kernel, leaf_kernel
from mixnet_plugins.assigners.caps import Caps, cap
from mixnet_plugins.assigners.moves import extend
from mixnet_plugins.assigners.requests import Requests, stops_of
from mixnet_plugins.assigners.routes import CALL, Plans, Service, assignment_of, route_of
from mixnet_plugins.assigners.screening import Screen, try_all, try_vehicles


@attrs.frozen(kw_only=True)
class Insertion(Caps, mixnet.Assigner):
    """Insert one request at a time into the route where it adds the least cost."""

    name = "insertion"

    def assign(self, batch: mixnet.Batch) -> mixnet.Assignment:
        """Return the plans after inserting the requests in their order."""
        service = Service.of(batch)
        requests = Requests.of(batch, service, cap(self.max_meeting_points))
        plans = Plans.of(batch, service)
        tries = try_all(service, plans, requests, np.arange(batch.active_count), self._screen)
        return assignment_of(insert_in_turn(service, plans, requests, tries, self._screen))


def insert_in_turn(
    service: Service, plans: Plans, requests: Requests, tries: Array, screen: Screen
) -> Array:
    """Return the routes that change, laid end to end. `plans` stays as it is.

    `tries` says how the requests fit into `plans`, so only changed routes are tried again.
    """
    room = Plans(plans.calls.view(np.uint8).copy().view(CALL), plans.size.copy())
    changed, done = np.zeros(len(plans.size), np.bool_), 0
    count = len(requests.in_range)
    while (done := _insert(service, room, requests, tries, changed, done, screen)) < count:
        room = Plans(np.concatenate([room.calls, room.calls], axis=1), room.size)
    return room.calls[changed[:, None] & (np.arange(room.calls.shape[1]) < room.size[:, None])]


@kernel
def _insert(
    service: Service,
    plans: Plans,
    requests: Requests,
    tries: Array,
    changed: Array,
    first: int,
    screen: Screen,
) -> int:
    """Insert the requests from `first` on. Return the first for which `plans` is too narrow."""
    count, one = len(requests.in_range), np.int64(1)
    active_count, offered = len(changed) - count, np.empty(len(changed), np.int64)
    start = stop = 0
    for r in range(count):
        start = stop
        while stop < len(tries) and tries[stop].request == r:
            stop += 1
        if r < first:
            continue
        pick_ups, drop_offs = stops_of(requests, r)
        own = active_count + r
        alone = extend(service, route_of(plans, own), pick_ups, drop_offs, one)[0, -1].spent
        least, best = _cheapest(tries[start:stop], changed, False, (alone, own))
        size = 0
        for v in range(len(changed)):
            if changed[v] or (best == own and v < active_count):
                offered[size] = v
                size += 1
        again = try_vehicles(service, plans, requests, (r, r + 1), offered[:size], screen)
        least, best = _cheapest(again, changed, True, (least, best))
        if plans.size[best] + 2 > plans.calls.shape[1]:
            return r
        route = extend(service, route_of(plans, best), pick_ups, drop_offs, one)[0]
        for place in range(len(route)):
            plans.calls[best, place] = route[place]
        plans.size[best], changed[best] = len(route), True
    return count


@leaf_kernel
def _cheapest(
    tries: Array, changed: Array, are_fresh: bool, best: tuple[float, int]
) -> tuple[float, int]:
    """Return the least added cost with its vehicle. Older tries hold for unchanged routes alone."""
    for attempt in tries:
        if attempt.added < best[0] and (are_fresh or not changed[attempt.vehicle]):
            best = attempt.added, np.int64(attempt.vehicle)
    return best
