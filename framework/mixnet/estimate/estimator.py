"""Price a set of lines from scratch: the sketch of those lines, once its riders have settled."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from mixnet.estimate.contest import Contest
from mixnet.estimate.frequencies import Terms
from mixnet.estimate.on_demand import Curve, Observed, OnDemandModel
from mixnet.estimate.riders import Riders, Streets, TickPrices
from mixnet.estimate.settling import Settling
from mixnet.estimate.sketch import Sketch
from mixnet.estimate.tables import Setting, SketchTables, Twin
from mixnet.journeys.search import cover
from mixnet.model.arrays import Array
from mixnet.model.estimate import Estimate, SketchTerms
from mixnet.routing.city import City
from mixnet.service.lines import Line, Route
from mixnet.service.routes import route_of

_SAMPLE_SHARES = (0.003, 0.01, 0.03, 0.1, 0.3, 1.0)
_LEAST_SAMPLE = 20
_PROBE_LINES = 200

_UNEVENNESS_WHEN_STEERED = 0.5
"""A chooser that minimises the total cost moves riders off the fullest buses."""

_WAIT_WITHOUT_SPARES = 1.1
"""Under a budget no spare bus keeps the headway, and travellers wait so many times as long.

It was read off generated towns on which no result is reported.
"""

_SPARE_SLOTS = 8
_LEAST_ROOM = 512
"""A sketch takes lines of twice the nodes of its longest, or of so many."""


class Estimator:
    """Estimates for one city. `observe` simulates some of its requests."""

    def __init__(
        self,
        city: City,
        twin: Twin,
        observe: Callable[[Array], Observed],
        rng: np.random.Generator,
    ) -> None:
        self._city, self._twin, self._observe, self._rng = city, twin, observe, rng
        self.bounds_s = city.period_bounds_s
        self._routes: dict[Line, Route] = {}

    def estimate(self, lines: Sequence[Line | Route]) -> Estimate:
        """Return the estimate. Of the on-demand model, it simulates only what it needs."""
        routes, slots = self._routes_of(lines), np.arange(len(lines))
        longest = max((len(route.nodes) for route in routes), default=0)
        tables = SketchTables.empty(self._setting, self.on_demand.free_curve, len(lines), longest)
        settled = self._settled(tables, routes, slots)
        return settled.estimate_with_closures(lambda: self._cost_without_lines)

    def sketch(
        self, lines: Sequence[Line | Route], asked: SketchTerms, never_by_bus: Array
    ) -> Sketch:
        """Return a sketch in which every other slot is empty."""
        curve = self.on_demand.whole_curve.times(asked.on_demand_weight)
        riders = self._setting.riders._replace(trips=self._setting.riders.trips.copy())
        riders.trips["longest_s"][np.isin(riders.request, never_by_bus)] = -1
        settled = self._with_room(self._setting._replace(riders=riders), curve, lines)
        return self._as_sketch(settled.tables, settled.estimate(), asked)

    def estimate_in(self, contest: Contest, lines: Sequence[Line | Route]) -> Estimate:
        """Return the estimate for travellers who choose."""
        routes, slots = self._routes_of(lines), np.arange(len(lines))
        longest = max((len(route.nodes) for route in routes), default=0)
        setting = self._setting_in(contest)._replace(twin=Twin.of_travellers(has_transfers=True))
        if self._fills_buses:
            buses = self._city.rules.buses
            terms = setting.terms._replace(
                largest_bus=float(buses.size_for(buses.max_load)),
                wait_price=_WAIT_WITHOUT_SPARES * setting.terms.wait_price,
            )
            setting = setting._replace(terms=terms)
        tables = SketchTables.empty(setting, self.on_demand.free_curve, len(lines), longest)
        settled = self._settled(tables, routes, slots)
        settled.tables, weight = contest.as_run(settled.tables)
        return contest.estimate(settled, weight)

    def sketch_in(
        self, contest: Contest, lines: Sequence[Line | Route], asked: SketchTerms
    ) -> Sketch:
        """Return a sketch whose prices weigh the operator's money as the budget asks."""
        curve = self.on_demand.free_curve
        if np.isinf(contest.outside.bearable).any():
            curve = self.on_demand.whole_curve.times(asked.on_demand_weight)
        setting = self._setting_in(contest)
        if self._fills_buses:  # as if each line's largest bus were the one for its mean load
            terms = setting.terms
            surge, margin = np.ones_like(terms.surge), np.zeros_like(terms.margin)
            terms = terms._replace(surge=surge, margin=margin, max_load_share=1.0)
            setting = setting._replace(terms=terms)
        settled = self._with_room(setting, curve, lines)
        settled.tables, weight = contest.for_a_search(settled.tables)
        return self._as_sketch(settled.tables, contest.estimate(settled, weight), asked)

    @property
    def _fills_buses(self) -> bool:
        """Under a budget, travellers fill a day's buses. Whoever does not fit takes the next."""
        terms = self._setting.terms
        return self._twin.has_choice and terms.runs_timetable and not terms.calls_spares

    def _setting_in(self, contest: Contest) -> Setting:
        setting, outside = self._setting, contest.outside
        loss = outside.loss(contest.vans) * (not contest.for_ridership)
        riders = setting.riders.within_reach(outside.bearable, loss, outside.draws, setting.prices)
        terms = setting.terms._replace(rider_share=1 / outside.draws)
        return setting._replace(riders=riders, terms=terms)

    def _with_room(self, setting: Setting, curve: Curve, lines: Sequence[Line | Route]) -> Settling:
        routes, slots = self._routes_of(lines), 2 * np.arange(len(lines)) + 1
        room = max([_LEAST_ROOM, *(2 * len(route.nodes) for route in routes)])
        tables = SketchTables.empty(setting, curve, 2 * len(lines) + _SPARE_SLOTS, room)
        return self._settled(tables, routes, slots)

    def _as_sketch(self, tables: SketchTables, estimate: Estimate, asked: SketchTerms) -> Sketch:
        tables.prices_left[0], tables.services.lines["is_stale"] = asked.prices, True
        terms = tables.terms._replace(whole_departures=asked.whole_departures)
        return Sketch(tables=tables._replace(terms=terms), estimate=estimate, city=self._city)

    @cached_property
    def on_demand(self) -> OnDemandModel:
        """The model of on-demand cost, over samples like those that bus lines leave behind."""
        city = self._city
        if city.travellers is not None or not city.zones:
            return OnDemandModel(city, [], self._observe)
        order = self._hardest_first()
        sizes = {min(len(order), max(_LEAST_SAMPLE, round(s * len(order)))) for s in _SAMPLE_SHARES}
        return OnDemandModel(self._city, [np.sort(order[:n]) for n in sorted(sizes)], self._observe)

    @cached_property
    def _cost_without_lines(self) -> float:
        tables = SketchTables.empty(self._setting, self.on_demand.free_curve, 0, 0)
        return self._settled(tables, [], np.arange(0)).estimate().total_cost

    @cached_property
    def _setting(self) -> Setting:
        city, twin = self._city, self._twin
        unevenness = 1.0 if twin.takes_first_line or twin.has_choice else _UNEVENNESS_WHEN_STEERED
        prices = TickPrices.of(
            city.rules, minds_halts=not (twin.takes_first_line or twin.has_choice)
        )
        terms = Terms.of(city.rules, self.bounds_s, city.demand.time_s, unevenness)
        return Setting(
            Riders.of(city, prices),
            Streets.of(city, has_transfers=twin.has_transfers or twin.has_choice),
            prices,
            terms,
            twin,
            float(city.rules.costs.riders(walk_s=city.on_foot_s[~city.needs_vehicle].sum())),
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

    def _settled(self, tables: SketchTables, routes: list[Route], slots: Array) -> Settling:
        return Settling(tables, routes, slots, self.on_demand, self._city)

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


def _ends_within_a_walk(city: City, ends: Array) -> Array:
    reach = city.walks.reach(ends)
    here = np.bincount(ends.ravel(), minlength=city.network.node_count)
    nodes, around = np.flatnonzero(here), np.zeros_like(here)
    around[nodes] = [here[reach.node[reach.start[node] : reach.stop[node]]].sum() for node in nodes]
    return around[ends]
