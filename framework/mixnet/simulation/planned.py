"""Put each rider's journey together from walks, bus rides and on-demand trips."""

from collections.abc import Iterator
from functools import cached_property

import attrs
import numpy as np

from mixnet.model.arrays import Array
from mixnet.routing.city import City
from mixnet.service.planned import PlannedService
from mixnet.simulation.legs import BUS, in_travel_order, legs_of, on_demand_legs, whole_walks
from mixnet.simulation.pooling.outcome import Outcome
from mixnet.simulation.pooling.simulator import Trips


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
            on_foot_s=np.append(
                self.city.on_foot_s[direct], np.full(len(to_bus) + len(after), np.inf)
            ),
        )

    def legs(self, outcome: Outcome) -> Array:
        """Return LEG records, by request and in travel order."""
        on_demand = on_demand_legs(self.city, np.concatenate(self.riders_on_demand), outcome)
        to_bus, set_out_s = self.riders_on_demand[1], self.city.demand.time_s.copy()
        first = np.count_nonzero(outcome.pick_up[: len(self.riders_on_demand[0])] >= 0)
        set_out_s[to_bus] = on_demand[2]["end_s"][first : first + len(to_bus)]
        on_foot = whole_walks(self.city, self.walkers)
        return in_travel_order([*on_demand, *self._bus_legs(set_out_s), on_foot])

    @cached_property
    def walkers(self) -> Array:
        """The requests that walk: no vehicle can help them, or they have turned their bus down."""
        return np.union1d(np.flatnonzero(~self.city.needs_vehicle), self.planned.loads.walkers)

    @cached_property
    def riders_on_demand(self) -> tuple[Array, Array, Array]:
        """The requests that are offered a vehicle all the way, to a bus, and from a bus."""
        rides, is_direct = self.planned.loads.rides, np.ones(len(self.city.demand), bool)
        is_direct[rides.request] = is_direct[self.walkers] = False
        fed = rides.request[rides.on_demand_before], rides.request[rides.on_demand_after]
        return np.flatnonzero(is_direct), *fed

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
        yield legs_of(request, start, on, board_s - planned.wait_s - walk_s, walk_s)
        yield legs_of(request, on, off, board_s, planned.ride_s, BUS, np.arange(len(rides)))
        end = np.where(
            rides.is_last & ~rides.on_demand_after, self.city.demand.destination[request], off
        )
        yield legs_of(request, off, end, alight_s, self.city.walks.walk_s(off, end))
