"""Quick prices of lines for one operator, and the trial runs that calibrate them."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any, Protocol

import attrs
import numpy as np

from mixnet.config.scenario import Scenario
from mixnet.estimate.contest import Contest
from mixnet.estimate.estimator import Estimator
from mixnet.estimate.on_demand import Observed
from mixnet.estimate.outside import Outside, Vans, on_existing_lines
from mixnet.estimate.pricing import price_journeys
from mixnet.estimate.sketch import Sketch
from mixnet.estimate.tables import Twin
from mixnet.interfaces.plugin import twin_of
from mixnet.journeys.search import VehicleTimes
from mixnet.model.arrays import Array
from mixnet.model.estimate import Estimate, SketchTerms
from mixnet.model.rides import Rides
from mixnet.model.travellers import Travellers
from mixnet.pipeline import shared
from mixnet.pipeline.offer import Offer
from mixnet.pipeline.planner import Planner
from mixnet.pipeline.stages import Stages
from mixnet.pipeline.tables import Plan, Tables
from mixnet.results.run import Run
from mixnet.routing.city import City
from mixnet.service.lines import Line, Route
from mixnet.service.planned import Loads, PlannedService
from mixnet.service.spending import Spending, existing_cost
from mixnet.simulation.planned import Journeys
from mixnet.simulation.pooling.outcome import Outcome
from mixnet.simulation.pooling.simulator import Trips

_TRAVELLERS_IN_A_SAMPLE, _MOST_DRAWS = 15_000, 24


class Operating(Protocol):
    """What estimates ask of the `Operator` whose runs they foresee."""

    scenario: Scenario
    city: City
    spending: Spending
    planner: Planner

    def context(self, stage: str) -> dict[str, Any]: ...

    def routes(self, lines: Sequence[Line | Route]) -> tuple[Route, ...]: ...

    def checked(self, rides: Rides | None, designed: Sequence[Route]) -> Rides | None: ...

    def offer(self, routes: Sequence[Route], rides: Rides | None) -> Offer: ...

    def trial_run(self, routes: Sequence[Route]) -> Run: ...

    def simulate(self, city: City, trips: Trips, spare: float) -> Outcome: ...


class Estimates:
    """`redraw` gives further draws of the travellers, counted from the city's own.

    What is learnt of the vehicles goes into `vans`, which operators with the same vehicles share.
    """

    def __init__(
        self,
        operator: Operating,
        stages: Stages,
        redraw: Callable[[int], Travellers | None],
        vans: list[Vans],
    ) -> None:
        self._operator, self._city = operator, operator.city
        self._stages, self._redraw, self._known_vans = stages, redraw, vans
        self._contest = lru_cache(2)(self._new_contest)
        scenario = operator.scenario
        self._twins = twin_of(scenario.chooser, "choose"), twin_of(scenario.residual, "plan")

    def estimate(self, lines: Sequence[Line | Route], rides: Rides | None) -> Estimate:
        """See `Problem.estimate`."""
        if self._city.travellers is not None:
            return self._estimator.estimate_in(self._contest(range(1)), lines)
        if rides is None and self._uses_twins:
            return self._estimator.estimate(lines)
        with self._stages.trial():
            routes = self._operator.routes(lines)
            offer = self._operator.offer(routes, self._operator.checked(rides, routes))
            journeys = self._operator.planner.journeys(offer, self._operator.spending)
            spare = self._operator.spending.less(journeys.planned.cost(self._city.rules)).vehicles
            asked = (*routes, *self._operator.planner.existing)[: len(lines)]
            estimate = price_journeys(journeys, asked, self._estimator, spare)
        bearable = None if self._is_plain else self._captives_outside.bearable
        return attrs.evolve(estimate, bearable=bearable)

    def expected(self, lines: Sequence[Line | Route]) -> Estimate:
        """See `DesignProblem.expected`."""
        return self._estimator.estimate_in(self._contest(self._draws(0)), lines)

    def sketch(self, lines: Sequence[Line | Route], terms: SketchTerms) -> Sketch:
        """See `DesignProblem.sketch`."""
        if self._city.travellers is not None or not self._is_plain:
            return self._estimator.sketch_in(self._contest(self._draws(terms.draw)), lines, terms)
        never_by_bus = np.zeros(0, np.int64)
        if not self._uses_twins:  # the twins follow the plugins in whom they leave to vehicles
            ours, theirs = self._estimator.estimate(lines), self.estimate(lines, None)
            never_by_bus = np.setdiff1d(theirs.on_demand, ours.on_demand)
        return self._estimator.sketch(lines, terms, never_by_bus)

    @property
    def _uses_twins(self) -> bool:
        """They know the paper's service alone. A chooser that asks cannot be asked in turn."""
        return (all(self._twins) and self._is_plain) or self._operator.planner.is_choosing

    @property
    def _is_plain(self) -> bool:
        return self._city.serves_all and not self._city.existing

    def _draws(self, number: int) -> range:
        """Return the draws of the sample with this number, so many that their luck evens out."""
        count = min(math.ceil(_TRAVELLERS_IN_A_SAMPLE / len(self._city.demand)), _MOST_DRAWS)
        return range(number * count, (number + 1) * count)

    def _new_contest(self, draws: range) -> Contest:
        """Return what designed lines compete with, on these draws of the travellers."""
        city = self._city
        if city.travellers is None:
            outside = self._captives_outside
        else:
            drawn = [(self._redraw(draw) if draw else None) or city.travellers for draw in draws]
            outside = Outside.together(
                [Outside.of_travellers(city, each, self._on_existing, self._vans) for each in drawn]
            )
        return Contest(
            outside=outside,
            vans=self._vans,
            money=self._operator.spending.money,
            fixed_cost=self._existing_cost,
            for_ridership=self._operator.scenario.search.objective == "ridership",
        )

    @cached_property
    def _captives_outside(self) -> Outside:
        return Outside.of_captives(self._city, self._operator.planner.existing)

    @cached_property
    def _on_existing(self) -> Array:
        return on_existing_lines(self._city, self._operator.planner.existing)

    @cached_property
    def _existing_cost(self) -> float:
        return existing_cost(self._city)

    @property
    def _vans(self) -> Vans:
        if not self._known_vans:
            self._known_vans.append(self._vans_alone())
        return self._known_vans[0]

    def _vans_alone(self) -> Vans:
        """Let travellers settle on the vehicles with no designed line beside them."""
        if self._city.travellers is None or not self._city.zones:
            return Vans()
        with self._stages.preparation():
            run = self._operator.trial_run(())
        times = [VehicleTimes(*each) for each in run.summary["equilibrium"]["vehicle_times"]]
        served, rules = int((run.legs["mode"] == "on_demand").sum()), self._city.rules
        fixed_cost = sum(zone.vehicles or 0 for zone in self._city.zones) * rules.costs.capital(
            rules.on_demand.capacity
        )
        cost = run.metrics["cost_on_demand_capital"] + run.metrics["cost_on_demand_operating"]
        return Vans(
            times=times,
            calls=served + (0 if run.refusals is None else len(run.refusals)),
            trips=served,
            cost_per_trip=(cost - fixed_cost) / max(served, 1),
            fixed_cost=fixed_cost,
        )

    @cached_property
    def _estimator(self) -> Estimator:
        rng = self._operator.context("estimate")["rng"]
        chooser, residual = self._twins
        twin = Twin.of(chooser or "cheapest", residual or "direct")
        if self._city.travellers is not None:
            twin = Twin.of_travellers(has_transfers=False)
        elif not self._is_plain and all(zone.vehicles is not None for zone in self._city.zones):
            twin = Twin.of(chooser or "cheapest", "direct")
        return Estimator(self._city, twin, self._observe, rng)

    def _observe(self, requests: Array) -> Observed:
        """Simulate these requests alone, all on demand, to calibrate the estimate."""
        city = attrs.evolve(shared.unlimited(self._city), demand=self._city.demand.take(requests))
        journeys = Journeys(city, PlannedService.of(Loads.of(city, (), Rides()), []))
        with self._stages.trial(), self._stages.preparation():
            outcome = self._operator.simulate(city, journeys.trips, np.inf)
        found = Tables(city).run(Plan(journeys, outcome, np.inf), {}).metrics
        running_cost = found["total_cost"] - found["cost_on_demand_capital"]
        return Observed(found["on_demand_fleet"], running_cost, found["cost_on_demand_operating"])
