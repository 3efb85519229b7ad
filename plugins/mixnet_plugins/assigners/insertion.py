"""Greedy insertion: one request at a time, each where it adds the least cost."""

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array, kernel
from mixnet_plugins.assigners.caps import Caps, cap
from mixnet_plugins.assigners.moves import extend
from mixnet_plugins.assigners.requests import Requests, stops_of
from mixnet_plugins.assigners.routes import CALL, Plans, Service, assignment_of, route_of
from mixnet_plugins.assigners.screening import Screen, try_vehicles


@attrs.frozen(kw_only=True)
class Insertion(Caps, mixnet.Assigner):
    """Insert one request at a time into the route where it adds the least cost."""

    name = "insertion"

    def assign(self, batch: mixnet.Batch) -> mixnet.Assignment:
        """Return the plans after inserting the requests in their order."""
        service = Service.of(batch)
        requests = Requests.of(batch, service, cap(self.max_meeting_points))
        plans = Plans.of(batch, service)
        return assignment_of(insert_in_turn(service, plans, requests, self._screen))


def insert_in_turn(service: Service, plans: Plans, requests: Requests, screen: Screen) -> Array:
    """Return the routes that change, laid end to end. `plans` stays as it is."""
    room = Plans(plans.calls.view(np.uint8).copy().view(CALL), plans.size.copy())
    count, done = len(requests.in_range), 0
    in_service = np.arange(len(plans.size)) < len(plans.size) - count
    while (done := _insert(service, room, requests, done, in_service, screen)) < count:
        room = Plans(np.concatenate([room.calls, room.calls], axis=1), room.size)
    changed = np.flatnonzero(room.size > plans.size)
    return room.calls[changed][np.arange(room.calls.shape[1]) < room.size[changed, None]]


@kernel
def _insert(
    service: Service,
    plans: Plans,
    requests: Requests,
    first: int,
    in_service: Array,
    screen: Screen,
) -> int:
    """Insert the requests from `first` on. Return the first for which `plans` is too narrow."""
    count, one = len(requests.in_range), np.int64(1)
    for r in range(first, count):
        pick_ups, drop_offs = stops_of(requests, r)
        best = len(in_service) - count + r
        least = extend(service, route_of(plans, best), pick_ups, drop_offs, one)[0, -1].spent
        vehicles, added = try_vehicles(service, plans, requests, r, in_service, screen)
        for index in range(len(vehicles)):
            if added[index] < least:
                best, least = vehicles[index], added[index]
        if plans.size[best] + 2 > plans.calls.shape[1]:
            return r
        route = extend(service, route_of(plans, best), pick_ups, drop_offs, one)[0]
        for place in range(len(route)):
            plans.calls[best, place] = route[place]
        plans.size[best], in_service[best] = len(route), True
    return count
