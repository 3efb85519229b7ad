"""Who is on every bus at given departures, and what one more rider would add to the total cost."""

from typing import NamedTuple

import numpy as np

import mixnet
from mixnet.kernels import Array, BusRates, TransitGraph, fleet_cost, inline_kernel, leaf_kernel
from mixnet_plugins.choosers.supply import Supply

_ROUNDING = 1e-9
"""Keeps a number that is whole, but for rounding errors, from being rounded to the next."""

_LEAST_DWELL_S = 1e-9
"""Stands in for no dwell at all, which cannot be divided by."""

_SPARE_LOAD = 30
"""How far above the highest load the price of a seat is tabulated."""

_NO_ROOM_S = 300.0
"""The ride time that a rider gives up so as not to take another bus, at a softness of 1."""


class Occupancy(NamedTuple):
    """A cell is one bus at one place. It has a `load` on leaving, and `moves` through the doors.

    `departures`, `first_cell` and `room` go by line and period. `room` is how many more riders
    can board before their time at stops takes another bus, and a halt takes `halt_room` of it.
    `period` and `phase`, the share of the period that has passed, go by request, as does `walks`:
    such riders have turned their journey down, and take no seat.
    """

    departures: Array
    first_cell: Array
    room: Array
    halt_room: float
    period: Array
    phase: Array
    walks: Array
    load: Array
    moves: Array

    @staticmethod
    def of(
        problem: mixnet.ChoiceProblem, graph: TransitGraph, supply: Supply, walkers: Array
    ) -> "Occupancy":
        """Return empty buses. Where none runs, there is one for the riders who have yet to go."""
        time_s, bounds_s = problem.demand.time_s, supply.bounds_s
        period = np.searchsorted(bounds_s, time_s, side="right") - 1
        phase = (time_s - bounds_s[period]) / np.diff(bounds_s)[period]
        departures = np.maximum(supply.departures, 1)
        cells = departures * np.diff(graph.start)[:, None]
        first_cell = np.cumsum(cells).reshape(cells.shape) - cells
        rules = problem.rules.buses
        in_service_s = supply.buses * np.diff(bounds_s) / (1 + rules.layover_share)
        per_rider_s = max(2 * rules.dwell_s, _LEAST_DWELL_S)
        room = (in_service_s - departures * supply.cycle_s) / per_rider_s
        load, moves = np.zeros((2, cells.sum()), np.int32)
        return Occupancy(
            departures,
            first_cell,
            room,
            rules.stop_loss_s / per_rider_s,
            period,
            phase,
            np.isin(np.arange(len(time_s)), walkers),
            load,
            moves,
        )


class MarginalCosts(NamedTuple):
    """The parts of a ride's marginal cost.

    `boarding` is the wait and the bus's time at two stops, by line and period; `no_room` is added
    where that takes another bus. `seat` is the price of an arc, by line and the load before.
    `delay` is one rider's loss while another gets on or off, and `drive` and `walk` are per second.
    `halt` is the bus's time for a halt that it would not make otherwise, by line and period, and
    `halt_delay` is what each rider on board loses by it.
    """

    boarding: Array
    no_room: float
    seat: Array
    delay: float
    drive: float
    walk: float
    halt: Array
    halt_delay: float

    @staticmethod
    def of(
        rules: mixnet.Rules, supply: Supply, buses: Occupancy, softness: float
    ) -> "MarginalCosts":
        """Return the prices at these loads. See `_seat_prices` for `softness`.

        A seat beyond the greatest load costs a whole bus besides.
        """
        costs, dwell_s, length_s = rules.costs, rules.buses.dwell_s, np.diff(supply.bounds_s)
        fleet, seats = supply.buses.max(axis=1), supply.seats[:, None]
        at_peak = supply.buses == fleet[:, None]
        rates, share = BusRates.of(rules), at_peak / at_peak.sum(axis=1, keepdims=True)
        per_bus = fleet_cost(rates, seats, share, length_s) * (1 + rates.layover_share)
        bus_time = per_bus * 2 * dwell_s / length_s
        own_time = costs.riders(wait_s=length_s / buses.departures / 2, ride_s=2 * dwell_s)
        running_s = supply.buses @ length_s
        per_seat = fleet_cost(rates, 1, fleet, running_s) - fleet_cost(rates, 0, fleet, running_s)
        per_seat /= rules.buses.max_load_share
        seat = _seat_prices(buses, per_seat, softness)
        seat[:, rules.buses.max_load :] = per_seat[:, None] + fleet_cost(rates, seats, 1, 0)
        return MarginalCosts(
            boarding=np.where(supply.departures > 0, own_time + bus_time, np.inf),
            no_room=costs.riders(ride_s=_NO_ROOM_S) / softness**2,
            seat=seat,
            delay=costs.riders(ride_s=dwell_s),
            drive=costs.riders(ride_s=1.0),
            walk=costs.riders(walk_s=1.0),
            halt=per_bus * rules.buses.stop_loss_s / length_s,
            halt_delay=costs.riders(ride_s=rules.buses.stop_loss_s),
        )


def _seat_prices(buses: Occupancy, per_seat: Array, softness: float) -> Array:
    """Share the price of one more seat in all of a line's buses among its fullest cells.

    A cell with `softness` riders fewer than another pays 1 / e as much. Were the very fullest to
    pay it all, nobody would leave a peak that two buses share.
    """
    loads = np.arange(buses.load.max() + _SPARE_LOAD)
    prices = np.empty((len(per_seat), len(loads) - 1))
    for line, cells in enumerate(np.split(buses.load, buses.first_cell[1:, 0])):
        weight = np.exp(np.minimum((loads - cells.max()) / softness, 50))
        share = weight[1:] / np.sum(np.bincount(cells, minlength=len(loads)) * weight)
        prices[line] = per_seat[line] * np.minimum(share, 1)
    return prices


@inline_kernel
def cell_shift(graph: TransitGraph, buses: Occupancy, rider: int, line: int) -> int:
    """Return what to add to a place of this line to get its cell on the rider's bus."""
    period, size = buses.period[rider], graph.start[line + 1] - graph.start[line]
    count = buses.departures[line, period]
    bus = min(int(buses.phase[rider] * count + _ROUNDING), count - 1)
    return int(buses.first_cell[line, period] + bus * size - graph.start[line])


@leaf_kernel
def seat_rider(
    graph: TransitGraph, buses: Occupancy, journeys: Array, rider: int, change: np.int64
) -> None:
    """Put a rider on the buses of their journey (`change` is 1), or take them off (-1)."""
    for leg in range(journeys.shape[1]):
        board, alight = journeys[rider, leg, 0], journeys[rider, leg, 1]
        if board < 0 or buses.walks[rider]:
            break
        shift = cell_shift(graph, buses, rider, graph.line[board])
        buses.room[graph.line[board], buses.period[rider]] -= change
        for cell in (shift + board, shift + alight):
            halted = buses.moves[cell] > 0
            buses.moves[cell] += change
            if halted != (buses.moves[cell] > 0):
                buses.room[graph.line[board], buses.period[rider]] -= change * buses.halt_room
        for cell in range(shift + board, shift + alight):
            buses.load[cell] += change


@leaf_kernel
def seat_all(graph: TransitGraph, buses: Occupancy, journeys: Array) -> None:
    """Put everybody on their buses."""
    for rider in range(len(journeys)):
        seat_rider(graph, buses, journeys, rider, np.int64(1))
