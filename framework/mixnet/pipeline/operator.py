"""From lines to a costed day of service: for the run itself, and for plugins that try lines out."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from typing import Any

import attrs
import numpy as np

from mixnet.config.scenario import Scenario
from mixnet.estimate.estimator import Estimator
from mixnet.estimate.on_demand import Observed
from mixnet.estimate.pricing import price_journeys
from mixnet.estimate.sketch import Sketch
from mixnet.estimate.tables import Twin
from mixnet.interfaces.chooser import ChoiceProblem, ask_chooser
from mixnet.interfaces.designer import named_routes
from mixnet.interfaces.frequencies import FrequencyProblem, departures_of
from mixnet.interfaces.plugin import require, twin_of
from mixnet.interfaces.problem import Problem
from mixnet.interfaces.residual import ResidualProblem, ask_residual
from mixnet.interfaces.ride_rules import checked_rides
from mixnet.interfaces.solver import IntegerProgram
from mixnet.interfaces.ties import SeededSolver
from mixnet.journeys.rules import turned_down, without_poor_feeds
from mixnet.model.arrays import Array
from mixnet.model.estimate import Estimate, SketchTerms
from mixnet.model.rides import Rides
from mixnet.pipeline import shared
from mixnet.pipeline.cache.stages import StageCache
from mixnet.pipeline.day.run import simulated_run
from mixnet.pipeline.metrics import add_metrics
from mixnet.pipeline.stages import Stages
from mixnet.pipeline.tables import Tables
from mixnet.results.run import Run
from mixnet.routing.city import City
from mixnet.service.fleet_limit import (
    least_fleets,
    lines_that_fit,
    too_small_a_fleet,
    within_fleet,
)
from mixnet.service.lines import Line, Route
from mixnet.service.planned import Loads, PlannedService
from mixnet.simulation.planned import Journeys
from mixnet.simulation.pooling.outcome import Outcome
from mixnet.simulation.pooling.simulator import Trips
from mixnet.simulation.timetable.freezing import frozen_design

_KEPT_OUTCOMES = 64
"""Recent simulations stay in memory, since the plan that is run has often been tried before."""

_TRIPS_WORTH_CACHING = 2000
"""A simulation of fewer trips is quick enough to repeat, and is not kept on disk."""


class Operator:
    """Stands for the transport operator: given lines, it runs the stages that follow the design."""

    def __init__(self, scenario: Scenario, city: City, stages: Stages, cache: StageCache) -> None:
        self.city = city
        self._scenario, self._stages, self._cache = scenario, stages, cache
        self._outcomes: dict[bytes, Outcome] = {}
        self._is_choosing = False

    def context(self, stage: str) -> dict[str, Any]:
        """Return the arguments that every problem takes."""
        rng = np.random.default_rng(shared.seed_of(self._scenario, stage))
        return {"city": self.city, "rng": rng, "appraiser": self}

    def journeys(self, routes: Sequence[Route], rides: Rides | None = None) -> Journeys:
        """Return everybody's plans. Without `rides`, the scenario's plugins choose them.

        Whoever would rather walk than wait for their bus does, and the frequencies are set again.
        """
        if rides is None:
            routes, rides = self._chosen_rides(routes)
        with self._stages.stage("frequencies", "Setting frequencies"):
            rides, declined = self._taken(routes, rides)
            while True:
                loads = self._loads_within_fleet(routes, rides, declined)
                planned = PlannedService.of(loads, self._departures(loads))
                rides = attrs.evolve(loads.rides, line=loads.ridden[loads.rides.line])
                walks = turned_down(self.city, routes, rides, planned.wait_s, planned.ride_s)
                if not walks.any():
                    return Journeys(self.city, planned)
                rides, declined = rides.take(~walks), Rides.join([declined, rides.take(walks)])

    def simulate(self, trips: Trips, *, cache: bool = False) -> Outcome:
        """Return the on-demand service for these trips. Recent ones are not simulated again."""
        key = hashlib.sha256(np.concatenate(attrs.astuple(trips, recurse=False)).data).digest()
        with self._stages.stage("simulate", "Simulating on-demand service") as advance:
            outcome = self._outcomes.pop(key, None) or self._simulate(trips, cache, advance)
        self._outcomes[key] = outcome
        if len(self._outcomes) > _KEPT_OUTCOMES:
            del self._outcomes[next(iter(self._outcomes))]
        return outcome

    def estimate(self, lines: Sequence[Line | Route], rides: Rides | None) -> Estimate:
        """See `Problem.estimate`."""
        if rides is None and self._uses_twins:
            return self._estimator.estimate(lines)
        with self._stages.trial():
            routes = self._routes(lines)
            journeys = self.journeys(routes, self._checked(rides, routes))
            return price_journeys(journeys, routes, self._estimator)

    def sketch(self, lines: Sequence[Line | Route], terms: SketchTerms) -> Sketch:
        """See `DesignProblem.sketch`."""
        never_by_bus = np.zeros(0, np.int64)
        if not self._uses_twins:  # the twins follow the plugins in whom they leave to vehicles
            ours, theirs = self._estimator.estimate(lines), self.estimate(lines, None)
            never_by_bus = np.setdiff1d(theirs.on_demand, ours.on_demand)
        return self._estimator.sketch(lines, terms, never_by_bus)

    def evaluate(self, lines: Sequence[Line | Route], rides: Rides | None) -> dict[str, float]:
        """See `Problem.evaluate`."""
        routes = self._routes(lines)
        return self.trial_run(routes, self._checked(rides, routes)).metrics

    def trial_run(self, routes: Sequence[Route], rides: Rides | None = None) -> Run:
        """Return the run of these routes, unchecked, and with little in its summary but metrics."""
        with self._stages.trial():
            journeys = self.journeys(routes, rides)
            is_large = len(journeys.trips.origin) >= _TRIPS_WORTH_CACHING
            outcome = self.simulate(journeys.trips, cache=is_large)
            run = Tables(self.city).run(journeys, outcome, {"scenario": self._scenario.as_tables()})
            add_metrics(run, self._scenario.metrics, self.city, warn=False)
            return run

    def trial_day(self, lines: Sequence[Line | Route]) -> dict[str, float]:
        """See `DesignProblem.simulate`."""
        plan = self.trial_run(self._routes(lines))
        design = frozen_design(plan, self.city)
        with self._stages.trial():
            run = simulated_run(
                plan, design, design.planned_rides, self._scenario, self.city, self._stages
            )
        return run.metrics

    def solve(self, program: IntegerProgram) -> Array:
        """See `Problem.solve`."""
        seed = shared.seed_of(self._scenario, "solve")
        return SeededSolver(self._scenario.solver, seed, self._stages.programs).solve(program)

    def rides(self, routes: Sequence[Route]) -> Rides:
        """Return the rides that the scenario's chooser and residual server plan on these routes."""
        if not routes:
            return Rides()
        scenario, stage = self._scenario, self._stages.stage
        with self._choosing():
            with stage("choose", "Choosing lines"):
                choice = ChoiceProblem(routes=tuple(routes), **self.context("choose"))
                rides = ask_chooser(scenario.chooser, choice)
            with stage("residual", "Planning the other journeys"):
                rest = ResidualProblem(
                    routes=tuple(routes), rides=rides, **self.context("residual")
                )
                return self._without_poor_feeds(routes, ask_residual(scenario.residual, rest))

    def _chosen_rides(self, routes: Sequence[Route]) -> tuple[Sequence[Route], Rides]:
        """Close the lines for which there are no buses, and let everybody choose again."""
        while True:
            rides = self.rides(routes)
            if self.city.rules.buses.max_fleet is None:
                return routes, rides
            loads = Loads.of(self.city, routes, *self._taken(routes, rides))
            if not len(closed := self._beyond_fleet(loads)):
                return routes, rides
            if len(closed) == len(loads.routes) and not self._stages.in_trial:
                raise too_small_a_fleet(loads, self.city.rules)
            routes = [route for line, route in enumerate(routes) if line not in closed]

    def _taken(self, routes: Sequence[Route], rides: Rides) -> tuple[Rides, Rides]:
        """Return the rides that may be taken, and those that are turned down even with no wait."""
        on_s, off_s = rides.at_stops([route.offset_s for route in routes])
        walks = turned_down(self.city, routes, rides, np.zeros(len(rides)), off_s - on_s)
        return rides.take(~walks), rides.take(walks)

    def _without_poor_feeds(self, routes: Sequence[Route], rides: Rides) -> Rides:
        feeds_far = self._scenario.residual.feeds_far
        return without_poor_feeds(self.city, routes, rides, feeds_far=feeds_far)

    def _loads_within_fleet(self, routes: Sequence[Route], rides: Rides, declined: Rides) -> Loads:
        """Leave to on-demand service the riders of the lines for which there are no buses."""
        loads = Loads.of(self.city, routes, rides, declined)
        if not len(closed := self._beyond_fleet(loads)):
            return loads
        left = np.isin(rides.request, rides.request[np.isin(rides.line, closed)])
        return Loads.of(self.city, routes, rides.take(~left), declined)

    def _departures(self, loads: Loads) -> list[list[int]]:
        if not loads.routes:
            return []
        problem = FrequencyProblem(lines=loads.periods, **self.context("frequencies"))
        return within_fleet(
            loads, departures_of(self._scenario.frequencies, problem), self.city.rules
        )

    def _beyond_fleet(self, loads: Loads) -> Array:
        """Return the lines for which `buses.max_fleet` leaves too few buses."""
        max_fleet = self.city.rules.buses.max_fleet
        if max_fleet is None:
            return loads.ridden[:0]
        return loads.ridden[~lines_that_fit(loads.riders, least_fleets(loads), max_fleet)]

    @contextmanager
    def _choosing(self) -> Iterator[None]:
        """Catch a chooser or residual server whose call of `evaluate` would call it again."""
        require(not self._is_choosing, "it must pass rides to evaluate, or be asked for them again")
        self._is_choosing = True
        try:
            yield
        finally:
            self._is_choosing = False

    def _routes(self, lines: Sequence[Line | Route]) -> tuple[Route, ...]:
        routes = named_routes(lines, Problem(**self.context("design")))
        return tuple(attrs.evolve(route, name=str(number)) for number, route in enumerate(routes))

    def _checked(self, rides: Rides | None, routes: Sequence[Route]) -> Rides | None:
        if rides is None:
            return None
        return self._without_poor_feeds(
            routes, checked_rides(rides, routes, Problem(**self.context("")))
        )

    def _simulate(self, trips: Trips, cache: bool, advance: Any) -> Outcome:
        scenario, city = self._scenario, self.city
        plugins_and_seed = scenario.assigner, scenario.solver, shared.seed_of(scenario, "simulate")
        serve = partial(shared.serve, city, trips, *plugins_and_seed, advance)
        given = city.network, city.roads.kept, trips, city.rules, plugins_and_seed
        served = self._cache.get("trials", serve, given=given) if cache else serve()
        return Outcome(**shared.counted(served, self._stages.programs))

    @property
    def _twins(self) -> tuple[str | None, str | None]:
        return twin_of(self._scenario.chooser, "choose"), twin_of(self._scenario.residual, "plan")

    @property
    def _uses_twins(self) -> bool:
        """A chooser that asks for an estimate cannot be asked in turn."""
        return all(self._twins) or self._is_choosing

    @cached_property
    def _estimator(self) -> Estimator:
        rng = self.context("estimate")["rng"]
        chooser, residual = self._twins
        twin = Twin.of(chooser or "cheapest", residual or "direct")
        return Estimator(self.city, twin, self._observe, rng)

    def _observe(self, requests: Array) -> Observed:
        """Simulate these requests alone, all on demand, to calibrate the estimate."""
        city = attrs.evolve(self.city, demand=self.city.demand.take(requests))
        journeys = Journeys(city, PlannedService.of(Loads.of(city, (), Rides()), []))
        with self._stages.trial(), self._stages.preparation():
            outcome = self.simulate(journeys.trips, cache=len(requests) >= _TRIPS_WORTH_CACHING)
        found = Tables(city).run(journeys, outcome, {}).metrics
        running_cost = found["total_cost"] - found["cost_on_demand_capital"]
        return Observed(found["on_demand_fleet"], running_cost, found["cost_on_demand_operating"])
