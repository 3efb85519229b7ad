"""The estimate for given rides: the buses as they would run, and a forecast for the rest."""

from collections.abc import Sequence

import numpy as np

from mixnet.estimate.estimator import Estimator
from mixnet.estimate.on_demand import busy_times_s
from mixnet.journeys.times import journey_times
from mixnet.model.estimate import Estimate
from mixnet.service.lines import Route
from mixnet.service.operation import seats_and_cost
from mixnet.simulation.planned import Journeys


def price_journeys(journeys: Journeys, routes: Sequence[Route], estimator: Estimator) -> Estimate:
    """Return the estimate, with a row for each of the routes, ridden or not."""
    city, planned, trips = journeys.city, journeys.planned, journeys.trips
    loads, line_count = planned.loads, len(routes)
    rides, ridden = loads.rides, np.array([routes.index(route) for route in loads.routes], np.int64)
    departures, buses = np.zeros((2, line_count, len(estimator.bounds_s) - 1), np.int64)
    seats, of_buses = np.zeros(line_count, np.int64), 0.0
    by_line = ridden, loads.periods, planned.departures, planned.operations
    for line, periods, counts, operations in zip(*by_line, strict=True):
        departures[line], buses[line] = counts, [each.buses for each in operations]
        seats[line], cost = seats_and_cost(periods, operations, city.rules)
        of_buses += cost

    times, demand = journey_times(city, loads.routes, rides, rides.is_first), city.demand
    fed = (
        demand.origin[journeys.riders_on_demand[1]],
        demand.destination[journeys.riders_on_demand[2]],
    )
    walk_s = times.walk_s.sum() + city.on_foot_s[journeys.walkers].sum()
    walk_s -= city.roads.nearest_walk_s[np.concatenate(fed)].sum()  # the forecast has those
    transfers = int(times.transfers.sum())
    of_riders = city.rules.costs.riders(
        walk_s, planned.wait_s.sum(), planned.ride_s.sum(), transfers
    )

    drive_s, follows = city.straight_s(trips.origin, trips.destination), trips.after >= 0
    time_s = trips.time_s + follows * (trips.time_s + drive_s)[trips.after]
    is_feeder = np.arange(len(drive_s)) >= len(journeys.riders_on_demand[0])
    busy_s = busy_times_s(drive_s, is_feeder)
    forecast = estimator.on_demand.forecast(time_s, busy_s, int(is_feeder.sum()))
    return Estimate(
        total_cost=float(of_buses + of_riders + forecast.cost),
        on_demand_cost=forecast.cost,
        bounds_s=estimator.bounds_s,
        departures=departures,
        buses=buses,
        seats=seats,
        riders=np.bincount(ridden[rides.line], minlength=line_count),
        on_demand=np.unique(np.concatenate(journeys.riders_on_demand)),
        walkers=journeys.walkers,
        transfers=transfers,
        price=forecast.price,
        operator_cost=float(of_buses + forecast.operator_cost),
        bus_cost=float(of_buses),
    )
