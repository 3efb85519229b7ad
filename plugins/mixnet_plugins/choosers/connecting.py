"""Find journeys with transfers for the riders who could gain by one."""

import numpy as np

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.choosers.buses import Buses, Prices
from mixnet_plugins.choosers.journey_search import Fares, Stops, cheapest_journeys
from mixnet_plugins.choosers.layout import Places
from mixnet_plugins.choosers.rechoice import Connections

_AT_STOPS_S = 400.0
"""About the least that the delays and seats of two rides cost, as time on board."""


class Connector:
    """Searches journeys of at most `most_rides` rides."""

    def __init__(self, problem: mixnet.ChoiceProblem, places: Places, most_rides: int) -> None:
        self._problem, self._places, self._most_rides = problem, places, most_rides
        self._stops = Stops.of(problem, places)

    def improve(self, known: Connections, buses: Buses, prices: Prices, paid: Array) -> Connections:
        """Put in the journeys that cost less than riders have `paid`, on a period's mean bus."""
        limit = np.where(paid > self._least_cost(prices, buses.period), paid, 0.0)
        fares = _mean_fares(self._places, buses, prices)
        found, cost = cheapest_journeys(
            self._problem, self._places, self._stops, fares, buses.period, limit, self._most_rides
        )
        changes_bus = found[:, 1, 0] >= 0
        return Connections(
            np.where(changes_bus[:, None, None], found, known.journeys),
            np.where(changes_bus, cost, known.cost),
        )

    def _least_cost(self, prices: Prices, period: Array) -> Array:
        """Return about the least that two rides could cost: from the nearest stops, no detour."""
        problem, demand, stops = self._problem, self._problem.demand, self._stops
        walks = stops.least_walk_cost(demand.origin) + stops.least_walk_cost(demand.destination)
        changing = 2 * prices.boarding.min(axis=0)[period] + problem.rules.costs.riders(transfers=1)
        nearest = problem.roads.nearest
        must_walk = nearest[demand.origin] == nearest[demand.destination]
        riding = prices.drive * (problem.direct_s + _AT_STOPS_S)
        return np.where(must_walk, np.inf, walks + changing + riding)


def _mean_fares(places: Places, buses: Buses, prices: Prices) -> Fares:
    """Return the marginal costs of rides, averaged over the buses of each period."""
    board, alight = np.empty((2, buses.departures.shape[1], len(places.node)))
    for (line, period), count in np.ndenumerate(buses.departures):
        own, first = slice(*places.start[line : line + 2]), buses.first_cell[line, period]
        cells = slice(first, first + count * (own.stop - own.start))
        load, moves = buses.load[cells].reshape(count, -1), buses.moves[cells].reshape(count, -1)
        seat = prices.seat[line].take(load, mode="clip").mean(axis=0)
        suffered, on_board = prices.delay * moves.mean(axis=0), load.mean(axis=0)
        halting = (moves > 0).mean(axis=0)
        suffered += prices.halt_delay * halting
        reached = np.cumsum(suffered + seat) - seat - suffered / 2
        reached += prices.drive * places.offset_s[own]
        caused = prices.delay * (on_board + np.roll(on_board, 1)) / 2
        caused += (1 - halting) * (prices.halt[line, period] + prices.halt_delay * (on_board + 0.5))
        board[period, own] = prices.boarding[line, period] + caused - reached
        alight[period, own] = caused + reached
    return Fares(board, alight)
