"""Frequencies and bus costs from mean loads, without following each bus."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mixnet.compiled import kernel, leaf_kernel
from mixnet.evaluation.estimate.choices import Layout
from mixnet.model.arrays import Array
from mixnet.model.rules import Rules

_MAX_FLEET = 2000

_HALT_ROUNDS = 3
"""Departures and halts depend on each other, and settle within so many rounds."""

_PERIOD = np.dtype([(name, np.float64) for name in ("riders", "peak", "held", "stops", "passing")])
"""A line's riders in one period, as if on one bus.

`peak` is its highest load, and `held` the boardings and alightings that its riders sit through.
It halts at so many `stops`, and `passing` adds up the riders who stay on board at them.
"""


class Terms(NamedTuple):
    """The rules for buses. Per period: its length, and how far its busiest part tops its mean.

    `sizes` is the catalogue, smallest first, and is empty where any size can be bought.
    """

    length_s: Array
    surge: Array
    dwell_s: float
    stop_loss_s: float
    layover_share: float
    sizes: Array
    max_load_share: float
    max_capacity: int
    max_headway_s: float
    capital: tuple[float, float]  # per bus, and per seat
    running: tuple[float, float]  # the same per second
    wait_price: float
    ride_price: float

    @staticmethod
    def of(rules: Rules, bounds_s: Array, time_s: Array) -> "Terms":
        """Read the rules, and see how evenly the requests fall within each period."""
        costs, buses = rules.costs, rules.buses
        thirds_s = np.interp(np.arange(3 * len(bounds_s) - 2) / 3, range(len(bounds_s)), bounds_s)
        counts = np.histogram(time_s, thirds_s)[0].reshape(-1, 3)
        mean = np.maximum(counts.mean(axis=1), 1)
        return Terms(
            np.diff(bounds_s),
            np.maximum(1, (counts.max(axis=1) - np.sqrt(mean)) / mean),
            float(buses.dwell_s),
            float(buses.stop_loss_s),
            float(buses.layover_share),
            np.array([] if buses.sizes == "any" else sorted(buses.sizes), float),
            float(buses.max_load_share),
            buses.max_capacity,
            60.0 * buses.max_headway_min,
            (float(costs.capital(0)), float(costs.capital(1) - costs.capital(0))),
            (costs.operating(0, 1.0), costs.operating(1, 1.0) - costs.operating(0, 1.0)),
            costs.riders(wait_s=1.0),
            costs.riders(ride_s=1.0),
        )


class Service(NamedTuple):
    """The first three go by line and period, and the others by line.

    `cost` is of buses, waiting and time at stops. `least_fleet` would just carry the riders.
    """

    riders: Array
    departures: Array
    buses: Array
    cost: Array
    seats: Array
    least_fleet: Array

    @staticmethod
    def empty(lines: int, periods: int) -> "Service":
        """Return a service without buses."""
        return Service(*np.zeros((3, lines, periods)), *np.zeros((3, lines)))

    def operator_cost(self, terms: Terms) -> float:
        """Return what the buses cost to have and to run."""
        capital = self.buses.max(axis=1) @ (terms.capital[0] + terms.capital[1] * self.seats)
        per_s = terms.running[0] + terms.running[1] * self.seats
        return float(capital + per_s @ self.buses @ terms.length_s)


def run_buses(
    choices: Array,
    period: Array,
    layout: Layout,
    terms: Terms,
    max_fleet: int | None,
    fixed: Sequence[Array | None],
) -> Service:
    """Return the cheapest service for the riders' choices, within `max_fleet` if that can be.

    `fixed` holds the departures of each line whose designer has set them.
    """
    periods = _sum_up(choices, period, layout.start, len(terms.length_s))
    service, cycle_s = Service.empty(*periods.shape), layout.offset_s[layout.start[1:] - 1]
    service.riders[:] = periods["riders"]
    fleets = _choose_fleets(service, cycle_s, periods, terms)
    ridden = [n for n, given in enumerate(fixed) if given is not None and service.riders[n].any()]

    def run_as_fixed(line: int) -> int:
        return _operate_fixed(service, line, cycle_s[line], periods[line], terms, fixed[line])

    own_fleets = {line: run_as_fixed(line) for line in ridden}
    fleets[ridden] = list(own_fleets.values())
    if max_fleet is not None and service.least_fleet.sum() <= max_fleet < fleets.sum():
        _cut_fleets(service, cycle_s, periods, terms, fleets, max_fleet)
        for line in ridden:
            if fleets[line] == own_fleets[line]:
                run_as_fixed(line)
    return service


@kernel
def _sum_up(choices: Array, period: Array, start: Array, period_count: int) -> Array:
    """Return a _PERIOD record per line and period."""
    moves = np.zeros((period_count, start[-1], 2), np.int32)
    for r, choice in enumerate(choices):
        if choice.board >= 0:
            moves[period[r], choice.board, 0] += 1
            moves[period[r], choice.alight, 1] += 1
        if choice.board_again >= 0:
            moves[period[r], choice.board_again, 0] += 1
            moves[period[r], choice.alight_again, 1] += 1
    periods: Array = np.zeros((len(start) - 1, period_count), _PERIOD)
    for line in range(len(periods)):
        for p in range(period_count):
            total, load = periods[line, p], 0.0
            for position in range(start[line], start[line + 1]):
                on, off = moves[p, position, 0], moves[p, position, 1]
                if on + off:
                    total.held += (on + off) * (load + (on - off) / 2)
                    total.stops, total.passing = total.stops + 1, total.passing + load - off
                    total.riders, load = total.riders + on, load + on - off
                    total.peak = max(total.peak, load)
    return periods


@kernel
def _choose_fleets(service: Service, cycle_s: Array, periods: Array, terms: Terms) -> Array:
    """Try each line's fleets from one bus up, until the buses alone cost more than the best."""
    fleets = np.zeros(len(periods), np.int64)
    for line in range(len(periods)):
        if not service.riders[line].any():
            continue
        best, fleets[line], service.least_fleet[line] = np.inf, _MAX_FLEET, _MAX_FLEET
        for fleet in range(1, _MAX_FLEET):
            if fleet * terms.capital[0] > best or fleet > 2 * fleets[line] + 2:
                break
            cost = _operate(service, line, cycle_s[line], periods[line], terms, fleet)
            if cost < best and service.seats[line] <= terms.max_capacity:
                best, fleets[line] = cost, fleet
                service.least_fleet[line] = min(fleet, service.least_fleet[line])
        fleet = fleets[line]
        service.cost[line] = _operate(service, line, cycle_s[line], periods[line], terms, fleet)
    return fleets


@kernel
def _cut_fleets(
    service: Service, cycle_s: Array, periods: Array, terms: Terms, fleets: Array, max_fleet: int
) -> None:
    """Take buses away, each from the line that misses it least, until they are within the limit."""
    while fleets.sum() > max_fleet:
        least_loss, chosen = np.inf, -1
        for line in range(len(fleets)):
            if fleets[line] <= service.least_fleet[line]:
                continue
            cost = _operate(service, line, cycle_s[line], periods[line], terms, fleets[line] - 1)
            if chosen < 0 or cost - service.cost[line] < least_loss:
                least_loss, chosen = cost - service.cost[line], line
        fleets[chosen] -= 1
        service.cost[chosen] += least_loss
    for line in range(len(fleets)):
        if fleets[line]:
            _operate(service, line, cycle_s[line], periods[line], terms, fleets[line])


@leaf_kernel
def _operate(
    service: Service, line: int, cycle_s: float, periods: Array, terms: Terms, fleet: int
) -> float:
    """Fill in the line's service with this fleet, and return its cost: infinite if it is short."""
    departures, load, highest = service.departures[line], 1.0, 0.0
    for p, period in enumerate(periods):
        if period.riders:
            departures[p] = _departures(period, fleet * terms.length_s[p], cycle_s, terms)
            if departures[p] * terms.max_headway_s < terms.length_s[p]:
                return np.inf
            highest = max(highest, period.peak)
            load = max(load, _fullest(period.peak * terms.surge[p], departures[p], len(periods)))
    seats = service.seats[line] = _size_for(load, terms)
    running = terms.running[0] + terms.running[1] * seats
    cost = fleet * (terms.capital[0] + terms.capital[1] * seats)
    for p, period in enumerate(periods):
        if period.riders:
            length_s, stopped_s = terms.length_s[p], 2 * terms.dwell_s * period.riders
            alone = _cost_of_one_bus(period, length_s, terms)
            least = max(length_s / terms.max_headway_s, departures[p] * period.peak / highest)
            paid_s = _round_trip_s(period, departures[p], cycle_s, terms) * (
                1 + terms.layover_share
            )
            wanted = max(np.ceil(least - 1e-9), np.rint(np.sqrt(alone / (running * paid_s + 1e-9))))
            busy_s = wanted * _round_trip_s(period, wanted, cycle_s, terms) + stopped_s
            buses = min(fleet, np.ceil(busy_s * (1 + terms.layover_share) / length_s))
            service.buses[line, p] = buses
            departures[p] = max(_departures(period, buses * length_s, cycle_s, terms), 1)
            cost += (
                _period_cost(period, departures[p], length_s, terms) + running * buses * length_s
            )
    return cost


@kernel
def _operate_fixed(
    service: Service, line: int, cycle_s: float, periods: Array, terms: Terms, wanted: Any
) -> int:
    """Fill in the line's service at these departures, or more if need be. Return its fleet."""
    departures, buses, load, cost = service.departures[line], service.buses[line], 1.0, 0.0
    for p, period in enumerate(periods):
        length_s, peak = terms.length_s[p], period.peak * terms.surge[p]
        departures[p] = wanted[p]
        busy_s = departures[p] * cycle_s
        if period.riders:
            departures[p] = max(departures[p], np.ceil(length_s / terms.max_headway_s - 1e-9))
            while departures[p] < length_s and (
                _size_for(_fullest(peak, departures[p], len(periods)), terms) > terms.max_capacity
            ):
                departures[p] += 1
            load = max(load, _fullest(peak, departures[p], len(periods)))
            busy_s = departures[p] * _round_trip_s(period, departures[p], cycle_s, terms)
            busy_s += 2 * terms.dwell_s * period.riders
            cost += _period_cost(period, departures[p], length_s, terms)
        buses[p] = np.ceil(busy_s * (1 + terms.layover_share) / length_s - 1e-9)
    seats = service.seats[line] = _size_for(load, terms)
    for p in range(len(periods)):
        cost += (terms.running[0] + terms.running[1] * seats) * buses[p] * terms.length_s[p]
    service.cost[line] = cost + buses.max() * (terms.capital[0] + terms.capital[1] * seats)
    return int(buses.max())


@leaf_kernel
def _period_cost(period: Any, departures: float, length_s: float, terms: Terms) -> float:
    """Return what waiting and the time at stops cost a period's riders."""
    cost = _cost_of_one_bus(period, length_s, terms) / departures
    cost += terms.ride_price * 2 * terms.dwell_s * period.riders
    if terms.stop_loss_s:
        halts = period.riders + period.passing * _halting_share(period, departures)
        cost += terms.ride_price * terms.stop_loss_s * halts
    return cost


@leaf_kernel
def _cost_of_one_bus(period: Any, length_s: float, terms: Terms) -> float:
    """Return the riders' costs that fall with the frequency, if one bus took them all."""
    waiting = terms.wait_price * period.riders * length_s / 2
    return waiting + terms.ride_price * terms.dwell_s * period.held


@leaf_kernel
def _departures(period: Any, bus_time_s: float, cycle_s: float, terms: Terms) -> float:
    """Return how many departures fit into so much of the buses' time."""
    free_s = bus_time_s / (1 + terms.layover_share) - 2 * terms.dwell_s * period.riders
    departures = free_s / (cycle_s + terms.stop_loss_s * period.stops)
    for _ in range(_HALT_ROUNDS if terms.stop_loss_s else 0):
        departures = free_s / _round_trip_s(period, departures, cycle_s, terms)
    return np.floor(departures)


@leaf_kernel
def _round_trip_s(period: Any, departures: float, cycle_s: float, terms: Terms) -> float:
    """Return the driving and the halts of one bus, without its riders' own time at the doors."""
    if not terms.stop_loss_s:
        return cycle_s
    return cycle_s + terms.stop_loss_s * period.stops * _halting_share(period, departures)


@leaf_kernel
def _halting_share(period: Any, departures: float) -> float:
    """Return the chance that a bus halts at a stop, if riders spread evenly over the stops."""
    return 1 - (1 - 1 / max(departures, 1)) ** (2 * period.riders / period.stops)


@leaf_kernel
def _size_for(load: float, terms: Terms) -> float:
    """Return the smallest bus for a load. Beyond the catalogue, it is one that is not allowed."""
    seats = load / terms.max_load_share
    for size in terms.sizes:
        if size >= seats:
            return size
    return max(seats, terms.max_capacity + 1.0) if len(terms.sizes) else seats


@leaf_kernel
def _fullest(load: float, departures: float, periods: int) -> float:
    """Return the likely load of the fullest bus: more deviations over the mean, the more buses."""
    mean, draws = load / departures, departures * min(periods, 3)
    return mean + 0.7 * np.log(draws) * np.sqrt(mean)
