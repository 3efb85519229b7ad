"""Which requests each vehicle forms its groups from."""

import numpy as np

from mixnet.kernels import Array, in_parallel
from mixnet_plugins.assigners.requests import Requests
from mixnet_plugins.assigners.routes import Plans, Service
from mixnet_plugins.assigners.screening import Screen, try_vehicles
from mixnet_plugins.assigners.trips import Offers


def make_offers(
    service: Service, plans: Plans, requests: Requests, in_use: Array, screen: Screen
) -> Offers:
    """Offer each request to the vehicles of `in_use` that it fits into at the least cost.

    Where those are too few, the next most promising fill up: reordering may yet make room.
    """
    count, first_potential = len(requests.in_range), len(plans.size) - len(requests.in_range)

    def work(start: int, stop: int) -> list[tuple[Array, Array]]:
        return [
            try_vehicles(service, plans, requests, r, in_use, screen) for r in range(start, stop)
        ]

    tried = [pair for part in in_parallel(work, count, chunk=16) for pair in part]
    vehicle, added = (np.concatenate(column) for column in zip(*tried, strict=True))
    request = np.repeat(np.arange(count), [len(vehicles) for vehicles, _ in tried])
    vehicle = vehicle[np.lexsort((added, request))]
    rank = np.arange(len(request)) - np.searchsorted(request, request)
    kept = np.flatnonzero((rank < screen.max_vehicles) & (vehicle != first_potential + request))
    kept = kept[np.lexsort((rank[kept], vehicle[kept]))]
    return Offers(np.searchsorted(vehicle[kept], np.arange(len(plans.size) + 1)), request[kept])
