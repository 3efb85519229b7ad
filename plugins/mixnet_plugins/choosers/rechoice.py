"""Riders choose again, one after the other, each at what they would add to the total cost.

Each sees the moves of those before, so that a crowd never jumps to the same empty bus.
"""

from typing import NamedTuple

import numpy as np

import mixnet
from mixnet.kernels import (
    Array,
    TransitGraph,
    cheapest_ride,
    inline_kernel,
    int64,
    leaf_kernel,
    places_near,
    write_rides,
)
from mixnet_plugins.choosers.crowding import MarginalCosts, Occupancy, cell_shift, seat_rider

_ROUNDING_S = 5e-4


class Offers(NamedTuple):
    """Rider `r` has the offers from `start[r]` up to `start[r + 1]`, cheapest first.

    An offer is the `pattern` of a line. `cost` is the least that its walks and its driving cost.
    `origin`, `destination` and `longest_s`, for which buses may drive, go by rider.
    """

    start: Array
    cost: Array
    pattern: Array
    origin: Array
    destination: Array
    longest_s: Array

    @staticmethod
    def of(
        problem: mixnet.ChoiceProblem, graph: TransitGraph, found: mixnet.Alternatives
    ) -> "Offers":
        """Return the offers for the journeys on each line that a search has found."""
        demand, cost = problem.demand, found.cost - problem.rules.costs.riders(wait_s=found.wait_s)
        order = np.lexsort((cost, found.request))
        start = found.request.searchsorted(np.arange(len(demand) + 1))
        longest_s = problem.direct_s + problem.rules.limits.max_delay_s + _ROUNDING_S
        pattern = graph.pattern[found.journeys[order, 0, 0]]
        return Offers(start, cost[order], pattern, demand.origin, demand.destination, longest_s)


class Connections(NamedTuple):
    """A journey with transfers for each rider, and the `cost` of its walks and penalties."""

    journeys: Array
    cost: Array


@leaf_kernel
def choose_again(
    graph: TransitGraph,
    offers: Offers,
    connections: Connections,
    buses: Occupancy,
    prices: MarginalCosts,
    order: Array,
    journeys: Array,
    paid: Array,
    scratch: Array,
) -> None:
    """Change `journeys` and `buses` in place. `scratch` has two rows, with an entry per place.

    `paid` comes with each rider's price on demand, and leaves with the price of their choice.
    """
    for rider in order:
        seat_rider(graph, buses, journeys, rider, np.int64(-1))
        board = alight = -1
        for offer in range(offers.start[rider], offers.start[rider + 1]):
            pattern = offers.pattern[offer]
            if offers.cost[offer] + _boarding(buses, prices, rider, pattern // 2) >= paid[rider]:
                continue
            ons, there_s = places_near(graph, offers.origin[rider], pattern)
            offs, home_s = places_near(graph, offers.destination[rider], pattern)
            first, last = int64(ons[0]), int64(offs[-1])
            end = graph.pattern_start[pattern + 1] - 1
            if graph.onward[end] >= 0:
                first, last = graph.onward[end], end
            _price_stretch(graph, buses, prices, rider, first, last, scratch)
            ends = (ons, there_s, prices.walk), (offs, home_s, prices.walk)
            longest_s = offers.longest_s[rider]
            cost, on, off = cheapest_ride(graph, *ends, scratch[0], scratch[1], longest_s)
            if cost < paid[rider]:
                paid[rider], board, alight = cost, on, off
        write_rides(graph, board, alight, journeys[rider])
        cost = connections.cost[rider]
        for leg in range(journeys.shape[1]):
            on, off = connections.journeys[rider, leg, 0], connections.journeys[rider, leg, 1]
            if on < 0 or cost >= paid[rider]:
                break
            _price_stretch(graph, buses, prices, rider, on, off, scratch)
            cost += scratch[0, on] + scratch[1, off]
        if cost < paid[rider]:
            paid[rider] = cost
            for leg, ride in enumerate(connections.journeys[rider]):
                journeys[rider, leg, 0], journeys[rider, leg, 1] = ride[0], ride[1]
        seat_rider(graph, buses, journeys, rider, np.int64(1))


@inline_kernel
def _boarding(buses: Occupancy, prices: MarginalCosts, rider: int, line: int) -> float:
    period = buses.period[rider]
    return float(prices.boarding[line, period] + prices.no_room * (buses.room[line, period] < 1))


@inline_kernel
def _price_stretch(
    graph: TransitGraph,
    buses: Occupancy,
    prices: MarginalCosts,
    rider: int,
    first: int,
    last: int,
    out: Array,
) -> None:
    """Fill `out` so that a ride from `on` to `off` costs `out[0, on] + out[1, off]`.

    That is the wait, the driving, the seat, and the halts that the rider suffers and causes.
    """
    line = graph.line[first]
    shift, highest = cell_shift(graph, buses, rider, line), prices.seat.shape[1] - 1
    so_far, arriving = 0.0, buses.load[shift + first - 1]
    boarding = _boarding(buses, prices, rider, line)
    for place in range(first, last + 1):
        leaving, suffered = buses.load[shift + place], prices.delay * buses.moves[shift + place]
        caused = prices.delay * (arriving + leaving) / 2
        if buses.moves[shift + place]:
            suffered += prices.halt_delay
        else:  # the bus would halt for this rider alone, who sits through half of that
            caused += prices.halt[line, buses.period[rider]] + prices.halt_delay * (leaving + 0.5)
        reached = so_far + suffered / 2 + prices.drive * graph.offset_s[place]
        out[0, place], out[1, place] = boarding + caused - reached, caused + reached
        so_far += suffered + prices.seat[line, min(leaving, highest)]
        arriving = leaving
