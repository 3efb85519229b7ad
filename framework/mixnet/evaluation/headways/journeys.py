"""Put each rider's journey together from walks, bus rides and on-demand trips."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from mixnet.evaluation.headways.service import PlannedService
from mixnet.evaluation.pooling.outcome import Outcome
from mixnet.evaluation.pooling.simulator import Trips
from mixnet.model.arrays import Array
from mixnet.routing.city import City

MODES = ("walk", "bus", "on_demand")
WALK, BUS, ON_DEMAND = range(3)
LEG = np.dtype(
    [
        ("request", np.int64),
        ("mode", np.int64),
        ("service", np.int64),  # a vehicle, or a row of the rides
        ("from_node", np.int64),
        ("to_node", np.int64),
        ("start_s", np.float64),
        ("end_s", np.float64),
    ]
)


@attrs.frozen(eq=False)
class Journeys:
    """Everybody's plans. `trips` is what they ask of the on-demand service."""

    city: City
    planned: PlannedService

    @cached_property
    def trips(self) -> Trips:
        """The direct trips, then those to a bus, then those from a bus."""
        demand, rides = self.city.demand, self.planned.loads.rides
        direct, to_bus, from_bus = self.riders_on_demand
        on, off = self._stops
        trip_to_bus = np.full(len(demand), -1)
        trip_to_bus[to_bus] = len(direct) + np.arange(len(to_bus))
        after = trip_to_bus[from_bus]
        set_out_s = np.where(after < 0, demand.time_s[from_bus], 0)
        leave_s = (set_out_s + self._since_setting_out_s[rides.on_demand_after]).round(3)
        first = np.concatenate([direct, to_bus])
        goals = demand.destination[direct], on[rides.on_demand_before], demand.destination[from_bus]
        return Trips(
            origin=np.concatenate([demand.origin[first], off[rides.on_demand_after]]),
            destination=np.concatenate(goals),
            time_s=np.concatenate([demand.time_s[first], leave_s]),
            after=np.concatenate([np.full(len(first), -1), after]),
        )

    def legs(self, outcome: Outcome) -> Array:
        """Return LEG records, by request and in travel order."""
        to_vehicle, in_vehicle, to_door = self._on_demand_legs(outcome)
        direct, to_bus, _ = self.riders_on_demand
        set_out_s = self.city.demand.time_s.copy()
        set_out_s[to_bus] = to_door["end_s"][len(direct) :][: len(to_bus)]
        parts = [to_vehicle, in_vehicle, to_door, *self._bus_legs(set_out_s), *self._walks_alone()]
        legs = np.concatenate(parts)
        legs = legs[legs["from_node"] != legs["to_node"]]
        return legs[np.lexsort((legs["start_s"], legs["request"]))]

    @property
    def walk_s(self) -> float:
        """All the walking that is no part of an on-demand trip."""
        legs = np.concatenate([*self._bus_legs(self.city.demand.time_s), *self._walks_alone()])
        return float((legs["end_s"] - legs["start_s"])[legs["mode"] == WALK].sum())

    @cached_property
    def _without_bus(self) -> Array:
        return np.bincount(self.planned.loads.rides.request, minlength=len(self.city.demand)) == 0

    @cached_property
    def riders_on_demand(self) -> tuple[Array, Array, Array]:
        """The requests that ride on demand all the way, to a bus, and from a bus."""
        rides = self.planned.loads.rides
        direct = np.flatnonzero(self._without_bus & self.city.needs_vehicle)
        return direct, rides.request[rides.on_demand_before], rides.request[rides.on_demand_after]

    @cached_property
    def _stops(self) -> tuple[Array, Array]:
        loads = self.planned.loads
        return loads.rides.at_stops([route.nodes for route in loads.routes])

    @cached_property
    def _approach(self) -> tuple[Array, Array]:
        """Per ride, where the walk to its stop starts and how long that takes."""
        rides, (on, off) = self.planned.loads.rides, self._stops
        start = np.where(rides.is_first, self.city.demand.origin[rides.request], np.roll(off, 1))
        start = np.where(rides.on_demand_before, on, start)
        return start, self.city.walks.walk_s(on, start)

    @cached_property
    def _since_setting_out_s(self) -> Array:
        """Per ride, the time from the start of its rider's first approach to the ride's end."""
        planned, is_first = self.planned, self.planned.loads.rides.is_first
        spent_s = self._approach[1] + planned.wait_s + planned.ride_s
        spent_ms = np.round(1000 * spent_s).astype(np.int64)
        total_ms = np.cumsum(spent_ms)
        return (total_ms - (total_ms - spent_ms)[is_first][np.cumsum(is_first) - 1]) / 1000

    def _bus_legs(self, set_out_s: Array) -> Iterator[Array]:
        planned, (on, off), (start, walk_s) = self.planned, self._stops, self._approach
        rides = planned.loads.rides
        request = rides.request
        alight_s = set_out_s[request] + self._since_setting_out_s
        board_s = alight_s - planned.ride_s
        yield _legs(request, start, on, board_s - planned.wait_s - walk_s, walk_s)
        yield _legs(request, on, off, board_s, planned.ride_s, BUS, np.arange(len(rides)))
        end = np.where(
            rides.is_last & ~rides.on_demand_after, self.city.demand.destination[request], off
        )
        yield _legs(request, off, end, alight_s, self.city.walks.walk_s(off, end))

    def _on_demand_legs(self, outcome: Outcome) -> tuple[Array, Array, Array]:
        city, trips, request = self.city, self.trips, np.concatenate(self.riders_on_demand)
        on, off = outcome.visits[outcome.pick_up], outcome.visits[outcome.drop_off]
        board_s = on["depart_s"] - city.rules.on_demand.dwell_s
        ride_s = off["depart_s"] - board_s
        there_s = city.walks.walk_s(trips.origin, on["node"])
        home_s = city.walks.walk_s(trips.destination, off["node"])
        return (
            _legs(request, trips.origin, on["node"], city.assigned_s(outcome.requested_s), there_s),
            _legs(request, on["node"], off["node"], board_s, ride_s, ON_DEMAND, on["vehicle"]),
            _legs(request, off["node"], trips.destination, off["depart_s"], home_s),
        )

    def _walks_alone(self) -> Iterator[Array]:
        """Where no vehicle can help: one walk, or two by way of the nearest kept node."""
        city, request = self.city, np.flatnonzero(self._without_bus & ~self.city.needs_vehicle)
        origin, end = city.demand.origin[request], city.demand.destination[request]
        via = np.where(np.isfinite(city.walks.walk_s(origin, end)), end, city.roads.nearest[origin])
        first = _legs(
            request, origin, via, city.demand.time_s[request], city.walks.walk_s(origin, via)
        )
        yield first
        yield _legs(request, via, end, first["end_s"], city.walks.walk_s(end, via))


def _legs(
    request: Array,
    from_node: Array,
    to_node: Array,
    start_s: Array,
    duration_s: Array,
    mode: int = WALK,
    service: Any = -1,
) -> Array:
    legs = np.empty(len(request), LEG)
    times = np.round(start_s, 3), np.round(start_s + duration_s, 3)
    for name, column in zip(
        LEG.names or (), (request, mode, service, from_node, to_node, *times), strict=True
    ):
        legs[name] = column
    return legs
