"""Run a frozen design for a day."""

from collections.abc import Callable
from functools import partial

import attrs
import numpy as np

from mixnet.journeys.strategies import BusTrips, Strategies, optimal_strategies
from mixnet.model.arrays import Array, ints
from mixnet.model.rides import Rides
from mixnet.routing.city import City
from mixnet.simulation.clock import Clock, Turn
from mixnet.simulation.legs import BUS, in_travel_order, legs_of, walks_alone
from mixnet.simulation.pooling.dispatcher import Dispatcher
from mixnet.simulation.pooling.service import OnDemandService
from mixnet.simulation.timetable.design import Design
from mixnet.simulation.timetable.lines import Bus, in_service, start_lines
from mixnet.simulation.timetable.riders import LeftBehind, Ride, Riders

_PROGRESS_STEPS = 100


@attrs.frozen(eq=False, kw_only=True)
class Day:
    """What happened. `buses` go by line, and `visits` are those of the on-demand vehicles.

    A bus leg's `service` is a row of `rides`. Those and `left_behind` know a rider by a number,
    and `request` gives each such rider's request.
    """

    legs: Array
    request: Array
    rides: list[Ride]
    left_behind: list[LeftBehind]
    buses: list[list[Bus]]
    visits: Array


def simulate_day(
    design: Design,
    city: City,
    offered: Rides,
    dispatcher: Dispatcher,
    on_progress: Callable[[int, int], None],
) -> Day:
    """Run buses and on-demand vehicles on one clock, until every rider has arrived.

    `offered` is the operator's plan for these requests. It says who goes by bus, and to and from
    which stops vehicles feed them. Its lines are no more than advice: riders choose their own.
    """
    clock, demand = Clock(), city.demand
    city.walks.reach(np.concatenate([demand.origin, demand.destination]))
    request, trips, strategies = _bus_riders(design, city, offered)
    service = OnDemandService(city, dispatcher, clock)

    def call_vehicle(rider: int, node: int, time_s: float) -> None:
        service.call(request[rider], node, demand.destination[request[rider]], time_s)

    doors = demand.destination[request]
    riders = Riders(design, city, trips, strategies, doors, clock, call_vehicle)
    origin, time_s = demand.origin, demand.time_s.tolist()
    for direct in np.setdiff1d(np.flatnonzero(city.needs_vehicle), request):
        service.call(direct, origin[direct], demand.destination[direct], time_s[direct])
    for rider, own in enumerate(request):
        if trips.is_fed_before[rider]:
            at_stop = partial(riders.set_out, rider)
            service.call(own, origin[own], trips.origin[rider], time_s[own], at_stop)
        else:
            riders.set_out(rider, time_s[own])
    lines = start_lines(design, clock, riders)
    for step, step_s in enumerate(np.quantile(time_s, np.linspace(0, 1, _PROGRESS_STEPS + 1))):
        clock.at(step_s, Turn.BATCH, on_progress, step, _PROGRESS_STEPS)
    clock.run()

    visits, on_demand = service.finish()
    return Day(
        legs=in_travel_order([*on_demand, *_bus_legs(design, riders, request), *walks_alone(city)]),
        request=request,
        rides=riders.rides,
        left_behind=riders.left_behind,
        buses=[in_service(line.buses) for line in lines],
        visits=visits,
    )


def _bus_riders(design: Design, city: City, offered: Rides) -> tuple[Array, BusTrips, Strategies]:
    """Return the requests that go by bus: those who are meant to, and for whom buses run."""
    demand, first, last = city.demand, offered.is_first, offered.is_last
    request, (on, off) = offered.request[first], offered.at_stops([r.nodes for r in design.routes])
    before, after = offered.on_demand_before[first], offered.on_demand_after[last]
    trips = BusTrips(
        origin=np.where(before, on[first], demand.origin[request]),
        destination=np.where(after, off[last], demand.destination[request]),
        is_fed_before=before,
        is_fed_after=after,
        period=design.period_of(demand.time_s[request]),
    )
    rows = np.flatnonzero(trips.period >= 0)
    found = optimal_strategies(design, city, BusTrips(*(column[rows] for column in trips)))
    is_served = np.isfinite(found.cost)
    rows = rows[is_served]
    by_trip = "cost", "first_wait", "first_walk_s"
    found = found._replace(**{name: getattr(found, name)[is_served] for name in by_trip})
    return request[rows], BusTrips(*(column[rows] for column in trips)), found


def _bus_legs(design: Design, riders: Riders, request: Array) -> tuple[Array, Array]:
    """Return the legs on foot and the legs by bus."""
    rider, from_node, to_node, start_s, walk_s = np.reshape(riders.walks, (-1, 5)).T
    on_foot = legs_of(request[ints(rider)], from_node, to_node, start_s, walk_s)
    rows = [(r.rider, r.board, r.alight, r.start_s, r.end_s - r.start_s) for r in riders.rides]
    rider, board, alight, start_s, ride_s = np.reshape(rows, (-1, 5)).T
    on, off = design.along("nodes")[ints([board, alight])]
    by_bus = legs_of(request[ints(rider)], on, off, start_s, ride_s, BUS, np.arange(len(rows)))
    return on_foot, by_bus
