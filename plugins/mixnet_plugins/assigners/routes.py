"""A vehicle's route with its timetable and its cost: the paper's Eq. 4.

A route is an array of CALL records. The first is where the vehicle sets out, and each of the others
is a stop. Riders' costs are linear in the times at which the vehicle leaves their stops, so a stop
carries a fixed cost and a cost per second. The first record's `spent` is the activation cost, less
the cost of the vehicle's present plan. The last record's `spent` is therefore Eq. 4.
"""

from typing import NamedTuple

import numpy as np

import mixnet
from mixnet.kernels import Array, DriveTimes, Fleet, drive_s, inline_kernel, kernel, leaf_kernel

CALL = np.dtype(
    [
        ("rider", np.int32),  # in a route's first record, the vehicle
        ("request", np.int32),  # -1 unless the rider is new in this batch
        ("node", np.int64),
        ("change", np.int32),  # 1 for a pick-up, -1 for a drop-off, 0 in a route's first record
        ("load", np.int32),  # on leaving
        ("ready_s", np.float64),
        ("latest_s", np.float64),
        ("fixed_cost", np.float64),
        ("cost_per_s", np.float64),
        ("leg_s", np.float64),  # the drive from the call before
        ("leave_s", np.float64),
        ("arrive_by_s", np.float64),  # any later, and this stop or one after it is late
        ("spent", np.float64),  # the cost up to and including this call
    ],
    align=True,
)

ROUNDING_S = 1e-4
"""Times are whole milliseconds, so a stop that is late by less than this is on time."""


class Pooling(NamedTuple):
    """What all vehicles have in common. Prices are per second."""

    times: DriveTimes
    capacity: int
    dwell_s: float
    drive_price: float
    wait_price: float
    ride_price: float

    @staticmethod
    def of(batch: mixnet.Batch) -> "Pooling":
        """Read the batch's rules."""
        costs, on_demand = batch.rules.costs, batch.rules.on_demand
        return Pooling(
            batch.roads.times,
            on_demand.capacity,
            float(on_demand.dwell_s),
            costs.operating(on_demand.capacity, 1.0),
            costs.riders(wait_s=1.0),
            costs.riders(ride_s=1.0),
        )


class Plans(NamedTuple):
    """The route of vehicle `v` is `calls[v, :size[v]]`."""

    calls: Array
    size: Array

    @staticmethod
    def of(batch: mixnet.Batch, pooling: Pooling) -> "Plans":
        """Return the routes that the vehicles follow now, the potential ones included."""
        size = batch.fleet.stop_count + 1
        plans = Plans(np.empty((len(size), size.max() + 2), CALL), size)
        activation = float(batch.rules.costs.capital(pooling.capacity))
        _copy_fleet(pooling, batch.fleet, batch.active_count, activation, plans)
        return plans


@kernel
def route_of(plans: Plans, v: int) -> Array:
    """Return a vehicle's route as the only row of a new array."""
    return plans.calls[v : v + 1, : plans.size[v]].copy()


@inline_kernel
def copy_stop(pooling: Pooling, stop: np.record, call: np.record) -> None:
    """Make a call of an earlier rider's STOP record. A later pick-up turns riding into waiting."""
    call.rider, call.request, call.node, call.change = stop.rider, -1, stop.node, stop.change
    call.ready_s, call.latest_s = stop.ready_s, stop.latest_s + ROUNDING_S
    call.fixed_cost = 0.0
    wait_price, ride_price = pooling.wait_price, pooling.ride_price
    call.cost_per_s = wait_price - ride_price if stop.change > 0 else ride_price


@inline_kernel
def stop_cost(pooling: Pooling, stop: np.record, leg_s: float, leave_s: float) -> float:
    """Return the cost of driving `leg_s` to a stop and leaving it at `leave_s`."""
    return pooling.drive_price * leg_s + stop.fixed_cost + stop.cost_per_s * leave_s


@leaf_kernel
def schedule(pooling: Pooling, route: Array) -> None:
    """Fill in a route's timetable, loads and costs from its stops and their `leg_s`."""
    arrive_by_s, load = np.inf, 0
    for place in range(len(route) - 1, 0, -1):
        stop = route[place]
        stop.load, stop.arrive_by_s = load, min(stop.latest_s, arrive_by_s - pooling.dwell_s)
        arrive_by_s, load = stop.arrive_by_s - stop.leg_s, load - stop.change
    route[0].load = load
    for place in range(1, len(route)):
        before, stop = route[place - 1], route[place]
        stop.leave_s = max(before.leave_s + stop.leg_s, stop.ready_s) + pooling.dwell_s
        stop.spent = before.spent + stop_cost(pooling, stop, stop.leg_s, stop.leave_s)


@leaf_kernel
def _copy_fleet(
    pooling: Pooling, fleet: Fleet, active_count: int, activation: float, plans: Plans
) -> None:
    for v in range(len(plans.size)):
        route = plans.calls[v, : plans.size[v]]
        start = route[0]
        start.rider, start.request, start.node, start.change = v, -1, fleet.node[v], 0
        start.leave_s, start.spent = fleet.free_s[v], 0.0
        for place in range(1, len(route)):
            call = route[place]
            copy_stop(pooling, fleet.stops[v, place - 1], call)
            call.leg_s = drive_s(pooling.times, route[place - 1].node, call.node)
        schedule(pooling, route)
        offset = (activation if v >= active_count else 0.0) - route[-1].spent
        for call in route:
            call.spent += offset
