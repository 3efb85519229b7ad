"""Find journeys with transfers for the riders who could gain by one."""

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array, TransitGraph
from mixnet_plugins.choosers.crowding import MarginalCosts, Occupancy
from mixnet_plugins.choosers.rechoice import Connections

_AT_STOPS_S = 400.0
"""About the least that the delays and seats of two rides cost, as time on board."""


def improved_connections(
    problem: mixnet.ChoiceProblem,
    search: mixnet.JourneySearch,
    known: Connections,
    buses: Occupancy,
    prices: MarginalCosts,
    paid: Array,
    most_rides: int,
) -> Connections:
    """Put in the journeys that cost less than riders have `paid`, on a period's mean bus."""
    board, alight = _mean_ride_costs(search.graph, buses, prices)
    found = search.alternatives(
        "transfers",
        prices=attrs.evolve(search.prices, wait_s=0.0, board=board, alight=alight),
        requests=paid > _least_cost(problem, search.graph, prices, buses.period),
        below=paid,
        max_transfers=most_rides - 1,
    )
    found = found.take(found.journeys[:, 1, 0] >= 0)
    journeys, cost, times = known.journeys.copy(), known.cost.copy(), found.times
    journeys[found.request] = found.journeys
    cost[found.request] = problem.rules.costs.riders(times.walk_s, transfers=times.transfers)
    return Connections(journeys, cost)


def _least_cost(
    problem: mixnet.ChoiceProblem, graph: TransitGraph, prices: MarginalCosts, period: Array
) -> Array:
    """Return about the least that two rides could cost: from the nearest stops, no detour."""
    near, nearest_s = graph.near, np.full(problem.network.node_count, np.inf)
    has_stop = near.stop > near.start
    nearest_s[has_stop] = np.minimum.reduceat(near.walk_s, near.start[has_stop])
    walk_s = nearest_s[problem.demand.origin] + nearest_s[problem.demand.destination]
    own = problem.rules.costs.riders(walk_s.clip(max=1e9), 0, problem.direct_s + _AT_STOPS_S, 1)
    return own + 2 * prices.boarding.min(axis=0)[period]


def _mean_ride_costs(graph: TransitGraph, buses: Occupancy, prices: MarginalCosts) -> Array:
    """Return what boarding and alighting add beyond the driving, on the mean bus of each period."""
    board, alight = costs = np.empty((2, buses.departures.shape[1], len(graph.node)))
    for (line, period), count in np.ndenumerate(buses.departures):
        own, first = slice(*graph.start[line : line + 2]), buses.first_cell[line, period]
        cells = slice(first, first + count * (own.stop - own.start))
        load, moves = buses.load[cells].reshape(count, -1), buses.moves[cells].reshape(count, -1)
        seat = prices.seat[line].take(load, mode="clip").mean(axis=0)
        suffered, on_board = prices.delay * moves.mean(axis=0), load.mean(axis=0)
        halting = (moves > 0).mean(axis=0)
        suffered += prices.halt_delay * halting
        reached = np.cumsum(suffered + seat) - seat - suffered / 2
        caused = prices.delay * (on_board + np.roll(on_board, 1)) / 2
        caused += (1 - halting) * (prices.halt[line, period] + prices.halt_delay * (on_board + 0.5))
        board[period, own] = prices.boarding[line, period] + caused - reached
        alight[period, own] = caused + reached
    return costs
