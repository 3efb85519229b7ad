"""Let riders and frequencies settle on a set of lines, and take the operator's decisions.

Riders choose for themselves. The scenario's plugins decide on the total cost whether anybody is
fed to a bus, and which lines stay open. The estimate takes these decisions in the same way.
"""

from collections.abc import Callable, Sequence

import numpy as np

from mixnet.estimate.ledger import KEPT
from mixnet.estimate.on_demand import Forecast, OnDemandModel
from mixnet.estimate.steps import (
    choose_all,
    end_feeding,
    lay_all,
    price_line,
    take_out,
    take_out_and_price,
)
from mixnet.estimate.tables import SketchTables
from mixnet.jit import leaf_kernel
from mixnet.model.arrays import Array, offsets
from mixnet.model.estimate import Estimate
from mixnet.routing.city import City
from mixnet.service.fleet_limit import lines_that_fit
from mixnet.service.lines import Route

_ROUNDS = 3
"""Choices and frequencies depend on each other, and have nearly settled after so many rounds."""

_MARGINAL_SHARE = 0.5
"""One more bus rider adds about this share of what the average one costs the operator."""

_PROHIBITIVE_TICKS = 1e9
"""The price of a second on demand in the first round, in which everybody who can takes a bus."""

_FAILED_CLOSURES = 3
"""Once so many of the least ridden lines have proved worth their cost, the others are not tried."""

_WORTH_NO_LINE = 0.25
"""The on-demand share from which closing all lines is tried: its price takes a large simulation."""

NO_CYCLE = np.zeros(0, np.int64), 0, np.zeros(0, bool)


def cycle_of(route: Route) -> tuple[Array, int, Array]:
    """Return a route as `price_line` takes it."""
    return route.nodes.copy(), int(np.count_nonzero(route.direction == 0)), route.is_open.copy()


class Settling:
    """Lays `routes` in the `slots` of empty tables. Afterwards, `tables` has them settled."""

    def __init__(
        self,
        tables: SketchTables,
        routes: Sequence[Route],
        slots: Array,
        on_demand: OnDemandModel,
        city: City,
    ) -> None:
        self.tables, self._slots = tables, slots
        self._routes = dict(zip(slots.tolist(), routes, strict=True))
        self._on_demand, self._bounds_s = on_demand, city.period_bounds_s
        self._never_rides = ~city.needs_vehicle
        self._lay()
        self._choose_in_rounds()
        self._feed_only_if_it_pays()
        self._keep_fleet_limit()

    def estimate(self) -> Estimate:
        """Return the estimate of the lines as they stand."""
        return self._estimate(self._forecast())

    def _estimate(self, forecast: Forecast) -> Estimate:
        tables = self.tables
        journeys, services = tables.journeys[:-1], tables.services
        periods, bus_cost = services.periods[self._slots], services.operator_cost
        has_vehicle, walks = np.zeros_like(self._never_rides), self._never_rides.copy()
        changes = _mark_requests(journeys, tables.riders.request, has_vehicle, walks)
        return Estimate(
            total_cost=self._cost_without_vehicles() + forecast.cost,
            on_demand_cost=forecast.cost,
            bounds_s=self._bounds_s,
            departures=periods["departures"].astype(np.int64),
            buses=periods["buses"].astype(np.int64),
            seats=np.rint(services.lines["seats"][self._slots]).astype(np.int64),
            riders=periods["riders"].sum(axis=1).astype(np.int64),
            on_demand=np.flatnonzero(has_vehicle),
            walkers=np.flatnonzero(walks),
            transfers=changes + self._feeder_legs(),
            price=forecast.price,
            operator_cost=bus_cost + forecast.operator_cost,
            bus_cost=bus_cost,
        )

    def estimate_with_closures(self, cost_without_lines: Callable[[], float]) -> Estimate:
        """Close the lines that cost more than they save, as a chooser by total cost would.

        The least ridden line is tried first, and all lines together last. The tables are of no
        further use.
        """
        best, failures = self.estimate(), 0
        if self.tables.twin.takes_first_line:
            return best
        by_riders = np.argsort(best.riders, kind="stable")
        for slot in self._slots[by_riders[best.riders[by_riders] > 0]].tolist():
            take_out_and_price(self.tables, slot)
            forecast = self._forecast()
            if self._cost_without_vehicles() + forecast.cost < best.total_cost:
                best = self._estimate(forecast)
            elif (failures := failures + 1) == _FAILED_CLOSURES:
                break
            else:
                self._note_wishes(slot)
                self.tables.prices_left[0] = 1
                price_line(self.tables, slot, cycle_of(self._routes[slot]), True)
        if len(best.on_demand) < _WORTH_NO_LINE * len(self.tables.riders.trips):
            return best
        if cost_without_lines() >= best.total_cost:
            return best
        self.tables.slots.lines["is_in"] = False
        choose_all(self.tables, False, True)
        return self.estimate()

    def _lay(self) -> None:
        for slot in self._routes:
            self._note_wishes(slot)
        cycles = [NO_CYCLE, *map(cycle_of, self._routes.values())]
        nodes, turns, is_open = zip(*cycles, strict=True)
        starts, turns = offsets(list(map(len, nodes[1:]))), np.array(turns[1:], np.int64)
        lay_all(
            self.tables, self._slots, starts, np.concatenate(nodes), turns, np.concatenate(is_open)
        )

    def _note_wishes(self, slot: int) -> None:
        """Note the seats and the departures that the designer has asked for."""
        route, services = self._routes[slot], self.tables.services
        services.lines["least_seats"][slot] = route.seats or 0
        if route.departures is not None:
            services.lines["is_fixed"][slot] = True
            services.periods["fixed_departures"][slot] = route.departures

    def _choose_in_rounds(self) -> None:
        """Riders who take the first line need one more round, to learn the waits and the halts."""
        tables, twin = self.tables, self.tables.twin
        rounds = 2 if twin.takes_first_line else _ROUNDS
        tables.margins["per_busy_s"] = _PROHIBITIVE_TICKS
        for done in range(rounds):
            if done and (twin.weighs_on_demand or twin.has_feeders):
                self._set_margins()
            choose_all(tables, done > 0, done == 0)

    def _feed_only_if_it_pays(self) -> None:
        """Riders are fed where that beats the average on-demand trip, which may still not pay.

        The trips that are left then pool less well. So `hybrid` tries direct service for all too.
        """
        fed, twin = self.tables, self.tables.twin
        if not twin.has_feeders or twin.feeds_all or not self._feeder_legs():
            return
        cost_when_fed = self._cost()
        direct = twin._replace(has_feeders=False, has_second_choices=twin.has_transfers)
        self.tables = fed.with_own_journeys()._replace(twin=direct)
        end_feeding(self.tables)
        if cost_when_fed < self._cost():
            self.tables = fed

    def _keep_fleet_limit(self) -> None:
        """Close the lines for which there are no buses, as a run would."""
        tables, slots = self.tables, self._slots
        services, is_open = tables.services, np.ones(len(slots), bool)
        while (least := services.lines["fleet"][slots]).sum() > tables.terms.max_fleet:
            riders = services.periods["riders"][slots].sum(axis=1)
            fits = lines_that_fit(riders, least, int(tables.terms.max_fleet))
            for slot in slots[is_open & ~fits].tolist():
                take_out(tables, slot)
            is_open &= fits
            choose_all(tables, False, False)

    def _set_margins(self) -> None:
        """Tell the riders what on-demand trips and seats cost, at the volumes of the last round."""
        services, forecast = self.tables.services, self._forecast()
        rides = max(services.periods["riders"].sum(), 1)
        per_ride = _MARGINAL_SHARE * services.operator_cost / rides
        margins = forecast.cost_per_busy_s, forecast.cost_per_feeder_leg, per_ride
        self.tables.margins[0] = tuple(each / self.tables.prices.tick for each in margins)

    def _cost(self) -> float:
        return self._cost_without_vehicles() + self._forecast().cost

    def _cost_without_vehicles(self) -> float:
        """Return the cost of all but the on-demand legs."""
        tables = self.tables
        on_foot = tables.prices.tick * tables.ledger.on_foot[KEPT]
        return float(on_foot + tables.walkers_cost + tables.services.lines["cost"].sum())

    def _forecast(self) -> Forecast:
        ledger = self.tables.ledger
        workload = ledger.starts[KEPT].cumsum(dtype=float)
        return self._on_demand.forecast_of(workload, ledger.busy_s[KEPT], self._feeder_legs())

    def _feeder_legs(self) -> int:
        return int(self.tables.ledger.feeder_legs[KEPT])


@leaf_kernel
def _mark_requests(journeys: Array, request: Array, has_vehicle: Array, walks: Array) -> int:
    """Mark the riders' requests by how they go, and return how many change buses."""
    changes = 0
    for rider, journey in enumerate(journeys):
        has_vehicle[request[rider]] = journey.vehicle_busy_s > 0
        walks[request[rider]] = journey.walks
        changes += (journey.slot_again >= 0) & (journey.slot_again != journey.slot) & ~journey.walks
    return changes
