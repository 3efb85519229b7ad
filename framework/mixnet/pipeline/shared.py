"""The stages that runs share through the cache, apart from the run that asks for them."""

import zlib

import attrs
import numpy as np

from mixnet.config.scenario import Scenario
from mixnet.evaluation.pooling.outcome import Outcome
from mixnet.evaluation.pooling.simulator import Trips, simulate
from mixnet.evaluation.pooling.tracking import track_paths
from mixnet.interfaces.assigner import Assigner
from mixnet.interfaces.reducer import GraphReducer, ReductionProblem, ask_reducer
from mixnet.interfaces.solver import Solver
from mixnet.model.buses import Buses
from mixnet.model.network import Network
from mixnet.model.rules import Rules
from mixnet.pipeline.cache.store import Arrays
from mixnet.pipeline.stages import Advance
from mixnet.routing.city import City


def reduce(reducer: GraphReducer, network: Network, max_walk_s: float) -> Arrays:
    """Return the arcs that are `kept`."""
    return {"kept": ask_reducer(reducer, ReductionProblem(network=network, max_walk_s=max_walk_s))}


def track(
    city: City, assigner: Assigner, solver: Solver, seed: list[int], advance: Advance
) -> Arrays:
    """Return the fields of the tracked `Paths`."""

    def simulate_all(city: City, trips: Trips) -> Outcome:
        return simulate(city, trips, assigner, solver, np.random.default_rng(seed), advance)

    return attrs.asdict(track_paths(city, simulate_all), recurse=False)


def serve(
    city: City, trips: Trips, assigner: Assigner, solver: Solver, seed: list[int], advance: Advance
) -> Arrays:
    """Return the fields of the `Outcome`."""
    outcome = simulate(city, trips, assigner, solver, np.random.default_rng(seed), advance)
    return attrs.asdict(outcome, recurse=False)


def seed_of(scenario: Scenario, stage: str) -> list[int]:
    """Each stage has a stream of its own, so that one plugin's draws do not move another's."""
    return [scenario.seed, zlib.crc32(stage.encode())]


def tracking_rules(rules: Rules) -> Rules:
    """Return the rules without those that tracking has no use for: it has no buses, and free walks.

    The assigner is handed these, so runs that differ only in the others track the same paths.
    """
    return attrs.evolve(rules, buses=Buses(), costs=attrs.evolve(rules.costs, walk_per_h=0.0))
