"""The stages, in order."""

import logging
from functools import cached_property, partial
from typing import Any

import attrs
import numpy as np

from mixnet.config.scenario import Scenario
from mixnet.errors import InputError
from mixnet.inputs.read import Inputs
from mixnet.inputs.timetables.settings import kept_lines
from mixnet.interfaces.designer import DesignProblem
from mixnet.model.arrays import ROUNDING
from mixnet.model.demand import Demand
from mixnet.model.paths import Paths
from mixnet.model.provision import Provision
from mixnet.pipeline import shared
from mixnet.pipeline.cache.stages import StageCache
from mixnet.pipeline.cache.store import Store
from mixnet.pipeline.city import prepared_city
from mixnet.pipeline.designing import Answer, design_problem, find_design
from mixnet.pipeline.draws import Draws
from mixnet.pipeline.front import front_tables
from mixnet.pipeline.memory import require_short_span
from mixnet.pipeline.metrics import add_metrics
from mixnet.pipeline.noted import noted
from mixnet.pipeline.operator import Operator
from mixnet.pipeline.operators import Operators
from mixnet.pipeline.reading import read_city, read_service_zones, with_existing_lines, within_sizes
from mixnet.pipeline.referee import Referee
from mixnet.pipeline.replay import replay
from mixnet.pipeline.stages import Stages
from mixnet.pipeline.tables import Plan, Tables
from mixnet.pipeline.versions import versions
from mixnet.results.baselines import baseline_table
from mixnet.results.paths import without_folders
from mixnet.results.run import FORMAT_VERSION, Run
from mixnet.routing.catchments import with_access
from mixnet.routing.city import City
from mixnet.service.spending import existing_cost, over_budget

_log = logging.getLogger(__name__)

_SHORT_PATHS_SHARE = 0.5
"""Tracked rides below this share of the direct trips show too little of where people travel."""


def read(scenario: Scenario, stages: Stages) -> Inputs:
    """Read or generate the scenario's streets and trips, and read its existing lines."""
    with stages.stage("read", "Reading the city"):
        return with_existing_lines(scenario, read_city(scenario))


def require_trips(inputs: Inputs) -> Demand:
    """Return the trips, or raise InputError where the scenario names none."""
    if inputs.demand is None:
        raise InputError(
            "There are streets but no trips. Give --demand FILE, or --demand synthetic."
        )
    return inputs.demand


class Pipeline:
    """One scenario on one city. With `cache`, the stages that runs share are kept on disk."""

    def __init__(self, scenario: Scenario, inputs: Inputs, stages: Stages, *, cache: bool) -> None:
        self._scenario, self._inputs, self._stages = scenario, inputs, stages
        self._demand = require_trips(inputs)
        require_short_span(self._demand, scenario.sizes)
        self._paths: Paths | None = None
        self._cache = StageCache(Store.from_environment() if cache else None)

    def run(self, *, simulate: bool = False) -> Run:
        """Return the finished run, checked and costed. `simulate` runs the plan as a timetable."""
        scenario, stage = self._scenario, self._stages.stage
        with noted("mixnet.inputs") as of_zones:
            operators = self._operators
        of_designer = type(scenario.designer).__module__.partition(".")[0]
        with noted(__name__, "mixnet.interfaces", "mixnet_plugins", of_designer) as of_lines:
            find = within_sizes(find_design)  # a designer may read files too
            design = find(scenario, operators, self._stages, self._tracked_paths)
        operator = design.operator
        scenario, city = operator.scenario, operator.city
        warnings = dict.fromkeys(of_zones + of_lines)
        run = self._within_budget(design, operator)
        front: dict[str, Any] = {}
        if design.front:
            with stage("front", "Pricing the front") as advance:
                front = front_tables(design.front, operator, advance)
        with stage("cost", "Doing the accounts"):
            run = attrs.evolve(
                run, **front, **self._inputs.place_tables(), baselines=baseline_table(city)
            )
            if warnings:
                run.summary["warnings"] = [without_folders(each, run.summary) for each in warnings]
            add_metrics(run, scenario.metrics, city)
        self._stages.timings_s["design_cpu"] = design.cpu_s
        with stage("check", "Checking the run"):
            run.check()
        return replay(run, scenario, city, self._stages, self._cache) if simulate else run

    def problem(self) -> DesignProblem:
        """Return what the designer would be asked, without a budget."""
        unlimited = attrs.evolve(self._scenario.search, evaluations=None, max_cpu_s=None)
        referee = Referee(self._operators, unlimited, self._stages)
        return design_problem(referee, self._tracked_paths, lambda done, total: None, Provision())

    @cached_property
    def draws(self) -> Draws:
        """The draws of the scenario's model of mode choice."""
        return Draws(self._scenario, self._city, self._inputs.schedule)

    @cached_property
    def _operators(self) -> Operators:
        scenario, schedule = self._scenario, self._inputs.schedule
        operators = Operators(
            scenario, self._city, schedule, self.draws.draw, self._stages, self._cache
        )
        with self._stages.stage("travel_times", "Drawing the travellers"):
            has_choice = operators.for_search(Provision()).city.travellers is not None
        if scenario.search.objective == "ridership":
            _require_a_contest(scenario, has_choice=has_choice)
        return operators

    @cached_property
    def _city(self) -> City:
        network, rules, schedule = self._inputs.network, self._scenario.rules, self._inputs.schedule
        zones = read_service_zones(self._scenario, self._inputs)
        service = zones, kept_lines(schedule, self._scenario.existing.keep)
        max_walk_s = rules.max_walk_to_vehicle_s if zones else rules.limits.max_walk_s
        with self._stages.stage("reduce", "Reducing the streets"):
            reduce = partial(shared.reduce, self._scenario.reducer, network, max_walk_s)
            kept = with_access(
                network, self._cache.get("reduce", reduce, given=reduce)["kept"], zones
            )
        return prepared_city(network, kept, self._demand, rules, service, self._stages, self._cache)

    def _tracked_paths(self) -> Paths:
        if self._paths is None:
            self._paths = self._track()
            _warn_of_short_paths(self._paths, self._city)
        return self._paths

    def _track(self) -> Paths:
        city, requests = (
            shared.for_tracking(self._city),
            self._operators.for_search(Provision()).potential_riders(),
        )
        plugins_and_seed = (
            self._scenario.assigner,
            self._scenario.solver,
            shared.seed_of(self._scenario, "track"),
        )
        given = city.network, city.roads.kept, city.demand, requests, city.rules, plugins_and_seed
        with self._stages.stage("track", "Tracking everybody's path") as advance:
            track = partial(shared.track, city, requests, *plugins_and_seed, advance)
            tracked = self._cache.get("track", track, given=given)
            return Paths(**shared.counted(tracked, self._stages.programs))

    def _within_budget(self, design: Answer, operator: Operator) -> Run:
        """Plan with less and less money, until the plan and its day both keep the budget."""
        budget, margin = self._city.rules.limits.max_operator_cost, 1.0
        while True:
            plan = operator.plan(design.routes)
            with self._stages.stage("cost", "Doing the accounts"):
                run = self._record(design, plan)
            if budget is None:
                return run
            days = [run, operator.day_of(run)] if len(run.lines) or len(run.vehicles) else [run]
            spent = max(day.metrics["operator_cost"] for day in days)
            if spent <= budget * (1 + ROUNDING):
                return run
            if not operator.spending.money:
                of_lines = existing_cost(operator.city)
                raise over_budget(budget, of_lines, spent - of_lines)
            unused = max(budget - run.metrics["operator_cost"], 0) * (margin > 1)
            operator.spending = operator.spending.less(margin * (spent - budget) + unused)
            margin *= 2

    def _record(self, design: Answer, plan: Plan) -> Run:
        is_run = {route.name for route in plan.journeys.planned.loads.designed}
        closed = {r.name: "no riders" for r in design.routes if r.name not in is_run}
        summary: dict[str, Any] = {
            "format_version": FORMAT_VERSION,
            "scenario": design.operator.scenario.as_tables(),
            "versions": versions(self._scenario),
            "timings_s": self._stages.timings_s,
            "cached": self._cache.loaded,
            "solved": attrs.asdict(self._stages.programs),
            "search": design.search,
            "inputs": self._inputs.report,
            **({"closed": closed | dict(plan.journeys.closed)} if closed else {}),
        }
        tables = Tables(design.operator.city)
        flows = None if self._paths is None else tables.flows(self._paths)
        run = tables.run(plan, summary)
        return attrs.evolve(run, flows=flows, progress=design.progress)


def _require_a_contest(scenario: Scenario, *, has_choice: bool) -> None:
    if scenario.rules.limits.max_operator_cost is None or not has_choice:
        raise InputError(
            'search.objective is "ridership", which needs a budget and travellers who choose. Set'
            ' limits.max_operator_cost, and mode_choice to "logit".'
        )


def _warn_of_short_paths(paths: Paths, city: City) -> None:
    direct_s = city.direct_s[(np.diff(paths.start) > 0) | ~city.needs_vehicle].sum()
    share = city.network.drive_s[paths.arcs(city.network)[1]].sum() / direct_s if direct_s else 1
    if share < _SHORT_PATHS_SHARE:
        _log.warning(
            "Walking is free while paths are tracked, and here it leaves rides of only %.0f%% of"
            " the direct trips. Lines drawn from them will be short. Lower limits.max_walk_min.",
            100 * share,
        )
