"""Run a frozen design for a day."""

from collections.abc import Callable
from functools import partial

import attrs
import numpy as np

from mixnet.journeys.rules import would_walk
from mixnet.journeys.strategies import BusTrips, Strategies, optimal_strategies
from mixnet.model.arrays import Array, ints
from mixnet.model.rides import Rides
from mixnet.routing.city import City
from mixnet.simulation.clock import Clock
from mixnet.simulation.legs import BUS, in_travel_order, legs_of, on_demand_legs, whole_walks
from mixnet.simulation.pooling.dispatcher import Dispatcher
from mixnet.simulation.pooling.service import OnDemandService
from mixnet.simulation.timetable.design import Design
from mixnet.simulation.timetable.lines import Bus, in_service, start_lines
from mixnet.simulation.timetable.riders import LeftBehind, Ride, Riders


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
    request, trips, strategies, walkers = _bus_riders(design, city, offered)
    walkers = np.union1d(
        np.append(walkers, design.planned_walkers), np.flatnonzero(~city.needs_vehicle)
    )
    service = OnDemandService(city, dispatcher, clock)

    def call_vehicle(rider: int, node: int, time_s: float) -> None:
        service.call(request[rider], node, demand.destination[request[rider]], time_s)

    goals = demand.destination[request]
    riders = Riders(design, city, trips, strategies, goals, clock, call_vehicle)
    origin, time_s = demand.origin, demand.time_s.tolist()
    direct = np.setdiff1d(np.arange(len(demand)), np.append(request, walkers))
    ends = origin[direct], demand.destination[direct]
    service.call(direct, *ends, demand.time_s[direct], city.on_foot_s[direct])
    for rider, own in enumerate(request):
        if trips.is_fed_before[rider]:
            (trip,) = service.call(own, origin[own], trips.origin[rider], time_s[own])
            service.on_arrival(trip, partial(riders.set_out, rider))
        else:
            riders.set_out(rider, time_s[own])
    lines = start_lines(design, clock, riders)
    outcome = service.run(on_progress)
    legs = *on_demand_legs(city, outcome.caller, outcome), *_bus_legs(design, riders, request)
    return Day(
        legs=in_travel_order([*legs, whole_walks(city, walkers)]),
        request=request,
        rides=riders.rides,
        left_behind=riders.left_behind,
        buses=[in_service(line.buses) for line in lines],
        visits=outcome.visits,
    )


def _bus_riders(
    design: Design, city: City, offered: Rides
) -> tuple[Array, BusTrips, Strategies, Array]:
    """Return the requests that go by bus, with their trips and strategies, and those that walk.

    Of the riders who are meant to go by bus, those for whom none runs do neither.
    """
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
    frequency = design.departures / np.diff(design.bounds_s)
    found = optimal_strategies(city, design.graph, frequency, design.standing_s, _some(trips, rows))
    rows, found = rows[np.isfinite(found.cost)], _of_trips(found, np.isfinite(found.cost))
    on_foot_s = city.on_foot_s[request[rows]]
    walks = would_walk(city.rules, on_foot_s, found.longest_walks_s(), found.cost)
    walkers, rows = request[rows[walks]], rows[~walks]
    return request[rows], _some(trips, rows), _of_trips(found, ~walks), walkers


def _some(trips: BusTrips, rows: Array) -> BusTrips:
    return BusTrips(*(each[rows] for each in trips))


def _of_trips(found: Strategies, rows: Array) -> Strategies:
    by_trip = "cost", "first_wait", "first_walk_s"
    return found._replace(**{name: getattr(found, name)[rows] for name in by_trip})


def _bus_legs(design: Design, riders: Riders, request: Array) -> tuple[Array, Array]:
    """Return the legs on foot and the legs by bus."""
    rider, from_node, to_node, start_s, walk_s = np.reshape(riders.walks, (-1, 5)).T
    on_foot = legs_of(request[ints(rider)], from_node, to_node, start_s, walk_s)
    rows = [(r.rider, r.board, r.alight, r.start_s, r.end_s - r.start_s) for r in riders.rides]
    rider, board, alight, start_s, ride_s = np.reshape(rows, (-1, 5)).T
    on, off = design.graph.node[ints([board, alight])]
    by_bus = legs_of(request[ints(rider)], on, off, start_s, ride_s, BUS, np.arange(len(rows)))
    return on_foot, by_bus
