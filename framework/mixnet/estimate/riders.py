"""The trips, the streets and the riders' prices, in the form that the estimate's kernels read."""

from typing import NamedTuple

import numpy as np

from mixnet.estimate.keys import NEVER
from mixnet.model.arrays import Array, floats, ints, offsets
from mixnet.model.rules import Rules
from mixnet.routing.city import City
from mixnet.routing.drive_times import DriveTimes
from mixnet.routing.graph import Graph
from mixnet.routing.roads import z_order
from mixnet.routing.walks import Reach, Walks

_TICKS_PER_SECOND = 256
"""A second each of walking, waiting and riding make so many ticks together."""

_LONGEST_TRANSFER_WALK_S = 300
"""Riders seldom walk further between two buses, and the pairs of stops grow with its square."""

TRIP = np.dtype(
    [
        ("origin", np.uint32),
        ("destination", np.uint32),
        ("period", np.uint32),
        ("longest_s", np.float32),  # the most that buses may drive with the rider
        ("direct_s", np.float32),
        ("time_s", np.float32),
        ("on_foot", np.int32),  # the cost of walking the whole way, or NEVER if that is too far
        ("bearable", np.int32),  # see `Outside`. NEVER for a rider who falls back on a vehicle
        ("outside", np.int32),  # what they cost to all if they take no designed line
    ],
    align=True,
)

_WALK = np.dtype([("demand_node", np.uint32), ("cost", np.int32)])


class TickPrices(NamedTuple):
    """What riders pay, in ticks: per second, per transfer, and per stop that their bus passes.

    A tick is a tiny sum of money. Choices are made in whole ticks, so that ties are true ties.
    """

    tick: float
    walk: float
    wait: float
    ride: float
    transfer: int
    stop: float
    longest_walk: int

    @staticmethod
    def of(rules: Rules, *, minds_halts: bool) -> "TickPrices":
        """Return the prices. A rider who `minds_halts` expects one at every stop."""
        price = rules.costs.riders
        tick = (price(walk_s=1.0, wait_s=1.0, ride_s=1.0) or 1.0) / _TICKS_PER_SECOND
        walk, wait, ride = (price(**{part: 1.0}) / tick for part in ("walk_s", "wait_s", "ride_s"))
        stop = ride * rules.buses.stop_loss_s * minds_halts
        longest_walk = int(walk * rules.limits.max_walk_s)
        return TickPrices(
            tick, walk, wait, ride, round(price(transfers=1) / tick), stop, longest_walk
        )


class Riders(NamedTuple):
    """The requests that need a vehicle. Their `trips` go between the numbers of demand nodes.

    The riders who leave demand node `d` are those from `first[d]` up to `first[d + 1]`. Its
    `road_node` is the nearest on the roads, and the `walks` from such a node `u` to the demand
    around it are those from `first_walk[u]` up to `first_walk[u + 1]`. `destination` is a copy of
    that field of the trips, for a loop that reads nothing else. A rider's `row` is their place in
    the arrays of `Outside`, which may hold several draws of one request.
    """

    request: Array
    row: Array
    trips: Array
    destination: Array
    first: Array
    road_node: Array
    first_walk: Array
    walks: Array

    @staticmethod
    def of(city: City, prices: TickPrices) -> "Riders":
        """Put like trips side by side, which lets the processor foresee the kernels' reads."""
        demand, request = city.demand, np.flatnonzero(city.needs_vehicle)
        demand_nodes = np.union1d(demand.origin[request], demand.destination[request])
        demand_nodes = demand_nodes[
            np.argsort(z_order(city.network.xy_m)[demand_nodes], kind="stable")
        ]
        number_of = np.zeros(city.network.node_count, np.int64)
        number_of[demand_nodes] = np.arange(len(demand_nodes))
        origin, destination = number_of[demand.origin], number_of[demand.destination]
        request = request[np.lexsort((destination[request], origin[request]))]

        trips = np.empty(len(request), TRIP)
        trips["origin"], trips["destination"] = origin[request], destination[request]
        trips["time_s"], trips["direct_s"] = demand.time_s[request], city.direct_s[request]
        trips["period"] = city.period[request]
        trips["longest_s"] = trips["direct_s"] + city.rules.limits.max_delay_s
        if city.travellers is not None:  # they judge a detour for themselves
            trips["longest_s"] = 1e6
        on_foot_s = city.on_foot_s[request]
        is_near = on_foot_s <= city.rules.limits.max_whole_walk_s
        trips["on_foot"] = np.where(is_near, prices.walk * on_foot_s.clip(max=1e6), NEVER)
        trips["bearable"], trips["outside"] = NEVER, 0
        first = offsets(np.bincount(origin[request], minlength=len(demand_nodes)))
        road_node = ints(city.roads.nearest[demand_nodes])
        walks = _walks_to(demand_nodes, city, prices)
        return Riders(
            request, request, trips, trips["destination"].copy(), first, road_node, *walks
        )

    def within_reach(
        self, bearable: Array, loss: Array, draws: int, prices: TickPrices
    ) -> "Riders":
        """Return those who would take a designed line at its very best.

        Both arrays are money, and have so many `draws` of the requests end to end.
        """
        row = np.add.outer(self.request, np.arange(draws) * (len(loss) // draws)).ravel()
        ticks = (bearable[row] / prices.tick).clip(max=NEVER)
        kept = np.flatnonzero(ticks > prices.ride * self.trips["direct_s"].repeat(draws))
        row, ticks = row[kept], ticks[kept]
        request, trips = self.request[kept // draws], self.trips[kept // draws]
        trips["bearable"] = ticks
        outside = np.clip(ticks + loss[row] / prices.tick, -NEVER, NEVER)
        trips["outside"] = np.where(ticks < NEVER, outside, 0)
        first = offsets(np.bincount(trips["origin"], minlength=len(self.road_node)))
        return self._replace(
            request=request,
            row=row,
            trips=trips,
            destination=trips["destination"].copy(),
            first=first,
        )


class Streets(NamedTuple):
    """`short_walks` are those that a rider takes between two buses."""

    graph: Graph
    times: DriveTimes
    xy_m: Array
    trip_ends: Array
    can_stop: Array
    stop_spacing_m: float
    short_walks: Reach

    @staticmethod
    def of(city: City, *, has_transfers: bool) -> "Streets":
        """Return the city's roads. Walks between stops are searched only where they are needed."""
        roads, rules = city.roads, city.rules
        walks = Walks(city.network, min(rules.limits.max_walk_s, _LONGEST_TRANSFER_WALK_S))
        return Streets(
            roads.graph,
            roads.times,
            floats(city.network.xy_m),
            city.trip_ends,
            city.network.can_stop,
            float(rules.buses.min_stop_spacing_m),
            walks.reach(roads.nodes[: None if has_transfers else 0]),
        )


def _walks_to(demand_nodes: Array, city: City, prices: TickPrices) -> tuple[Array, Array]:
    """Turn the demand nodes' surroundings inside out."""
    demand_node, node, walk_s = city.walks.all_from(demand_nodes)
    on_roads = np.flatnonzero(city.roads.nearest[node] == node)
    rows = on_roads[np.argsort(node[on_roads], kind="stable")]
    walks = np.empty(len(rows), _WALK)
    walks["demand_node"], walks["cost"] = demand_node[rows], prices.walk * walk_s[rows]
    return offsets(np.bincount(node[rows], minlength=city.network.node_count)), walks
