"""Everything that is settled before any line is drawn."""

from collections.abc import Mapping
from functools import cached_property

import attrs
import numpy as np

from mixnet.jit import in_parallel
from mixnet.model.arrays import ROUNDING, Array, floats, seconds
from mixnet.model.demand import Demand
from mixnet.model.network import Network
from mixnet.model.periods import period_bounds_s, service_days
from mixnet.model.rules import Rules
from mixnet.model.schedule import Schedule
from mixnet.model.travellers import Travellers
from mixnet.model.zones import Zone
from mixnet.routing.catchments import Catchment
from mixnet.routing.roads import Roads
from mixnet.routing.walks import Walks

TOLERANCE_S = 5e-4
"""What a time may exceed its limit by. Times are whole milliseconds, so this is rounding alone."""

WALK_TO_DRIVE = 6.0
"""About how many times as long as a drive it takes to walk."""


@attrs.frozen(eq=False, repr=False)
class City:
    """The demand and the rules, with the means to drive and to walk.

    `zones` are the on-demand services, and `existing` the lines that stay as they are.
    `travellers` is None where riders are captive.
    """

    demand: Demand
    rules: Rules
    roads: Roads
    walks: Walks
    unreduced: Roads
    zones: tuple[Zone, ...] = (Zone(),)
    existing: Schedule = attrs.Factory(Schedule)
    travellers: Travellers | None = None

    @staticmethod
    def of(
        network: Network,
        kept: Array,
        demand: Demand,
        rules: Rules,
        prepared: Mapping[str, Array] | None = None,
    ) -> "City":
        """Return the city in which vehicles use the arcs that `kept` marks."""
        roads, unreduced = _both_roads(network, kept, prepared or {})
        rules = rules.for_days(service_days(demand.time_s))
        return City(demand, rules, roads, Walks(network, rules.limits.max_walk_s), unreduced)

    @property
    def network(self) -> Network:
        """All the streets."""
        return self.roads.network

    @cached_property
    def direct_s(self) -> Array:
        """Per request, the time to drive straight there."""
        return self.straight_s(self.demand.origin, self.demand.destination)

    @cached_property
    def direct_m(self) -> Array:
        """Per request, the length of that drive."""
        ends = self.unreduced.nearest[[self.demand.origin, self.demand.destination]]
        return self.unreduced.drive_m(*ends).round()

    @cached_property
    def on_foot_s(self) -> Array:
        """Per request, the time to walk the whole way."""
        return self.walks.whole_way_s(self.demand.origin, self.demand.destination)

    @cached_property
    def on_foot_at_worst_s(self) -> Array:
        """The same, but never infinite: see `walk_at_worst_s`."""
        return self.walk_at_worst_s(self.demand.origin, self.demand.destination)

    @cached_property
    def instead_on_foot_s(self) -> Array:
        """The same for a walk in place of a ride. Travellers who choose have weighed that."""
        return self.on_foot_s if self.travellers is None else np.full(len(self.demand), np.inf)

    @cached_property
    def period(self) -> Array:
        """Per request, its period."""
        return np.searchsorted(self.period_bounds_s, self.demand.time_s, side="right") - 1

    @cached_property
    def period_bounds_s(self) -> Array:
        """The bounds of the periods within which a line's frequency is constant."""
        return period_bounds_s(self.demand.time_s, self.rules.buses.period_bounds_h)

    @cached_property
    def trip_ends(self) -> Array:
        """Per node, how many trips start or end nearer to it than to any other on the roads."""
        ends = self.roads.nearest[np.concatenate([self.demand.origin, self.demand.destination])]
        return np.bincount(ends, minlength=self.network.node_count)

    @cached_property
    def unserved_cost(self) -> Array:
        """Per request, its price if nothing serves it."""
        return (
            self.rules.costs.riders(walk_s=self.on_foot_at_worst_s) + self.rules.costs.unserved_trip
        )

    @cached_property
    def catchments(self) -> tuple[Catchment, ...]:
        """Whom each of the zones serves."""
        return tuple(Catchment.of(zone, self.roads, self.rules) for zone in self.zones)

    @property
    def serves_all(self) -> bool:
        """Whether vehicles take anybody at any time, as in the paper."""
        is_free = self.rules.limits.max_operator_cost is None
        return is_free and any(zone.is_unlimited for zone in self.zones[:1])

    def zone_of(self, origin: Array, destination: Array, time_s: Array) -> Array:
        """Return the first zone that takes each of these on-demand requests, or -1.

        None takes a trip whose ends are nearest to one node, though its own stops for them differ.
        """
        zone = np.full(np.broadcast(origin, destination, time_s).shape, -1)
        is_a_ride = self.roads.nearest[origin] != self.roads.nearest[destination]
        for number, catchment in reversed(list(enumerate(self.catchments))):
            zone[catchment.takes(origin, destination, time_s) & is_a_ride] = number
        return zone

    def within(self, catchment: Catchment) -> "City":
        """Return the city as a zone's vehicles see it."""
        return attrs.evolve(self, roads=catchment.roads)

    @property
    def needs_vehicle(self) -> Array:
        """Per request, False where both ends are nearest to one kept node: such riders walk."""
        nearest = self.roads.nearest
        return nearest[self.demand.origin] != nearest[self.demand.destination]

    def find_times(self) -> None:
        """Work out the driving times now, on several threads, and not when they are first read."""
        times = [lambda: self.roads.times, lambda: self.on_foot_s]
        times += [lambda: self.unreduced.times] * (self.unreduced is not self.roads)
        in_parallel(lambda number, _: times[number](), len(times), chunk=1)

    def straight_s(self, origin: Array, destination: Array) -> Array:
        """Return door-to-door times on the unreduced streets, on foot where no car gets."""
        return _door_to_door_s(self.unreduced, origin, destination)

    def walk_at_worst_s(self, origin: Array, destination: Array) -> Array:
        """Return the times on foot, however far. Where no path leads, a car's route counts."""
        walk_s = self.walks.whole_way_s(origin, destination)
        cut_off = np.isinf(walk_s)
        walk_s[cut_off] = WALK_TO_DRIVE * self.straight_s(origin[cut_off], destination[cut_off])
        return walk_s

    def assigned_s(self, time_s: Array) -> Array:
        """Return the time of the batch that handles a request made at `time_s`."""
        batch_s = self.rules.on_demand.batch_s
        return np.ceil(time_s / batch_s - ROUNDING) * batch_s

    def allowed_s(self, origin: Array, destination: Array) -> tuple[Array, Array]:
        """Return how long on-demand trips may last by the delay limit, and must last at best.

        The second is the trip by a vehicle of one's own between the nearest kept nodes.
        """
        by_limit = self.straight_s(origin, destination) + self.rules.limits.max_delay_s
        alone = _door_to_door_s(self.roads, origin, destination) + 2 * self.rules.on_demand.dwell_s
        return by_limit, alone

    def deadline_s(self, time_s: Array, by_limit_s: Array, alone_s: Array) -> Array:
        """Return when on-demand riders must be at their door, given what `allowed_s` returned."""
        return floats(np.maximum(time_s + by_limit_s, self.assigned_s(time_s) + alone_s))


def prepare_roads(network: Network, kept: Array) -> dict[str, Array]:
    """Return the dear part of a city's travel times, for `City.of` to take as `prepared`."""
    roads, unreduced = _both_roads(network, kept, {})
    both = [roads] if unreduced is roads else [roads, unreduced]
    parts = in_parallel(lambda number, _: both[number].prepare(), len(both), chunk=1)
    prepared = zip(("roads", "unreduced"), parts, strict=False)
    return {f"{part}.{name}": array for part, arrays in prepared for name, array in arrays.items()}


def _both_roads(
    network: Network, kept: Array, prepared: Mapping[str, Array]
) -> tuple[Roads, Roads]:
    def part(prefix: str) -> dict[str, Array]:
        return {n.removeprefix(prefix): a for n, a in prepared.items() if n.startswith(prefix)}

    roads = Roads(network, kept, prepared=part("roads."))
    if np.array_equal(kept, network.drivable):
        return roads, roads
    # One time per trip is all that is asked of the unreduced streets: no table is worth it.
    return roads, Roads(network, network.drivable, 0, prepared=part("unreduced."))


def _door_to_door_s(roads: Roads, origin: Array, destination: Array) -> Array:
    walk_s = roads.nearest_walk_s[origin] + roads.nearest_walk_s[destination]
    return seconds(walk_s + roads.drive_s(roads.nearest[origin], roads.nearest[destination]))
