"""The stages that runs share through the cache. Each depends on its arguments alone."""

import zlib

import attrs
import numpy as np

from mixnet.config.scenario import Scenario
from mixnet.interfaces.assigner import Assigner
from mixnet.interfaces.reducer import GraphReducer, ReductionProblem, ask_reducer
from mixnet.interfaces.solver import Solver
from mixnet.interfaces.ties import ProgramCount, SeededSolver
from mixnet.model.buses import Buses
from mixnet.model.network import Network
from mixnet.model.paths import Paths
from mixnet.model.rules import Rules
from mixnet.pipeline.cache.store import Arrays
from mixnet.pipeline.stages import Advance
from mixnet.routing.city import City
from mixnet.simulation.pooling.outcome import Outcome
from mixnet.simulation.pooling.simulator import Trips, simulate
from mixnet.simulation.pooling.tracking import track_paths


def reduce(reducer: GraphReducer, network: Network, max_walk_s: float) -> Arrays:
    """Return the arcs that are `kept`."""
    return {"kept": ask_reducer(reducer, ReductionProblem(network=network, max_walk_s=max_walk_s))}


def track(
    city: City, assigner: Assigner, solver: Solver, seed: list[int], advance: Advance
) -> Arrays:
    """Return the fields of the tracked `Paths`, and the count of `programs`."""
    count = ProgramCount()

    def simulate_all(city: City, trips: Trips) -> Outcome:
        seeded = SeededSolver(solver, seed, count)
        return simulate(city, trips, assigner, seeded, np.random.default_rng(seed), advance)

    return _fields(track_paths(city, simulate_all), count)


def serve(
    city: City, trips: Trips, assigner: Assigner, solver: Solver, seed: list[int], advance: Advance
) -> Arrays:
    """Return the fields of the `Outcome`, and the count of `programs`."""
    count = ProgramCount()
    seeded, rng = SeededSolver(solver, seed, count), np.random.default_rng(seed)
    return _fields(simulate(city, trips, assigner, seeded, rng, advance), count)


def counted(result: Arrays, count: ProgramCount) -> Arrays:
    """Add a stage's programmes to the run's, and return its other fields."""
    count.add(*result["programs"])
    return {name: value for name, value in result.items() if name != "programs"}


def seed_of(scenario: Scenario, stage: str) -> list[int]:
    """Each stage has a stream of its own, so that one plugin's draws do not move another's."""
    return [scenario.algorithm_seed, zlib.crc32(stage.encode())]


def tracking_rules(rules: Rules) -> Rules:
    """Return the rules without those that tracking has no use for: it has no buses, and free walks.

    The assigner is handed these, so runs that differ only in the others track the same paths.
    """
    return attrs.evolve(rules, buses=Buses(), costs=attrs.evolve(rules.costs, walk_per_h=0.0))


def _fields(result: Paths | Outcome, count: ProgramCount) -> Arrays:
    return attrs.asdict(result, recurse=False) | {"programs": np.array(attrs.astuple(count))}
