"""Which vehicles suit a request, found without trying them all."""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import Array, in_parallel, kernel, pop
from mixnet_plugins.assigners.moves import MOVE, find_moves
from mixnet_plugins.assigners.notes import notepad
from mixnet_plugins.assigners.ranking import HOPELESS_S, Ranking, rank
from mixnet_plugins.assigners.requests import Requests, rider_of
from mixnet_plugins.assigners.routes import Plans, Service
from mixnet_plugins.assigners.steps import joined

TRY = np.dtype([("request", np.int32), ("vehicle", np.int32), ("added", np.float64)])
"""What a request adds to the cost of a vehicle's route: infinite where it does not fit."""

_PAIRS_PER_CHUNK, _LEAST_CHUNK = 1000, 4
"""So many pairs of a request and a vehicle, and so many requests, are worth another thread."""


class Screen(NamedTuple):
    """Stop at `max_vehicles` that fit, or after `max_tries` if at least one does.

    With `lists_misfits`, those that cannot fit are ranked too, since reordering may make room.
    """

    max_vehicles: int
    max_tries: int
    lists_misfits: bool = False


def try_all(
    service: Service, plans: Plans, requests: Requests, offered: Array, screen: Screen
) -> Array:
    """Return the TRY records of every request with the `offered` vehicles, request by request."""
    chunk = max(_PAIRS_PER_CHUNK // (len(offered) + 1), _LEAST_CHUNK)

    def work(start: int, stop: int) -> Array:
        return try_vehicles(service, plans, requests, (start, stop), offered, screen)

    return joined(in_parallel(work, len(requests.in_range), chunk))


@kernel
def try_vehicles(
    service: Service,
    plans: Plans,
    requests: Requests,
    span: tuple[int, int],
    offered: Array,
    screen: Screen,
) -> Array:
    """Insert each request of a range into the vehicles' routes, the most promising first.

    The search goes on until one fits, since the alternative is to pay for another vehicle.
    """
    tries, size = np.empty((span[1] - span[0]) * len(offered), TRY), 0
    queue, vehicles = np.empty(len(offered) + 2, np.int64), np.empty(len(offered) + 1, np.int64)
    best, most_calls = np.empty(1, MOVE), len(offered) * plans.calls.shape[1]
    nodes, owners = np.empty(most_calls, np.int64), np.empty(most_calls, np.int64)
    ranking = Ranking(queue, vehicles, nodes, owners, np.empty((4, most_calls)))
    notes = notepad(plans.calls.shape[1], requests.most_stops)
    for r in range(*span):
        rider = rider_of(requests, r)
        rank(service, plans, requests, r, offered, screen.lists_misfits, ranking)
        fitting, enough = 0, size + screen.max_tries
        while queue[0] and fitting < screen.max_vehicles and (size < enough or not fitting):
            guess_s, v = pop(queue)
            tries[size].request, tries[size].vehicle, tries[size].added = r, v, np.inf
            if guess_s < HOPELESS_S:
                route = plans.calls[v, : plans.size[v]]
                if find_moves(service, route, 0, rider, notes, best, 0):
                    tries[size].added = best[0].cost - route[-1].spent
                    fitting += 1
            size += 1
    return tries[:size]
