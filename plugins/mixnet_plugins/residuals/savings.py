"""What feeding a rider to a bus is expected to save, against carrying them all the way."""

from collections.abc import Iterator

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array, BusRates, fleet_cost
from mixnet_plugins.residuals.fed_journeys import BOTH_ENDS, ONE_END, quickest_fed_journeys

_MAX_WEIGHT = 100.0
"""Keeps the search for stops finite where time on a bus costs nothing."""


@attrs.frozen(eq=False)
class Prices:
    """What one more journey adds to the total cost, at the margin of an `estimate`."""

    problem: mixnet.ResidualProblem
    estimate: mixnet.Estimate

    def direct(self, riders: Array) -> Array:
        """Return the price of carrying each rider on demand all the way."""
        return self.estimate.on_demand_price(
            self.problem.demand.time_s[riders], self._direct_s(riders)
        )

    def fed(self, rides: mixnet.Rides) -> Array:
        """Return the price of each journey, from door to door."""
        problem, demand = self.problem, self.problem.demand
        before, after = rides.on_demand_before, rides.on_demand_after
        origin, destination = demand.origin[rides.request], demand.destination[rides.request]
        on, off = rides.at_stops([route.nodes for route in problem.routes])
        on_s, off_s = rides.at_stops([route.offset_s for route in problem.routes])
        first_s = problem.roads.drive_s(problem.roads.nearest[origin], on)
        last_s = problem.roads.drive_s(off, problem.roads.nearest[destination])
        first_s[~before] = problem.walks.walk_s(on[~before], origin[~before])
        last_s[~after] = problem.walks.walk_s(off[~after], destination[~after])

        time_s = demand.time_s[rides.request]
        wait_s, ride_s = self._wait_s(rides.line, time_s), off_s - on_s
        walk_s, transfers = ~before * first_s + ~after * last_s, before.astype(int) + after
        price = self.estimate.on_demand_price
        return (
            problem.rules.costs.riders(walk_s, wait_s, ride_s, transfers)
            + self._bus_price()[rides.line]
            + before * price(time_s, first_s)
            + after * price(time_s + first_s + wait_s + ride_s, last_s)
        )

    def on_demand_weight(self, riders: Array) -> float:
        """Return how many seconds on a bus cost as much as one more second on demand."""
        time_s, direct_s = self.problem.demand.time_s[riders], self._direct_s(riders)
        of_driving = self.direct(riders) - self.estimate.on_demand_price(time_s, 0.0)
        by_bus = self.problem.rules.costs.riders(ride_s=direct_s.sum())
        weight = of_driving.sum() / by_bus if by_bus else _MAX_WEIGHT
        return float(np.clip(weight, 1.0, _MAX_WEIGHT))

    def _direct_s(self, riders: Array) -> Array:
        """The drive on the kept roads, like that of the legs with which it is compared."""
        roads, demand = self.problem.roads, self.problem.demand
        ends = roads.nearest[demand.origin[riders]], roads.nearest[demand.destination[riders]]
        return np.asarray(roads.drive_s(*ends))

    def _wait_s(self, line: Array, time_s: Array) -> Array:
        """Half the headway, which is the longest allowed where no bus runs yet."""
        bounds_s, longest_s = self.estimate.bounds_s, 60 * self.problem.rules.buses.max_headway_min
        period = np.searchsorted(bounds_s, time_s, side="right") - 1
        headway_s = np.diff(bounds_s)[period] / self.estimate.departures[line, period].clip(min=1)
        return np.minimum(headway_s, longest_s) / 2

    def _bus_price(self) -> Array:
        """Per line, a rider's share of the seats, and the time for which they hold the bus up.

        More departures are left out: at the best frequency, they save in waiting what they cost.
        """
        estimate, costs = self.estimate, self.problem.rules.costs
        fleet, running_s = estimate.buses.max(axis=1), estimate.buses @ np.diff(estimate.bounds_s)
        rules, rates = self.problem.rules.buses, BusRates.of(self.problem.rules)
        of_buses = fleet_cost(rates, estimate.seats, fleet, running_s)
        of_seats = of_buses - fleet_cost(rates, 0, fleet, running_s)
        bus_per_s = (1 + rules.layover_share) * of_buses / running_s.clip(min=1)
        half_full_per_s = bus_per_s + costs.riders(ride_s=estimate.seats / 2)
        held_s = 2 * rules.dwell_s
        return np.asarray(of_seats / estimate.riders.clip(min=1) + held_s * half_full_per_s)


def ranked_journeys(prices: Prices, riders: Array) -> tuple[mixnet.Rides, Array]:
    """Return each rider's cheapest fed journey and what it saves, the largest saving first."""
    least = np.full(len(prices.problem.demand), np.inf)
    parts = []
    for rides in _candidates(prices.problem, riders, prices.on_demand_weight(riders)):
        price = prices.fed(rides)
        wins = price < least[rides.request]
        least[rides.request[wins]] = price[wins]
        parts.append(rides.take(wins))
    ever_cheaper = mixnet.Rides.join(parts)
    best = ever_cheaper.take(ever_cheaper.is_last)
    saving = prices.direct(best.request) - least[best.request]
    order = np.argsort(-saving, kind="stable")
    return best.take(order), saving[order]


def _candidates(
    problem: mixnet.ResidualProblem, riders: Array, weight: float
) -> Iterator[mixnet.Rides]:
    """Yield the quickest journeys of each kind on each line, since waits and penalties differ."""
    for line, route in enumerate(problem.routes):
        alone = attrs.evolve(problem, routes=(route,))
        for ends in (*ONE_END, *BOTH_ENDS):
            rides = quickest_fed_journeys(alone, riders, [ends], weight).rides
            yield attrs.evolve(rides, line=rides.line + line)
