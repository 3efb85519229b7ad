"""Put choices, buses and the on-demand model together."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from mixnet.evaluation.estimate.access import Access, Prices, Riders
from mixnet.evaluation.estimate.buses import Service, Terms, run_buses
from mixnet.evaluation.estimate.choices import Layout, add_transfers, single_rides
from mixnet.evaluation.estimate.on_demand import Observed, OnDemandModel
from mixnet.evaluation.headways.fleet_limit import lines_that_fit
from mixnet.model.arrays import Array
from mixnet.model.estimate import Estimate
from mixnet.model.lines import Line, Route
from mixnet.routing.city import City
from mixnet.routing.routes import route_of

_SAMPLE_SHARES = (0.01, 0.03, 0.1, 0.3, 1.0)
_LEAST_SAMPLE = 20
_PROBE_LINES = 200
_NEXT_IN_ORDER = 1e3
"""A surcharge that outweighs any ride's cost, so that riders take the first line that fits."""


class Estimator:
    """Estimates for one city. `style` is the chooser's, and `observe` simulates some requests."""

    def __init__(
        self, city: City, style: str, observe: Callable[[Array], Observed], rng: np.random.Generator
    ) -> None:
        demand, rules = city.demand, city.rules
        self._city, self._style, self._observe, self._rng = city, style, observe, rng
        self.bounds_s = city.period_bounds_s
        self._riders = Riders.of(city, self.bounds_s)
        self._terms = Terms.of(rules, self.bounds_s, demand.time_s)
        riders = rules.costs.riders
        self._prices = Prices(riders(walk_s=1.0), riders(ride_s=1.0), riders(transfers=1))
        self._known: dict[Line | Route, Access] = {}

    def estimate(self, lines: Sequence[Line | Route]) -> Estimate:
        """Return the estimate. What is known of a line is kept while it is among the recent."""
        accesses = [self._access(line) for line in lines]
        while len(self._known) > 2 * len(lines) + 16:
            del self._known[next(iter(self._known))]
        if accesses:
            choices, service = self._settle(accesses)
            on_demand = np.sort(self._riders.request[choices["board"] < 0])
            cost = float(choices["cost"].sum(dtype=float) + service.cost.sum())
        else:
            service = Service.empty(0, len(self.bounds_s) - 1)
            on_demand, cost = np.sort(self._riders.request), 0.0
        forecast = self.on_demand.of_requests(on_demand)
        bus_cost = service.operator_cost(self._terms)
        return Estimate(
            total_cost=cost + forecast.cost + self._walkers_cost,
            on_demand_cost=forecast.cost,
            bounds_s=self.bounds_s,
            departures=service.departures.astype(np.int64),
            buses=service.buses.astype(np.int64),
            seats=np.rint(service.seats).astype(np.int64),
            riders=service.riders.sum(axis=1).astype(np.int64),
            on_demand=on_demand,
            transfers=int(service.riders.sum()) + len(on_demand) - len(self._riders.request),
            price=forecast.price,
            operator_cost=bus_cost + forecast.operator_cost,
            bus_cost=bus_cost,
        )

    @cached_property
    def on_demand(self) -> OnDemandModel:
        """The model of on-demand cost, over samples like those that bus lines leave behind."""
        order = self._hardest_first()
        sizes = {min(len(order), max(_LEAST_SAMPLE, round(s * len(order)))) for s in _SAMPLE_SHARES}
        return OnDemandModel(self._city, [np.sort(order[:n]) for n in sorted(sizes)], self._observe)

    def _settle(self, lines: list[Access]) -> tuple[Array, Service]:
        """Close the lines for which there are no buses, as a run would, until the rest fit."""
        max_fleet, is_closed = self._city.rules.buses.max_fleet, np.zeros(len(lines), bool)
        while True:
            choices, service = self._choose(lines, is_closed)
            if max_fleet is None or service.least_fleet.sum() <= max_fleet:
                return choices, service
            is_closed |= ~lines_that_fit(service.riders.sum(axis=1), service.least_fleet, max_fleet)

    def _choose(self, lines: list[Access], is_closed: Array) -> tuple[Array, Service]:
        """Choose, set frequencies, and choose again with the waits."""
        layout, period = Layout.of(lines), self._riders.period
        fixed = [line.route.departures for line in lines]
        terms = self._terms, self._city.rules.buses.max_fleet, fixed
        surcharge = np.zeros((len(lines), len(self.bounds_s) - 1))
        if self._style == "first":
            surcharge += _NEXT_IN_ORDER * np.arange(len(lines))[:, None]
        surcharge[is_closed] = np.inf
        choices = single_rides(lines, layout, surcharge, period)
        service = run_buses(choices, period, layout, *terms)
        if self._style == "first":
            return choices, service
        headway_s = self._terms.length_s / np.maximum(service.departures, 1)
        surcharge = self._terms.wait_price * headway_s / 2
        surcharge[is_closed] = np.inf
        choices = single_rides(lines, layout, surcharge, period)
        if self._style == "transfers":
            add_transfers(choices, lines, layout, self._riders, surcharge, self._prices)
        return choices, run_buses(choices, period, layout, *terms)

    @cached_property
    def _walkers_cost(self) -> float:
        demand, walk_s = (
            self._city.demand.take(~self._city.needs_vehicle),
            self._city.roads.nearest_walk_s,
        )
        straight_s = self._city.walks.walk_s(demand.origin, demand.destination)
        by_road_s = walk_s[demand.origin] + walk_s[demand.destination]
        return float(self._prices.walk * np.minimum(straight_s, by_road_s).sum())

    def _access(self, line: Line | Route) -> Access:
        access = self._known.pop(line, None) or self._new_access(line)
        self._known[line] = access
        return access

    def _new_access(self, line: Line | Route) -> Access:
        route = route_of(line, self._city) if isinstance(line, Line) else line
        return Access.of(route, self._city, self._riders, self._prices)

    def _hardest_first(self) -> Array:
        """The riders, those first whom lines along random riders' paths pass by the most."""
        roads, riders = self._city.roads, self._riders
        offered = self._rng.random(len(riders.request))
        for r in self._rng.permutation(len(offered))[:_PROBE_LINES]:
            ends = roads.nearest[[riders.origin[r], riders.destination[r]]]
            offered[self._new_access(Line(roads.shortest_path(*ends))).offers["rider"]] += 1
        return riders.request[np.argsort(offered)]
