"""The least Cp: anneal on the direct rides, and then on the true score."""

import math
from collections.abc import Iterator

from mixnet.kernels import Array
from mixnet_plugins.designers.annealing.direct import anneal_direct, set_aside
from mixnet_plugins.designers.annealing.picking import picked
from mixnet_plugins.designers.annealing.pool import likely_routes
from mixnet_plugins.designers.annealing.scored import Step
from mixnet_plugins.designers.annealing.state import STAGES, TRIES_PER_SCORE, AnnealingState
from mixnet_plugins.designers.annealing.transfers import Learner

_DIRECT_HEAT = 0.08, 0.015
"""From where routes still wander freely, to where they have set."""

_POLISH_HEAT, _SCREEN = (0.02, 0.005), 0.03
"""These hold where the direct rides explain all of Cp."""

_HEAT_PER_LOOSENESS, _SCREEN_PER_LOOSENESS, _MOST_HEAT = 0.1, 0.4, 0.5
"""Looseness is the part of Cp that the direct rides do not explain, in `stop_min` per route."""

_STEPS_PER_TRY = 50
"""A lesson takes the cube of the nodes in steps. It is left out where it would slow the search."""

_MOST_NODES_FOR_POOL = 45
"""A larger instance has too many good routes for any pool to hold."""

_LEAST_EFFORT_FOR_POOL = 0.5
_POOL_TRIES, _PICKS, _TRIES_PER_DRAW = 10, 2, 30
"""Finding a pool takes as long as so many searches. Each unit of effort picks two sets from it."""


def least_passenger_cost(state: AnnealingState) -> Array:
    """Return the best set of all searches."""
    for start in _starts(state):
        routes = state.feasible(start)
        _polish(state, routes)
    return state.archive.best(0.0) if len(state.archive.front()) else routes


def _starts(state: AnnealingState) -> Iterator[Array]:
    """Yield sets whose direct rides are good."""
    has_pool = state.node_count <= _MOST_NODES_FOR_POOL and state.effort >= _LEAST_EFFORT_FOR_POOL
    for _ in range(1 if has_pool else state.searches):
        yield _annealed(state)
    if has_pool:
        pool = likely_routes(state, _POOL_TRIES * state.tries)
        for _ in range(round(_PICKS * state.effort)):
            yield picked(state, pool, int(state.tries / state.effort / _TRIES_PER_DRAW))


def _annealed(state: AnnealingState) -> Array:
    """A lesson finds what a score would, so it is paid for as one."""
    tries = int(state.tries / STAGES)
    routes, learner = state.random_start(), Learner(state.rides, state.transfer_min)
    for heat in state.cooling(*_DIRECT_HEAT):
        anneal_direct(learner.rides, state.filling_moves, routes, heat * state.stop_min, tries)
        if tries * _STEPS_PER_TRY >= state.node_count**3 and state.problem.evaluations_left:
            state.price(routes)
            learner.learn(routes)
    return routes


def _polish(state: AnnealingState, routes: Array) -> None:
    """The less of Cp the direct rides explain, the warmer this starts and the less it screens."""
    if (passenger_min := state.price(routes)) == math.inf:
        return
    set_aside(state.rides, routes, -1)
    by_direct_rides = float((state.rides.share * state.rides.otherwise_min).sum(dtype=float)) / 2
    looseness = round(max(passenger_min - by_direct_rides, 0) / len(routes) / state.stop_min, 2)
    first_heat = min(_POLISH_HEAT[0] + _HEAT_PER_LOOSENESS * looseness, _MOST_HEAT)
    screen_min = (_SCREEN + _SCREEN_PER_LOOSENESS * looseness) * state.stop_min
    scores = int(state.tries / TRIES_PER_SCORE / STAGES)
    for heat in state.cooling(first_heat, _POLISH_HEAT[1]):
        state.anneal(routes, Step(scores, heat * state.stop_min), screen_min)
        if len(state.archive.front()):
            state.price(state.archive.best(0.0))
