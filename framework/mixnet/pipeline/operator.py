"""From lines to a costed day of service: for the run itself, and for plugins that try lines out."""

import hashlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import attrs
import numpy as np

from mixnet.config.scenario import Scenario
from mixnet.estimate.outside import Vans
from mixnet.interfaces.designer import named_routes
from mixnet.interfaces.plugin import twin_of
from mixnet.interfaces.problem import Problem
from mixnet.interfaces.ride_rules import checked_rides
from mixnet.interfaces.solver import IntegerProgram
from mixnet.interfaces.ties import SeededSolver
from mixnet.journeys.offers import would_take_a_line
from mixnet.model.arrays import Array
from mixnet.model.estimate import Estimate
from mixnet.model.rides import Rides
from mixnet.model.travellers import Travellers
from mixnet.pipeline import shared
from mixnet.pipeline.cache.stages import StageCache
from mixnet.pipeline.day.run import simulated_run
from mixnet.pipeline.equilibrium import Equilibrium
from mixnet.pipeline.estimates import Estimates
from mixnet.pipeline.metrics import add_metrics
from mixnet.pipeline.offer import NOBODY, Offer
from mixnet.pipeline.planner import Planner
from mixnet.pipeline.stages import Stages
from mixnet.pipeline.tables import Plan, Tables
from mixnet.results.run import Run
from mixnet.routing.city import City
from mixnet.service.existing import apart_from
from mixnet.service.lines import Line, Route
from mixnet.service.spending import Spending
from mixnet.simulation.planned import Journeys
from mixnet.simulation.pooling.outcome import Outcome
from mixnet.simulation.pooling.simulator import Trips
from mixnet.simulation.timetable.freezing import frozen_design

_KEPT_OUTCOMES = 64
"""Recent simulations stay in memory, since the plan that is run has often been tried before."""

_TRIPS_WORTH_CACHING = 2000
"""A simulation of fewer trips is quick enough to repeat, and is not kept on disk."""


class Operator:
    """Stands for the transport operator: given lines, it runs the stages that follow the design.

    `spending` is what it may use, and `wait_s` what riders expect of designed lines. `redraw`
    gives further draws of the travellers, counted from the city's own. For `vans`, see `Estimates`.
    """

    def __init__(
        self,
        scenario: Scenario,
        city: City,
        stages: Stages,
        cache: StageCache,
        spending: Spending | None = None,
        wait_s: Array | float = 300.0,
        redraw: Callable[[int], Travellers | None] = lambda number: None,
        vans: list[Vans] | None = None,
    ) -> None:
        self.scenario = scenario
        self.city, self.spending = city, spending or Spending.of(city)
        self.planner = Planner(scenario, city, stages, self.context, wait_s)
        self._stages, self._cache = stages, cache
        self.estimates = Estimates(self, stages, redraw, [] if vans is None else vans)
        self._outcomes: dict[bytes, Outcome] = {}

    def context(self, stage: str) -> dict[str, Any]:
        """Return the arguments that every problem takes."""
        rng = np.random.default_rng(shared.seed_of(self.scenario, stage))
        return {"city": self.city, "rng": rng, "appraiser": self}

    def plan(self, routes: Sequence[Route], rides: Rides | None = None) -> Plan:
        """Return the plan for these designed lines. Without `rides`, the plugins choose them."""
        if self.city.travellers is None:
            return self.serve(self.offer(routes, rides), self.planner.journeys)
        offer, feeds = self.vehicles_offered(routes)
        spends_all = self.scenario.search.objective == "ridership"
        equilibrium = Equilibrium(
            self.city, self.planner, offer, self.spending, feeds=feeds, spends_all=spends_all
        )
        with self._stages.stage("equilibrium", "Settling travellers' choices"):
            offer, choices = equilibrium.settle(lambda journeys: self._plan_of(journeys).outcome)
        vehicles = {"feeds": feeds, "vehicle_times": list(map(list, equilibrium.vehicle_times))}
        plan = self.serve(offer, equilibrium.journeys)
        return plan._replace(choices=choices, settling=equilibrium.summary | vehicles)

    def vehicles_offered(self, designed: Sequence[Route]) -> tuple[Offer, bool]:
        """Return which travellers the residual server bars, and whether vehicles feed lines.

        A zone with bounds always feeds them. Elsewhere that is for the residual server to say.
        """
        routes, twin = (*designed, *self.planner.existing), twin_of(self.scenario.residual, "plan")
        has_bounds = any(
            zone.area is not None or zone.stops is not None for zone in self.city.zones
        )
        if twin:
            return Offer(routes, Rides()), has_bounds or twin != "direct"
        city = attrs.evolve(self.city, travellers=None)
        captive = Operator(self.scenario, city, self._stages, self._cache, self.spending)
        offer = captive.planner.ask_plugins(designed)
        feeds = bool(np.any(offer.rides.on_demand_before | offer.rides.on_demand_after))
        return Offer(routes, Rides(), offer.barred), has_bounds or feeds

    def serve(self, offer: Offer, plans: Callable[[Offer, Spending], Journeys]) -> Plan:
        """Run the vehicles. Whoever they let down finds another way, and the plan is made again."""
        spending, last = self.spending, None
        while True:
            with self._stages.stage("frequencies", "Setting frequencies"):
                journeys = plans(offer, spending)
            if last and _asks_the_same(journeys.trips, last):
                plan = Plan(journeys, last.outcome.without_refusals(), last.spare)
            else:
                plan = self._plan_of(journeys)
            if not len(let_down := journeys.let_down(plan.outcome)):
                return plan
            fed = np.concatenate([offer.ever_fed, *journeys.riders_on_demand[1:]])
            offer = attrs.evolve(offer, refused=np.union1d(offer.refused, let_down), ever_fed=fed)
            last = plan
            added = sum(self.city.zones[zone].vehicles is None for zone in plan.outcome.zone)
            spending = self.spending.less(added * spending.per_vehicle)

    def potential_riders(self) -> Array:
        """Return the requests that new lines might serve: those whom no existing line fits.

        Of travellers who choose, it is those who would take a good line if it ran their way.
        """
        if self.city.travellers is not None:
            return np.flatnonzero(would_take_a_line(self.city, self.planner.existing))
        served = self.planner.fallback(self.planner.existing).with_existing(Rides(), NOBODY, NOBODY)
        return np.setdiff1d(np.flatnonzero(self.city.needs_vehicle), served.request)

    def simulate(self, city: City, trips: Trips, spare: float) -> Outcome:
        """Return the on-demand service for these trips. Recent ones are not simulated again."""
        service = spare, city.serves_all, len(city.zones)
        asked = np.concatenate([*attrs.astuple(trips, recurse=False), service])
        key = hashlib.sha256(asked.data).digest()
        with self._stages.stage("simulate", "Simulating on-demand service") as advance:
            outcome = self._outcomes.pop(key, None) or self._simulate(city, trips, spare, advance)
        self._outcomes[key] = outcome
        if len(self._outcomes) > _KEPT_OUTCOMES:
            del self._outcomes[next(iter(self._outcomes))]
        return outcome

    def estimate(self, lines: Sequence[Line | Route], rides: Rides | None) -> Estimate:
        """See `Problem.estimate`."""
        return self.estimates.estimate(lines, rides)

    def evaluate(self, lines: Sequence[Line | Route], rides: Rides | None) -> dict[str, float]:
        """See `Problem.evaluate`."""
        routes = self.routes(lines)
        return self.trial_run(routes, self.checked(rides, routes)).metrics

    def trial_run(self, routes: Sequence[Route], rides: Rides | None = None) -> Run:
        """Return the run of these routes, unchecked, and with little in its summary but metrics."""
        with self._stages.trial():
            inputs = {"network": {"crs": self.city.network.crs}}
            summary = {"scenario": self.scenario.as_tables(), "inputs": inputs}
            run = Tables(self.city).run(self.plan(routes, rides), summary)
            add_metrics(run, self.scenario.metrics, self.city, warn=False)
            return run

    def trial_day(self, lines: Sequence[Line | Route]) -> dict[str, float]:
        """See `DesignProblem.simulate`."""
        return self.day_of(self.trial_run(self.routes(lines))).metrics

    def day_of(self, plan: Run) -> Run:
        """Return a plan's simulated day, unchecked."""
        design = frozen_design(plan, self.city)
        with self._stages.trial():
            return simulated_run(plan, design, self.scenario, self.city, self._stages)

    def solve(self, program: IntegerProgram) -> Array:
        """See `Problem.solve`."""
        seed = shared.seed_of(self.scenario, "solve")
        return SeededSolver(self.scenario.solver, seed, self._stages.programs).solve(program)

    def _plan_of(self, journeys: Journeys) -> Plan:
        spare = self.spending.less(journeys.planned.cost(self.city.rules)).vehicles
        return Plan(journeys, self.simulate(self.city, journeys.trips, spare), spare)

    def offer(self, routes: Sequence[Route], rides: Rides | None) -> Offer:
        """Return what captive riders are offered: these rides, or those that the plugins choose."""
        if rides is None:
            return self.planner.offer(routes, self.spending)
        return Offer((*routes, *self.planner.existing), rides)

    def routes(self, lines: Sequence[Line | Route]) -> tuple[Route, ...]:
        """Return the designed routes. The existing ones always run, and come after them."""
        lines = [line for line in lines if isinstance(line, Line) or line.timetable is None]
        routes = named_routes(lines, Problem(**self.context("design")))
        numbered = [attrs.evolve(route, name=str(number)) for number, route in enumerate(routes)]
        return apart_from(self.city.existing, numbered)

    def checked(self, rides: Rides | None, designed: Sequence[Route]) -> Rides | None:
        """Return those of a plugin's rides that can be made, or raise if they break a rule."""
        if rides is None or self.city.travellers is not None:  # they choose for themselves
            return None
        routes, problem = (*designed, *self.planner.existing), Problem(**self.context(""))
        return self.planner.feasible(routes, checked_rides(rides, routes, problem))

    def _simulate(self, city: City, trips: Trips, spare: float, advance: Any) -> Outcome:
        scenario = self.scenario
        plugins_and_seed = scenario.assigner, scenario.solver, shared.seed_of(scenario, "simulate")
        serve = partial(shared.serve, city, trips, spare, *plugins_and_seed, advance)
        fleets = city.zones, spare, float(city.demand.time_s.min())
        given = city.network, city.roads.kept, trips, city.rules, fleets, plugins_and_seed
        is_kept = self._stages.in_trial and len(trips.origin) >= _TRIPS_WORTH_CACHING
        served = self._cache.get("trials", serve, given=given) if is_kept else serve()
        return Outcome(**shared.counted(served, self._stages.programs))


def _asks_the_same(trips: Trips, last: Plan) -> bool:
    """Return whether these are the very trips that the last plan's vehicles did not refuse."""
    old, served = last.journeys.trips, last.outcome.caller[~last.outcome.is_refused]
    columns = "origin", "destination", "time_s"
    return all(np.array_equal(getattr(trips, c), getattr(old, c)[served]) for c in columns)
