"""The stages that turn a planned run into a simulated one."""

from typing import Any

import attrs
import numpy as np

from mixnet.config.scenario import Scenario
from mixnet.evaluation.pooling.dispatcher import Dispatcher
from mixnet.evaluation.timetable.freezing import FrozenFrequencies, frozen_design
from mixnet.evaluation.timetable.simulation import simulate_day
from mixnet.interfaces.ties import SeededSolver
from mixnet.pipeline import shared
from mixnet.pipeline.cache.stages import StageCache
from mixnet.pipeline.day_tables import DayTables
from mixnet.pipeline.metrics import add_metrics
from mixnet.pipeline.operator import Operator
from mixnet.pipeline.stages import Stages
from mixnet.results.costing import measure_simulated
from mixnet.results.plan import planned_metrics, planned_rides
from mixnet.results.run import Run
from mixnet.routing.city import City


def replay(
    source: Run,
    scenario: Scenario,
    city: City,
    stages: Stages,
    cache: StageCache,
    *,
    same_trips: bool = True,
    summary: dict[str, Any] | None = None,
) -> Run:
    """Return the checked run of the source's design on the city's demand.

    Unless those are the `same_trips` as the plan's, the scenario's chooser and residual server
    decide anew who travels on demand. `summary` holds what differs from the source's.
    """
    design = frozen_design(source, city)
    offered = design.planned_rides
    if not same_trips:
        frozen = attrs.evolve(scenario, frequencies=FrozenFrequencies(design))
        offered = Operator(frozen, city, stages, cache).rides(design.routes)
    with stages.stage("timetable", "Running the timetable") as advance:
        seed = shared.seed_of(scenario, "simulate")
        solver = SeededSolver(scenario.solver, seed, stages.programs)
        dispatcher = Dispatcher(city, scenario.assigner, solver, np.random.default_rng(seed))
        day = simulate_day(design, city, offered, dispatcher, advance)
    with stages.stage("cost", "Doing the accounts"):
        own = {
            "timings_s": stages.timings_s,
            "cached": cache.loaded,
            "solved": attrs.asdict(stages.programs),
            "plan": {"same_trips": same_trips, "metrics": planned_metrics(source)},
        }
        run = attrs.evolve(
            source,
            summary=source.summary | (summary or {}) | own,
            planned_rides=planned_rides(source),
            **DayTables(city, design, day).all(),
        )
        run.summary["metrics"] = measure_simulated(run, city)
        add_metrics(run, scenario.metrics, city)
    with stages.stage("check", "Checking the simulation"):
        run.check()
    return run
