"""Which vehicles suit a request, found without trying them all."""

from functools import partial
from typing import NamedTuple

import numpy as np

from mixnet.kernels import Array, kernel, pop
from mixnet_plugins.assigners.moves import MOVE, find_moves
from mixnet_plugins.assigners.notes import notepad
from mixnet_plugins.assigners.ranking import HOPELESS_S, Ranking, rank
from mixnet_plugins.assigners.requests import Requests, rider_of
from mixnet_plugins.assigners.routes import Plans, Service
from mixnet_plugins.assigners.turns import NONE_LEFT, Turns, end_to_end, merged, on_threads, take

TRY = np.dtype([("request", np.int32), ("vehicle", np.int32), ("added", np.float64)])
"""What a request adds to the cost of a vehicle's route: infinite where it does not fit."""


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
    count = len(requests.in_range)
    work = partial(
        _try_in_turns, service, plans, requests, offered, screen, Turns.of(np.arange(count))
    )
    return merged(on_threads(work, count), "request")


@kernel
def _try_in_turns(
    service: Service, plans: Plans, requests: Requests, offered: Array, screen: Screen, turns: Turns
) -> Array:
    parts = [np.empty(0, TRY)]
    r = take(turns)
    while r != NONE_LEFT:
        parts.append(try_vehicles(service, plans, requests, r, offered, screen))
        r = take(turns)
    return end_to_end(parts)


@kernel
def try_vehicles(
    service: Service, plans: Plans, requests: Requests, r: int, offered: Array, screen: Screen
) -> Array:
    """Insert a request into the vehicles' routes, the most promising first.

    The search goes on until one fits, since the alternative is to pay for another vehicle.
    """
    queue, vehicles = np.empty(len(offered) + 2, np.int64), np.empty(len(offered) + 1, np.int64)
    best, most_calls = np.empty(1, MOVE), len(offered) * plans.calls.shape[1]
    nodes, owners = np.empty(most_calls, np.int64), np.empty(most_calls, np.int64)
    ranking = Ranking(queue, vehicles, nodes, owners, np.empty((4, most_calls)))
    rank(service, plans, requests, r, offered, screen.lists_misfits, ranking)
    rider, notes = rider_of(requests, r), notepad(plans.calls.shape[1], requests.most_stops)
    tries, size, fitting = np.empty(queue[0], TRY), 0, 0
    while queue[0] and fitting < screen.max_vehicles and (size < screen.max_tries or not fitting):
        guess_s, v = pop(queue)
        tries[size].request, tries[size].vehicle, tries[size].added = r, v, np.inf
        if guess_s < HOPELESS_S:
            route = plans.calls[v, : plans.size[v]]
            if find_moves(service, route, 0, rider, notes, best, 0):
                tries[size].added = best[0].cost - route[-1].spent
                fitting += 1
        size += 1
    return tries[:size]
