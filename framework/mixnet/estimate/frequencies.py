"""Frequencies, sizes and bus costs from mean loads, without following each bus."""

from typing import Any, NamedTuple

import numpy as np

from mixnet.estimate.unevenness import LEADING_SHARE, reserve
from mixnet.jit import inline_kernel, int64, leaf_kernel
from mixnet.model.arrays import ROUNDING, Array
from mixnet.model.rules import Rules
from mixnet.service.costs import BusRates, buses_needed, fleet_cost

_LEAST_COST = 1e-9
"""Where running is free, a departure costs this much, so that it can be divided by."""

_MAX_FLEET = 2000
_FLEETS_BEYOND_BEST = 3
"""Whole departures make the cost jagged, and so this many dearer fleets are tried too."""

_BUSY_PERIODS, _BUSY_PLACES = 3, 4
"""The day's highest load is on a bus of one of so many periods, at one of about so many places.

The second was read off the loads of generated cities.
"""

_MOST_SLICES = 20
"""The requests' surges are measured in up to so many slices of a period."""

_MOST_DEPARTURES = 1000
"""The table of margins ends here. They hardly grow any more."""

_LINE = np.dtype(
    [
        ("cost", np.float64),  # of buses, waiting and riding
        ("operator_cost", np.float64),  # of the buses alone
        ("seats", np.float64),
        ("fleet", np.int64),
        ("least_seats", np.float64),
        ("loss", np.float64),  # what one bus fewer would add to the cost
        ("is_fixed", np.bool_),  # the designer has set the departures
        ("is_cut", np.bool_),  # the fleet limit has taken buses away
        ("is_stale", np.bool_),  # all this is about other journeys than those that are kept
    ],
    align=True,
)

_PERIOD = np.dtype(
    [
        (name, np.float64)
        for name in (
            "riders",
            "peak",  # the highest load, if one bus took all the riders
            "cycle_s",  # with the halts that every bus makes
            "stopped_s",  # what the riders hold up all buses together by, besides
            "own_cost",  # the riders' time on board that no frequency changes
            "halts_cost",  # the part of that at stops
            "shared_cost",  # their waits and other delays, if one bus took them all
            "departures",
            "buses",
            "fixed_departures",
            "expected_departures",  # what riders go by
            "crowding_s",  # what travellers add to their wait, for full buses
            "last_departures",  # what was run when the set last changed
        )
    ]
)


class Terms(NamedTuple):
    """The rules for buses. `length_s` goes by period.

    By period and number of departures, `surge` is how far the city's requests in the busiest
    interval top those in the average one, beyond chance.

    `sizes` is the catalogue, smallest first, and is empty where any size can be bought. By the
    number of departures, `margin` is how many standard deviations the fullest bus tops the mean.

    With `runs_timetable`, the cost is that of a simulated day, and not that of the plan.
    Under a budget, it `calls_spares` no more. A `largest_bus` takes any load, since those who
    do not fit wait. Where several draws of the travellers ride at once, each counts as a
    `rider_share` of one rider.
    """

    length_s: Array
    surge: Array
    margin: Array
    dwell_s: float
    stop_loss_s: float
    sizes: Array
    max_load_share: float
    max_capacity: int
    max_headway_s: float
    max_fleet: float
    rates: BusRates
    wait_price: float
    ride_price: float
    runs_timetable: bool
    calls_spares: bool
    whole_departures: bool = True
    rider_share: float = 1.0
    largest_bus: float = np.inf

    @staticmethod
    def of(rules: Rules, bounds_s: Array, time_s: Array, unevenness: float) -> "Terms":
        """Read the rules, and see how evenly the requests fall within each period.

        `unevenness` is the share of the differences between loads that the chooser leaves.
        """
        costs, buses = rules.costs, rules.buses
        departures = np.arange(_MOST_DEPARTURES + 1).clip(min=1)
        draws = departures * min(len(bounds_s) - 1, _BUSY_PERIODS) * _BUSY_PLACES
        margin = _expected_highest(draws) * np.sqrt(1 - 1 / departures)
        surges = [_surge(bounds_s, time_s, max(slices, 1)) for slices in range(_MOST_SLICES + 1)]
        sizes = [] if buses.sizes == "any" else sorted(buses.sizes)
        return Terms(
            np.diff(bounds_s),
            1 + unevenness * np.column_stack(surges),
            unevenness * margin,
            float(buses.dwell_s),
            float(buses.stop_loss_s),
            np.array(sizes, float),
            float(buses.max_load_share),
            buses.max_capacity,
            60.0 * buses.max_headway_min,
            float(buses.max_fleet or np.inf),
            BusRates.of(rules),
            costs.riders(wait_s=1.0),
            costs.riders(ride_s=1.0),
            buses.preset == "operable",
            rules.limits.max_operator_cost is None,
        )


class Services(NamedTuple):
    """`lines` has a record per slot, and `periods` one per slot and period.

    The other two hold them as they were before a change, in case that is dropped.
    """

    lines: Array
    periods: Array
    lines_before: Array
    periods_before: Array

    @staticmethod
    def empty(slot_count: int, period_count: int) -> "Services":
        """Return services without buses."""
        lines, periods = np.zeros(slot_count, _LINE), np.zeros((slot_count, period_count), _PERIOD)
        return Services(lines, periods, lines.copy(), periods.copy())

    @property
    def operator_cost(self) -> float:
        """What the buses cost to have and to run."""
        return float(self.lines["operator_cost"].sum())


def _surge(bounds_s: Array, time_s: Array, slices: int) -> Array:
    """Return, per period, the share by which its busiest slice tops the mean, beyond chance."""
    steps = np.arange(slices * (len(bounds_s) - 1) + 1) / slices
    counts = np.histogram(time_s, np.interp(steps, range(len(bounds_s)), bounds_s))[0]
    counts = counts.reshape(-1, slices)
    mean = np.maximum(counts.mean(axis=1), 1)
    by_chance = _expected_highest(np.array(slices)) * np.sqrt(mean)
    return np.maximum((counts.max(axis=1) - by_chance) / mean - 1, 0)


def _expected_highest(draws: Array) -> Array:
    """Return the mean of the highest of so many standard normal draws, to within about 0.05."""
    return np.maximum(np.sqrt(2 * np.log(np.maximum(draws, 1))) - 0.58, 0)


@leaf_kernel
def run_cheapest(line: Any, periods: Array, terms: Terms) -> None:
    """Fill in a line's service with the fleet that costs least, or at its fixed departures."""
    line.cost = line.operator_cost = line.seats = line.fleet = 0
    likely, is_ridden = 0.0, False
    for number, period in enumerate(periods):
        period.departures = period.buses = 0
        if period.riders:
            length_s, is_ridden = terms.length_s[number], True
            per_bus = fleet_cost(terms.rates, terms.max_capacity, 1, length_s)
            likely = max(likely, np.sqrt(period.shared_cost * period.cycle_s / length_s / per_bus))
    if is_ridden and line.is_fixed:
        line.cost = _run_as_fixed(line, periods, terms)
    elif is_ridden:
        fleet = best_fleet = max(int64(min(likely, _MAX_FLEET / 2)), 1)
        least, can_shrink = np.inf, False
        while fleet < _MAX_FLEET:
            cost = run_with_fleet(line, periods, terms, fleet)
            if cost < least:
                least, best_fleet = cost, fleet
                can_shrink = len(terms.sizes) > 0 and line.seats > terms.sizes[0]
            if least < np.inf and fleet >= best_fleet * (1 + can_shrink) + _FLEETS_BEYOND_BEST:
                break
            fleet += 1
        line.fleet, line.cost = best_fleet, run_with_fleet(line, periods, terms, best_fleet)


@leaf_kernel
def limit_fleet(services: Services, terms: Terms) -> bool:
    """Take buses away, each from the line that misses it least, until they are within the limit.

    Return False if they cannot be. Each line then has the least fleet that carries its riders.
    """
    lines, periods, excess = services.lines, services.periods, -terms.max_fleet
    for line in lines:
        excess += line.fleet
    if excess <= 0:
        return True
    for slot, line in enumerate(lines):
        line.loss = run_with_fleet(line, periods[slot], terms, line.fleet - 1) - line.cost
        line.is_stale, line.is_cut = True, False
    while excess > 0:
        chosen = 0
        for slot, line in enumerate(lines):
            chosen = slot if line.loss < lines[chosen].loss else chosen
        line = lines[chosen]
        if not line.loss < np.inf:
            break
        line.fleet, line.cost, line.is_cut = line.fleet - 1, line.cost + line.loss, True
        line.loss = run_with_fleet(line, periods[chosen], terms, line.fleet - 1) - line.cost
        excess -= 1
    for slot, line in enumerate(lines):
        if line.is_cut:
            run_with_fleet(line, periods[slot], terms, line.fleet)
        else:
            run_cheapest(line, periods[slot], terms)
    return bool(excess <= 0)


@leaf_kernel
def run_with_fleet(line: Any, periods: Array, terms: Terms, fleet: int) -> float:
    """Fill in the line's service with this fleet, and return its cost: infinite if it is short."""
    load, highest = 1.0, 0.0
    for number, period in enumerate(periods):
        if period.riders:
            length_s = terms.length_s[number]
            period.departures = _departures(period, fleet * length_s, terms)
            if period.departures * terms.max_headway_s < length_s:
                return np.inf
            highest = max(highest, period.peak)
            load = max(load, _fullest(period, terms.surge[number], terms))
    seats = line.seats = max(min(_size_for(load, terms), terms.largest_bus), line.least_seats)
    if fleet < 1 or seats > terms.max_capacity:
        return np.inf
    running = fleet_cost(terms.rates, seats, 0, 1 + terms.rates.layover_share)
    for number, period in enumerate(periods):
        if period.riders:  # a quiet period leaves some of the fleet in the depot
            length_s = terms.length_s[number]
            least = max(length_s / terms.max_headway_s, period.departures * period.peak / highest)
            per_departure = running * period.cycle_s + _LEAST_COST
            wanted = max(
                np.ceil(least - ROUNDING), np.rint(np.sqrt(period.shared_cost / per_departure))
            )
            period.buses = min(fleet, _buses(period, wanted, length_s, terms))
            period.departures = max(_departures(period, period.buses * length_s, terms), 1)
    return _cost(line, periods, terms, fleet)


@leaf_kernel
def _run_as_fixed(line: Any, periods: Array, terms: Terms) -> float:
    """Fill in the line's service at its fixed departures, or more if need be. Return its cost."""
    load = 1.0
    for number, period in enumerate(periods):
        length_s, surge = terms.length_s[number], terms.surge[number]
        period.departures = period.fixed_departures
        if period.riders:
            period.departures = max(
                period.departures, np.ceil(length_s / terms.max_headway_s - ROUNDING)
            )
            while period.departures < length_s and (
                _size_for(_fullest(period, surge, terms), terms) > terms.max_capacity
            ):
                period.departures += 1
            load = max(load, _fullest(period, surge, terms))
        period.buses = _buses(period, period.departures, length_s, terms)
        line.fleet = max(line.fleet, period.buses)
    line.seats = max(_size_for(load, terms), line.least_seats)
    return _cost(line, periods, terms, line.fleet)


@inline_kernel
def _cost(line: Any, periods: Array, terms: Terms, fleet: int) -> float:
    """Return what a line's service costs its riders and the operator, and note the second.

    A plan pays for each period's buses throughout. A timetable pays for the trips that are made,
    and for spare buses.
    """
    of_riders, running_s, owned = 0.0, 0.0, float(fleet)
    for number, period in enumerate(periods):
        if not period.departures:
            continue
        of_riders += period.own_cost + period.shared_cost / period.departures
        length_s = terms.length_s[number]
        if not terms.runs_timetable:
            running_s += period.buses * length_s
            continue
        with_layover = 1 + terms.rates.layover_share
        busy_s = (period.departures * period.cycle_s + period.stopped_s) * with_layover
        hold_up = with_layover * period.stopped_s / length_s
        spares = reserve(hold_up, period.riders / period.departures) * terms.calls_spares
        owned = max(owned, busy_s / length_s + spares)
        ends_of_day = (number == 0) + (number == len(periods) - 1)
        cycle_s = busy_s / period.departures
        running_s += busy_s * (1 + ends_of_day * LEADING_SHARE * cycle_s / length_s)
    line.operator_cost = fleet_cost(terms.rates, line.seats, owned, running_s)
    return float(of_riders + line.operator_cost)


@inline_kernel
def _departures(period: Any, bus_time_s: float, terms: Terms) -> float:
    """Return how many departures fit into so much of the buses' time."""
    free_s = bus_time_s / (1 + terms.rates.layover_share) - period.stopped_s
    exact = free_s / max(period.cycle_s, 1.0) + ROUNDING
    return np.floor(exact) if terms.whole_departures else exact


@inline_kernel
def _buses(period: Any, departures: float, length_s: float, terms: Terms) -> float:
    busy_s = departures * period.cycle_s + period.stopped_s
    return buses_needed(busy_s, length_s, terms.rates.layover_share)


@inline_kernel
def _fullest(period: Any, surge: Array, terms: Terms) -> float:
    """Return the likely load of a period's fullest bus. A count's variance is its mean."""
    mean = period.peak * surge[int64(min(period.departures, _MOST_SLICES))] / period.departures
    return mean + terms.margin[int64(min(period.departures, _MOST_DEPARTURES))] * np.sqrt(mean)


@inline_kernel
def _size_for(load: float, terms: Terms) -> float:
    """Return the smallest bus for a load. Beyond the catalogue, it is one that is not allowed."""
    seats = load / terms.max_load_share
    for size in terms.sizes:
        if size >= seats:
            return size
    return max(seats, terms.max_capacity + 1.0) if len(terms.sizes) else seats
