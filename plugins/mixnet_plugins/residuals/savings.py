"""What feeding a rider to a bus is expected to save, against carrying them all the way."""

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array, BusRates, fleet_cost
from mixnet_plugins.residuals.feeder import FED


def ranked_journeys(
    problem: mixnet.ResidualProblem, estimate: mixnet.Estimate
) -> tuple[mixnet.Alternatives, Array]:
    """Return each rider's cheapest fed journey and what it saves, the largest saving first.

    Both are what one more journey adds to the total cost, at the margin of the `estimate`.
    """
    demand, riders, price = problem.demand, problem.remaining, estimate.on_demand_price
    drive_s = problem.roads.drive_s(*problem.roads.nearest[[demand.origin, demand.destination]])
    direct, search = price(demand.time_s, drive_s), problem.journeys(problem.routes)
    of_driving = (direct - price(demand.time_s, 0.0))[riders].sum()
    headway_s = np.diff(estimate.bounds_s) / estimate.departures.clip(min=1)
    per_s = of_driving / max(drive_s[riders].sum(), 1)
    prices = attrs.evolve(
        search.prices,
        on_demand=per_s,
        wait_s=np.minimum(headway_s, 60 * problem.rules.buses.max_headway_min) / 2,
        board=_bus_price(problem.rules, estimate)[search.graph.line],
    )
    found = search.alternatives(*FED, prices=prices, requests=riders)
    # The search prices a vehicle by the second. Its true price depends on the time of day.
    times, time_s = found.times, demand.time_s[found.request]
    alight_s = time_s + times.before_s + found.wait_s + times.ride_s
    cost = found.cost - per_s * (times.before_s + times.after_s)
    cost += (times.before_s > 0) * price(time_s, times.before_s)
    cost += (times.after_s > 0) * price(alight_s, times.after_s)
    best = attrs.evolve(found, cost=cost).best(cost)
    saving = direct[best.request] - best.cost
    order = np.argsort(-saving, kind="stable")
    return best.take(order), saving[order]


def _bus_price(rules: mixnet.Rules, estimate: mixnet.Estimate) -> Array:
    """Per line, a rider's share of the seats, and the time for which they hold the bus up.

    More departures are left out: at the best frequency, they save in waiting what they cost.
    """
    fleet, running_s = estimate.buses.max(axis=1), estimate.buses @ np.diff(estimate.bounds_s)
    rates = BusRates.of(rules)
    of_buses = fleet_cost(rates, estimate.seats, fleet, running_s)
    of_seats = of_buses - fleet_cost(rates, 0, fleet, running_s)
    bus_per_s = (1 + rates.layover_share) * of_buses / running_s.clip(min=1)
    half_full_per_s = bus_per_s + rules.costs.riders(ride_s=estimate.seats / 2)
    return of_seats / estimate.riders.clip(min=1) + 2 * rules.buses.dwell_s * half_full_per_s
