"""Which vehicles suit a request, found without trying them all."""

from functools import partial
from typing import NamedTuple

import numpy as np

from mixnet.kernels import Array, in_parallel, int64, kernel, pop
from mixnet_plugins.assigners.chunks import chunk_size, joined
from mixnet_plugins.assigners.moves import MOVE, find_moves
from mixnet_plugins.assigners.ranking import HOPELESS_S, Ranking, rank
from mixnet_plugins.assigners.requests import BatchTables, rider_of
from mixnet_plugins.assigners.scratch import new_scratch

TRY = np.dtype([("request", np.int32), ("vehicle", np.int32), ("added", np.float64)])
"""What a request adds to the cost of a vehicle's route: infinite where it does not fit."""


class Screen(NamedTuple):
    """Stop at `max_vehicles` that fit, or after `max_tries` if at least one does.

    With `lists_misfits`, those that cannot fit are ranked too, since reordering may make room.
    """

    max_vehicles: int
    max_tries: int
    lists_misfits: bool = False


def try_all(tables: BatchTables, offered: Array, screen: Screen) -> Array:
    """Return the TRY records of every request with the `offered` vehicles, request by request."""
    count = len(tables.requests.in_range)
    work = partial(try_vehicles, tables, offered, screen)
    return joined(in_parallel(work, count, chunk_size(count)))


@kernel
def try_vehicles(
    tables: BatchTables, offered: Array, screen: Screen, start: int, stop: int
) -> Array:
    """Insert each request of a chunk into the vehicles' routes, the most promising first.

    The search goes on until one fits, since the alternative is to pay for another vehicle.
    """
    pooling, plans, requests = tables
    queue, vehicles = np.empty(len(offered) + 2, np.int64), np.empty(len(offered) + 1, np.int64)
    best, most_calls = np.empty(1, MOVE), len(offered) * plans.calls.shape[1]
    nodes, owners = np.empty(most_calls, np.int64), np.empty(most_calls, np.int64)
    ranking = Ranking(queue, vehicles, nodes, owners, np.empty((4, most_calls)))
    scratch = new_scratch(plans.calls.shape[1], requests.most_stops)
    tries, size = np.empty((stop - start) * len(offered), TRY), 0
    for r in range(start, stop):
        rank(tables, r, offered, screen.lists_misfits, ranking)
        rider, fitting, enough = rider_of(requests, r), 0, size + screen.max_tries
        while queue[0] and fitting < screen.max_vehicles and (size < enough or not fitting):
            guess_s, v = pop(queue)
            tries[size].request, tries[size].vehicle, tries[size].added = r, v, np.inf
            if guess_s < HOPELESS_S:
                route = plans.calls[v, : plans.size[v]]
                if find_moves(pooling, route, int64(0), rider, scratch, best, int64(0)):
                    tries[size].added = best[0].cost - route[-1].spent
                    fitting += 1
            size += 1
    return tries[:size]
