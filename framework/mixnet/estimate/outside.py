"""What becomes of each request if no designed line takes it, beyond the paper's service.

That is a traveller's outside way, a kept line, a vehicle of a limited fleet, or nothing at all.
A sketch takes it as given, and has designed lines compete with it rider by rider.
"""

from collections.abc import Sequence

import attrs
import numpy as np

from mixnet.journeys.fallback import Fallback
from mixnet.journeys.offers import on_demand_offers, transit_offers
from mixnet.journeys.search import JourneySearch, VehicleTimes
from mixnet.model.arrays import Array
from mixnet.model.travellers import Travellers
from mixnet.routing.city import City
from mixnet.service.lines import Route

_POOLING = 0.25
"""A busy fleet's trips grow with this power of its calls, among which it finds some that pool.

It was read off generated towns on which no result is reported.
"""


@attrs.frozen(eq=False, kw_only=True)
class Vans:
    """What a day with no designed line shows of the vehicles: their `times` by zone, and more.

    Of that day's `calls` they served `trips`, at `cost_per_trip` each beyond the `fixed_cost` of
    the fleets.
    """

    times: Sequence[VehicleTimes] = ()
    calls: int = 0
    trips: int = 0
    cost_per_trip: float = 0.0
    fixed_cost: float = 0.0

    @property
    def grow(self) -> bool:
        """Whether vehicles are added as they are called, for as long as there is money."""
        return self.cost_per_trip > 0 and not self.fixed_cost

    def serve(self, calls: float) -> float:
        """Return how many of so many calls they serve."""
        if self.trips == self.calls:
            return calls
        return min(calls, self.trips * (calls / self.calls) ** _POOLING)


@attrs.frozen(eq=False, kw_only=True)
class Outside:
    """All go by request, and all but the marks are money.

    A rider takes a designed line whose time costs less than is `bearable`. That is infinite for a
    captive rider with a vehicle to fall back on, whose cost the on-demand model has. Otherwise
    they `cost` so much to all, or `if_served` for one who `calls` and gets a vehicle. On a
    designed line they cost its time by their `weight`, less their `liking`.

    With several `draws` of the travellers, the arrays have them end to end.
    """

    bearable: Array
    cost: Array
    rides_existing: Array
    calls: Array
    if_served: Array
    weight: Array
    liking: Array
    draws: int = 1

    @staticmethod
    def together(draws: Sequence["Outside"]) -> "Outside":
        """Return the travellers of all these draws, of whom each counts as a share of one."""
        names = [field.name for field in attrs.fields(Outside) if field.name != "draws"]
        arrays = {name: np.concatenate([getattr(each, name) for each in draws]) for name in names}
        return Outside(**arrays, draws=len(draws))

    @staticmethod
    def of_captives(city: City, existing: Sequence[Route]) -> "Outside":
        """A fleet that is fixed is taken to be busy already, and so to serve nobody more."""
        demand, cost = city.demand, city.unserved_cost.copy()
        is_near = city.on_foot_s <= city.rules.limits.max_walk_s
        cost[is_near] -= city.rules.costs.unserved_trip
        zone = city.zone_of(demand.origin, demand.destination, demand.time_s)
        has_vehicle = np.array([*(each.vehicles is None for each in city.zones), False])[zone]
        cost[has_vehicle], rides = np.inf, np.zeros(len(demand), bool)
        for found in Fallback(city, existing).on_existing_alone(~has_vehicle):
            cost[found.request], rides[found.request] = found.cost, True
        ones, nobody = np.ones(len(demand)), np.zeros(len(demand), bool)
        return Outside(
            bearable=cost,
            cost=cost,
            rides_existing=rides,
            calls=nobody,
            if_served=cost,
            weight=ones,
            liking=0 * ones,
        )

    @staticmethod
    def of_travellers(
        city: City, travellers: Travellers, on_existing: Array, vans: Vans
    ) -> "Outside":
        """`on_existing` is the price of the time of each traveller's journey on the kept lines."""
        demand, rules = city.demand, city.rules
        zone = city.zone_of(demand.origin, demand.destination, demand.time_s)
        by_line = travellers.transit_cost(on_existing, rules.fares.transit)
        by_call = on_demand_offers(city, travellers, zone, vans.times)[0]
        sure = [each._replace(refused=0.0) for each in vans.times]
        if_served = on_demand_offers(city, travellers, zone, sure)[0] + vans.cost_per_trip
        best = np.minimum.reduce([travellers.outside_cost, by_line, by_call])
        rides = by_line <= best
        drives = (travellers.outside_mode == "car") * city.direct_m / 1000
        cost = travellers.outside_cost + rules.costs.car_external_per_km * drives
        return Outside(
            bearable=travellers.bearable(best, rules.fares.transit),
            cost=np.where(rides, by_line - rules.fares.transit, cost),
            rides_existing=rides,
            calls=(by_call <= best) & ~rides & city.needs_vehicle,
            if_served=if_served - rules.fares.on_demand_for(city.direct_m),
            weight=travellers.time_weight,
            liking=travellers.transit_liking,
        )

    def loss(self, vans: Vans) -> Array:
        """Return what all lose beyond the rider's own gain if they stay away, at a weight of 1."""
        cost = self.expected_cost(self.calls, vans)[0]
        own = np.isfinite(self.bearable)
        loss = np.zeros(len(own))
        loss[own] = ((cost + self.liking) / self.weight)[own] - self.bearable[own]
        return loss

    def expected_cost(self, calls: Array, vans: Vans, most: float = np.inf) -> tuple[Array, float]:
        """Return each request's cost if these call a vehicle, and how many of them are served."""
        called = calls.sum() / self.draws
        served, cost = min(vans.serve(called), most), self.cost.copy()
        cost[calls] += served / (called or 1) * (self.if_served[calls] - cost[calls])
        return cost, served


def on_existing_lines(city: City, existing: Sequence[Route]) -> Array:
    """Return the price of the time of each traveller's best journey on these lines, or infinity."""
    found = transit_offers(city, JourneySearch(city, existing))
    cost = np.full(len(city.demand), np.inf)
    cost[found.request] = found.cost
    return cost
