"""The estimate for given rides: the buses as they would run, and a forecast for the rest."""

import numpy as np

from mixnet.evaluation.estimate.estimator import Estimator
from mixnet.evaluation.estimate.on_demand import busy_times_s
from mixnet.evaluation.headways.journeys import Journeys
from mixnet.model.estimate import Estimate


def price_journeys(journeys: Journeys, line_count: int, estimator: Estimator) -> Estimate:
    """Return the estimate, with a row for each of `line_count` lines, ridden or not."""
    city, planned, trips = journeys.city, journeys.planned, journeys.trips
    costs, ridden, rides = city.rules.costs, planned.loads.ridden, planned.loads.rides
    departures, buses, loads = np.zeros((3, line_count, len(estimator.bounds_s) - 1), np.int64)
    for line, counts, row in zip(ridden, planned.departures, planned.operations, strict=True):
        departures[line] = counts
        buses[line], loads[line] = np.transpose([(each.buses, each.peak_load) for each in row])
    least_seats = np.zeros(line_count, np.int64)
    least_seats[ridden] = [route.seats or 0 for route in planned.loads.routes]
    seats = city.rules.buses.size_for(loads.max(axis=1), least_seats)
    running_s = buses @ np.diff(estimator.bounds_s)
    of_buses = buses.max(axis=1) @ costs.capital(seats) + costs.operating(seats, running_s).sum()

    transfers = len(rides) + len(trips.origin) - np.count_nonzero(city.needs_vehicle)
    of_riders = costs.riders(journeys.walk_s, planned.wait_s.sum(), planned.ride_s.sum(), transfers)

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
        transfers=int(transfers),
        price=forecast.price,
        operator_cost=float(of_buses + forecast.operator_cost),
        bus_cost=float(of_buses),
    )
