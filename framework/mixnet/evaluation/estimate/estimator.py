"""Price a set of lines from scratch: the sketch of those lines, once its riders have settled."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from mixnet.evaluation.estimate.buses import Terms
from mixnet.evaluation.estimate.on_demand import Forecast, Observed, OnDemandModel
from mixnet.evaluation.estimate.riders import Prices, Riders, Streets
from mixnet.evaluation.estimate.sketch import Sketch
from mixnet.evaluation.estimate.steps import choose_all, lay_all, take_out
from mixnet.evaluation.estimate.tables import Setting, SketchTables, Style
from mixnet.evaluation.headways.fleet_limit import lines_that_fit
from mixnet.model.arrays import Array, offsets
from mixnet.model.estimate import Estimate, SketchTerms
from mixnet.model.lines import Line, Route
from mixnet.routing.city import City
from mixnet.routing.coverage import cover
from mixnet.routing.routes import route_of

_SAMPLE_SHARES = (0.003, 0.01, 0.03, 0.1, 0.3, 1.0)
_LEAST_SAMPLE = 20
_PROBE_LINES = 200

_ROUNDS = 3
"""Choices and frequencies depend on each other, and have nearly settled after so many rounds."""

_UNEVENNESS_WHEN_STEERED = 0.5
"""A chooser that minimises the total cost moves riders off the fullest buses."""

_MARGINAL_SHARE = 0.5
"""One more bus rider adds about this share of what the average one costs the operator."""

_PROHIBITIVE_TICKS = 1e9
"""The price of a second on demand in the first round, in which everybody who can takes a bus."""

_SPARE_SLOTS = 8
_LEAST_ROOM = 512
"""A sketch takes lines of twice the nodes of its longest, or of so many."""


class Estimator:
    """Estimates for one city. `observe` simulates some of its requests."""

    def __init__(
        self,
        city: City,
        style: Style,
        observe: Callable[[Array], Observed],
        rng: np.random.Generator,
    ) -> None:
        self._city, self._style, self._observe, self._rng = city, style, observe, rng
        self.bounds_s = city.period_bounds_s
        self._routes: dict[Line, Route] = {}

    def estimate(self, lines: Sequence[Line | Route]) -> Estimate:
        """Return the estimate. Of the on-demand model, it simulates only what it needs."""
        routes, slots = self._routes_of(lines), np.arange(len(lines))
        longest = max((len(route.nodes) for route in routes), default=0)
        tables = SketchTables.empty(self._setting, self.on_demand.free_curve, len(lines), longest)
        return self._settle(tables, routes, slots)

    def sketch(self, lines: Sequence[Line | Route], asked: SketchTerms) -> Sketch:
        """Return a sketch in which every other slot is empty."""
        routes, slots = self._routes_of(lines), 2 * np.arange(len(lines)) + 1
        room = max([_LEAST_ROOM, *(2 * len(route.nodes) for route in routes)])
        curve = self.on_demand.whole_curve.times(asked.on_demand_weight)
        tables = SketchTables.empty(self._setting, curve, 2 * len(lines) + _SPARE_SLOTS, room)
        estimate = self._settle(tables, routes, slots)
        tables.prices_left[0], tables.services.lines["is_stale"] = asked.prices, True
        terms = tables.terms._replace(whole_departures=asked.whole_departures)
        return Sketch(tables=tables._replace(terms=terms), estimate=estimate, city=self._city)

    @cached_property
    def on_demand(self) -> OnDemandModel:
        """The model of on-demand cost, over samples like those that bus lines leave behind."""
        order = self._hardest_first()
        sizes = {min(len(order), max(_LEAST_SAMPLE, round(s * len(order)))) for s in _SAMPLE_SHARES}
        return OnDemandModel(self._city, [np.sort(order[:n]) for n in sorted(sizes)], self._observe)

    @cached_property
    def _setting(self) -> Setting:
        city, style = self._city, self._style
        unevenness = 1.0 if style.takes_first_line else _UNEVENNESS_WHEN_STEERED
        prices = Prices.of(city.rules, minds_halts=not style.takes_first_line)
        return Setting(
            Riders.of(city, prices),
            Streets.of(city, has_transfers=style.has_transfers),
            prices,
            Terms.of(city.rules, self.bounds_s, city.demand.time_s, unevenness),
            style,
            _walkers_cost(city),
        )

    def _routes_of(self, lines: Sequence[Line | Route]) -> list[Route]:
        """The routes of the most recent lines are kept, since a search asks for them again."""
        routes = []
        for line in lines:
            if isinstance(line, Line):
                known = self._routes.pop(line, None)
                self._routes[line] = known or route_of(line, self._city)
            routes.append(self._routes[line] if isinstance(line, Line) else line)
        while len(self._routes) > 2 * len(lines) + 16:
            del self._routes[next(iter(self._routes))]
        return routes

    def _settle(self, tables: SketchTables, routes: list[Route], slots: Array) -> Estimate:
        _lay(tables, routes, slots)
        tables.margins["per_busy_s"] = _PROHIBITIVE_TICKS
        for done in range(self._rounds):
            if done and (self._style.weighs_on_demand or self._style.has_feeders):
                self._set_margins(tables)
            choose_all(tables, done > 0, done == 0)
        services, is_open = tables.services, np.ones(len(slots), bool)
        while (least := services.lines["fleet"][slots]).sum() > tables.terms.max_fleet:
            riders = services.periods["riders"][slots].sum(axis=1)
            fits = lines_that_fit(riders, least, int(tables.terms.max_fleet))
            for slot in slots[is_open & ~fits].tolist():  # as a run would
                take_out(tables, slot)
            is_open &= fits
            choose_all(tables, False, False)
        return self._summed_up(tables, slots)

    @property
    def _rounds(self) -> int:
        """Riders who take the first line do so at once. Halts and feeders need one more round."""
        if not self._style.takes_first_line:
            return _ROUNDS
        return 2 if self._city.rules.buses.stop_loss_s or self._style.has_feeders else 1

    def _set_margins(self, tables: SketchTables) -> None:
        """Tell the riders what on-demand trips and seats cost, at the volumes of the last round."""
        rides = max(tables.services.periods["riders"].sum(), 1)
        per_ride = _MARGINAL_SHARE * tables.services.operator_cost / rides
        forecast = self._forecast(tables)
        margins = forecast.cost_per_busy_s, forecast.cost_per_feeder_leg, per_ride
        tables.margins[0] = tuple(each / tables.prices.tick for each in margins)

    def _forecast(self, tables: SketchTables) -> Forecast:
        legs = tables.journeys[:-1][tables.journeys["vehicle_busy_s"][:-1] > 0]
        fed = int(np.count_nonzero(legs["slot"] >= 0))
        return self.on_demand.forecast(legs["vehicle_start_s"], legs["vehicle_busy_s"], fed)

    def _summed_up(self, tables: SketchTables, slots: Array) -> Estimate:
        journeys, services, forecast = tables.journeys[:-1], tables.services, self._forecast(tables)
        periods, bus_cost = services.periods[slots], services.operator_cost
        on_demand = np.sort(tables.riders.request[journeys["vehicle_busy_s"] > 0])
        on_foot = tables.prices.tick * journeys["on_foot"].sum(dtype=np.int64) + tables.walkers_cost
        return Estimate(
            total_cost=float(on_foot + services.lines["cost"].sum() + forecast.cost),
            on_demand_cost=forecast.cost,
            bounds_s=self.bounds_s,
            departures=periods["departures"].astype(np.int64),
            buses=periods["buses"].astype(np.int64),
            seats=np.rint(services.lines["seats"][slots]).astype(np.int64),
            riders=periods["riders"].sum(axis=1).astype(np.int64),
            on_demand=on_demand,
            transfers=int(periods["riders"].sum()) + len(on_demand) - len(journeys),
            price=forecast.price,
            operator_cost=bus_cost + forecast.operator_cost,
            bus_cost=bus_cost,
        )

    def _hardest_first(self) -> Array:
        """The riders, those first whom lines along random riders' paths pass by the most.

        Among equals, those come first who have the fewest other trips' ends within a walk.
        """
        city, riders = self._city, np.flatnonzero(self._city.needs_vehicle)
        offered = np.zeros(len(city.demand))
        for request in self._rng.permutation(riders)[:_PROBE_LINES]:
            ends = city.roads.nearest[
                [city.demand.origin[request], city.demand.destination[request]]
            ]
            offered[cover(route_of(Line(city.roads.shortest_path(*ends)), city), city).request] += 1
        ends = np.stack([city.demand.origin, city.demand.destination])
        company = _ends_within_a_walk(city, ends).min(axis=0)
        return riders[np.lexsort((self._rng.random(len(riders)), company[riders], offered[riders]))]


def _lay(tables: SketchTables, routes: list[Route], slots: Array) -> None:
    for slot, route in zip(slots.tolist(), routes, strict=True):
        tables.services.lines["least_seats"][slot] = route.seats or 0
        if route.departures is not None:
            tables.services.lines["is_fixed"][slot] = True
            tables.services.periods["fixed_departures"][slot] = route.departures
    nodes = np.concatenate([np.zeros(0, np.int64), *(route.nodes for route in routes)])
    is_open = np.concatenate([np.zeros(0, bool), *(route.is_open for route in routes)])
    turns = np.array([np.count_nonzero(route.direction == 0) for route in routes], np.int64)
    lay_all(tables, slots, offsets([len(route.nodes) for route in routes]), nodes, turns, is_open)


def _ends_within_a_walk(city: City, ends: Array) -> Array:
    reach, here = (
        city.walks.reach(ends),
        np.bincount(ends.ravel(), minlength=city.network.node_count),
    )
    doors = np.flatnonzero(here)
    around = np.zeros_like(here)
    around[doors] = [here[reach.node[reach.start[door] : reach.stop[door]]].sum() for door in doors]
    return around[ends]


def _walkers_cost(city: City) -> float:
    demand, walk_s = city.demand.take(~city.needs_vehicle), city.roads.nearest_walk_s
    straight_s = city.walks.walk_s(demand.origin, demand.destination)
    by_road_s = walk_s[demand.origin] + walk_s[demand.destination]
    return float(city.rules.costs.riders(walk_s=np.minimum(straight_s, by_road_s).sum()))
