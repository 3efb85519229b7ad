"""Which requests each vehicle forms its groups from."""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import Array, kernel
from mixnet_plugins.assigners.screening import TRY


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


@kernel
def offered_alike(one: Offers, other: Offers, vehicles: Array) -> Array:
    """Return, per vehicle, whether it is among `vehicles` and has the same offers in both."""
    is_alike = np.zeros(len(one.start) - 1, np.bool_)
    for v in vehicles:
        these = one.request[one.start[v] : one.start[v + 1]]
        those = other.request[other.start[v] : other.start[v + 1]]
        is_alike[v] = np.array_equal(these, those)
    return is_alike
