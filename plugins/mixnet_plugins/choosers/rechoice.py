"""Riders choose again, one after the other, each at what they would add to the total cost.

Each sees the moves of those before, so that a crowd never jumps to the same empty bus.
"""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import Array, inline_kernel, leaf_kernel
from mixnet_plugins.choosers.buses import Buses, Prices, cell_shift, seat_rider
from mixnet_plugins.choosers.layout import MOST_RIDES, Places
from mixnet_plugins.choosers.offers import Offers


class Connections(NamedTuple):
    """A journey with transfers for each rider, and the `cost` of its walks and penalties."""

    journeys: Array
    cost: Array


@leaf_kernel
def choose_again(
    places: Places,
    offers: Offers,
    connections: Connections,
    buses: Buses,
    prices: Prices,
    order: Array,
    journeys: Array,
    paid: Array,
    scratch: Array,
) -> None:
    """Change `journeys` and `buses` in place. `scratch` has two rows, with an entry per place.

    `paid` comes with each rider's price on demand, and leaves with the price of their choice.
    """
    for rider in order:
        seat_rider(places, buses, journeys, rider, np.int64(-1))
        board = alight = -1
        for offer in range(offers.start[rider], offers.start[rider + 1]):
            line = places.line[offers.pair[offer, 0]]
            boarding = _boarding(buses, prices, rider, line)
            if offers.cost[offer] + boarding >= paid[rider]:
                continue
            first = np.int64(offers.place[offers.rows[offer, 0, 0]]).item()
            last = np.int64(offers.place[offers.rows[offer, 1, 1] - 1]).item()
            _price_stretch(places, buses, prices, rider, first, last, scratch)
            cost, on, off = _best_pair(places, offers, offer, offers.longest_s[rider], scratch)
            if cost + boarding < paid[rider]:
                paid[rider], board, alight = cost + boarding, on, off
        cost = connections.cost[rider]
        for leg in range(MOST_RIDES):
            on, off = connections.journeys[rider, leg, 0], connections.journeys[rider, leg, 1]
            if on < 0 or cost >= paid[rider]:
                break
            _price_stretch(places, buses, prices, rider, on, off, scratch)
            cost += _boarding(buses, prices, rider, places.line[on])
            cost += scratch[0, on] + scratch[1, off]
        for leg in range(MOST_RIDES):
            if cost < paid[rider]:
                board = connections.journeys[rider, leg, 0]
                alight = connections.journeys[rider, leg, 1]
            journeys[rider, leg, 0], journeys[rider, leg, 1] = board, alight
            board = alight = -1
        paid[rider] = min(paid[rider], cost)
        seat_rider(places, buses, journeys, rider, np.int64(1))


@inline_kernel
def _boarding(buses: Buses, prices: Prices, rider: int, line: int) -> float:
    period = buses.period[rider]
    return float(prices.boarding[line, period] + prices.no_room * (buses.room[line, period] < 1))


@inline_kernel
def _price_stretch(
    places: Places, buses: Buses, prices: Prices, rider: int, first: int, last: int, out: Array
) -> None:
    """Fill `out` so that a ride from `on` to `off` costs `out[0, on] + out[1, off]`.

    That is the driving, the seat, and the time at stops that the rider suffers and causes.
    """
    line = places.line[first]
    shift, highest = cell_shift(places, buses, rider, line), prices.seat.shape[1] - 1
    so_far, arriving = 0.0, buses.load[shift + first - 1]
    for place in range(first, last + 1):
        leaving, suffered = buses.load[shift + place], prices.delay * buses.moves[shift + place]
        caused = prices.delay * (arriving + leaving) / 2
        if buses.moves[shift + place]:
            suffered += prices.halt_delay
        else:  # the bus would halt for this rider alone, who sits through half of that
            caused += prices.halt[line, buses.period[rider]] + prices.halt_delay * (leaving + 0.5)
        reached = so_far + suffered / 2 + prices.drive * places.offset_s[place]
        out[0, place], out[1, place] = caused - reached, caused + reached
        so_far += suffered + prices.seat[line, min(leaving, highest)]
        arriving = leaving


@inline_kernel
def _best_pair(
    places: Places, offers: Offers, offer: int, longest_s: float, stretch: Array
) -> tuple[float, int, int]:
    """Return the least cost with both walks, and its places. The best boarding is a bound."""
    best, board, alight = np.inf, -1, -1
    first = ahead = np.int64(offers.rows[offer, 0, 0])
    bound = np.inf
    for row in range(offers.rows[offer, 1, 0], offers.rows[offer, 1, 1]):
        off = offers.place[row]
        while ahead < offers.rows[offer, 0, 1] and offers.place[ahead] < off:
            bound = min(bound, offers.walk_cost[ahead] + stretch[0, offers.place[ahead]])
            ahead += 1
        alighting = offers.walk_cost[row] + stretch[1, off]
        if bound + alighting >= best:
            continue
        for before in range(ahead - 1, first - 1, -1):
            on = offers.place[before]
            if places.offset_s[off] - places.offset_s[on] > longest_s:
                break
            cost = offers.walk_cost[before] + stretch[0, on]
            if cost + alighting < best and places.node[on] != places.node[off]:
                best, board, alight = cost + alighting, on, off
                if cost <= bound:
                    break
    return best, board, alight
