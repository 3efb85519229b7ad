"""Frequencies and bus costs from mean loads, without following each bus."""

from typing import NamedTuple

import numpy as np

from mixnet.compiled import kernel, leaf_kernel
from mixnet.model.arrays import Array
from mixnet.model.rules import Rules

_MAX_FLEET = 2000


class Terms(NamedTuple):
    """The rules for buses. Per period: its length, and how far its busiest part tops its mean."""

    length_s: Array
    surge: Array
    dwell_s: float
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
            buses.max_capacity,
            60.0 * buses.max_headway_min,
            (float(costs.capital(0)), float(costs.capital(1) - costs.capital(0))),
            (costs.operating(0, 1.0), costs.operating(1, 1.0) - costs.operating(0, 1.0)),
            costs.riders(wait_s=1.0),
            costs.riders(ride_s=1.0),
        )


class Service(NamedTuple):
    """By line and period. `cost` is of buses, waiting and time at stops, and `seats` per line."""

    riders: Array
    departures: Array
    buses: Array
    cost: Array
    seats: Array


@kernel
def run_buses(
    choices: Array, period: Array, start: Array, offset_s: Array, terms: Terms
) -> Service:
    """Return the cheapest service for the riders' choices."""
    shape = len(start) - 1, len(terms.length_s)
    moves = np.zeros((shape[1], start[-1], 2), np.int32)
    for r, choice in enumerate(choices):
        if choice.board >= 0:
            moves[period[r], choice.board, 0] += 1
            moves[period[r], choice.alight, 1] += 1
        if choice.board_again >= 0:
            moves[period[r], choice.board_again, 0] += 1
            moves[period[r], choice.alight_again, 1] += 1
    service = Service(
        np.zeros(shape), np.zeros(shape), np.zeros(shape), np.zeros(shape[0]), np.zeros(shape[0])
    )
    peak, held = np.zeros(shape[1]), np.zeros(shape[1])
    for line in range(shape[0]):
        for p in range(shape[1]):
            totals = _sum_up(moves[p, start[line] : start[line + 1]])
            service.riders[line, p], peak[p], held[p] = totals
        if peak.any():
            _choose_fleet(service, line, offset_s[start[line + 1] - 1], peak, held, terms)
    return service


@leaf_kernel
def _sum_up(moves: Array) -> tuple[float, float, float]:
    """Return the riders, the peak load, and how many moves riders would sit through on one bus."""
    riders = load = peak = held = 0.0
    for position in range(len(moves)):
        on, off = moves[position, 0], moves[position, 1]
        held += (on + off) * (load + (on - off) / 2)
        riders, load = riders + on, load + on - off
        peak = max(peak, load)
    return riders, peak, held


@leaf_kernel
def _choose_fleet(
    service: Service, line: int, cycle_s: float, peak: Array, held: Array, terms: Terms
) -> None:
    """Try fleets from one bus up, until the buses alone cost more than the best."""
    best, best_fleet = np.inf, _MAX_FLEET
    for fleet in range(1, _MAX_FLEET):
        if fleet * terms.capital[0] > best or fleet > 2 * best_fleet + 2:
            break
        cost = _operate(service, line, cycle_s, peak, held, terms, fleet)
        if cost < best and service.seats[line] <= terms.max_capacity:
            best, best_fleet = cost, fleet
    service.cost[line] = _operate(service, line, cycle_s, peak, held, terms, best_fleet)


@leaf_kernel
def _operate(
    service: Service, line: int, cycle_s: float, peak: Array, held: Array, terms: Terms, fleet: int
) -> float:
    """Fill in the line's service with this fleet, and return its cost: infinite if it is short."""
    riders, departures, seats, highest = service.riders[line], service.departures[line], 1.0, 0.0
    for p in range(len(peak)):
        if riders[p]:
            free_s = fleet * terms.length_s[p] - 2 * terms.dwell_s * riders[p]
            departures[p] = np.floor(free_s / cycle_s)
            if departures[p] * terms.max_headway_s < terms.length_s[p]:
                return np.inf
            highest = max(highest, peak[p])
            seats = max(seats, _fullest(peak[p] * terms.surge[p], departures[p], len(peak)))
    service.seats[line] = seats
    running = terms.running[0] + terms.running[1] * seats
    cost = fleet * (terms.capital[0] + terms.capital[1] * seats)
    for p in range(len(peak)):
        if riders[p]:
            length_s, stopped_s = terms.length_s[p], 2 * terms.dwell_s * riders[p]
            alone = (
                terms.wait_price * riders[p] * length_s / 2
                + terms.ride_price * terms.dwell_s * held[p]
            )
            least = max(length_s / terms.max_headway_s, departures[p] * peak[p] / highest)
            wanted = max(
                np.ceil(least - 1e-9), np.rint(np.sqrt(alone / (running * cycle_s + 1e-9)))
            )
            buses = min(fleet, np.ceil((wanted * cycle_s + stopped_s) / length_s))
            service.buses[line, p], departures[p] = buses, (buses * length_s - stopped_s) // cycle_s
            cost += (
                alone / departures[p] + running * buses * length_s + terms.ride_price * stopped_s
            )
    return cost


@leaf_kernel
def _fullest(load: float, departures: float, periods: int) -> float:
    """Return the likely load of the fullest bus: more deviations over the mean, the more buses."""
    mean, draws = load / departures, departures * min(periods, 3)
    return mean + 0.7 * np.log(draws) * np.sqrt(mean)
