"""The front: find its two ends, and then sweep between them, again and again."""

import math

import numpy as np

from mixnet.kernels import Array
from mixnet_plugins.designers.annealing.objectives.operator import least_operator_cost
from mixnet_plugins.designers.annealing.objectives.passenger import least_passenger_cost
from mixnet_plugins.designers.annealing.scored import Step
from mixnet_plugins.designers.annealing.state import AnnealingState

_WEIGHTS, _WEIGHTS_PER_SWEEP = (0.03, 200.0), 40
"""From where a link's time counts for nearly nothing against Cp, to where nothing else counts."""

_WEIGHT_OF_PASSENGERS = 0.3
"""The temperature follows the weight of Co, but does not fall to nothing with it."""

_FIRST_HEATS, _LAST_HEAT, _STAGES = (0.04, 0.2), 0.025, 6
"""Each annealing starts at a heat in this range: some refine a set, and some leave it behind."""

_SCORES_PER_STOP = 500
"""The length of one annealing. More effort buys more sweeps, and so more chances."""

_FILLING_SHARE, _FILLING_HEAT, _SLOPE_REACH = 0.3, 0.03, 3
"""Weights find the corners of a front. This share of the scores works on the sets between them."""


def front(state: AnnealingState) -> list[Array]:
    """Return the two ends, and the sets that no other beats."""
    cheapest, quickest = least_operator_cost(state), least_passenger_cost(state)
    usual = _WEIGHTS_PER_SWEEP * _SCORES_PER_STOP * math.prod(state.shape)
    sweeps = max(round(state.front_scores / usual), 2) if len(state.archive.front()) else 0
    for sweep in range(sweeps):
        state.problem.show_progress(sweep, sweeps)
        scores = state.front_scores / sweeps
        _sweep(state, (1 - _FILLING_SHARE) * scores, towards_operator=sweep % 2 == 0)
        _fill(state, _FILLING_SHARE * scores)
    return [quickest, *map(state.archive.routes, state.archive.front()), cheapest]


def _sweep(state: AnnealingState, scores: float, *, towards_operator: bool) -> None:
    rng = state.problem.rng
    weights = np.geomspace(*_WEIGHTS, _WEIGHTS_PER_SWEEP) * state.stop_min / state.link_min
    for weight in weights.tolist()[:: 1 if towards_operator else -1]:
        routes = state.archive.best(weight)
        for heat in np.geomspace(rng.uniform(*_FIRST_HEATS), _LAST_HEAT, _STAGES).tolist():
            state.anneal(routes, _step(state, scores / len(weights) / _STAGES, heat, weight))
        state.price(state.archive.best(weight))


def _fill(state: AnnealingState, scores: float) -> None:
    """Anneal each set briefly, with the front's slope at that place as the weight of Co."""
    places = state.archive.front()
    points, order = state.archive.scores[places], np.arange(len(places))
    spans = points[(order + _SLOPE_REACH).clip(max=len(places) - 1)]
    spans -= points[(order - _SLOPE_REACH).clip(min=0)]
    for place, (passenger_min, operator_min) in zip(places, spans.tolist(), strict=True):
        weight = -passenger_min / operator_min if operator_min else 0.0
        step = _step(state, scores / len(places), _FILLING_HEAT, weight)
        state.anneal(state.archive.routes(place), step)


def _step(state: AnnealingState, scores: float, heat: float, weight: float) -> Step:
    scale_min = weight * state.link_min + _WEIGHT_OF_PASSENGERS * state.stop_min
    return Step(int(scores), heat * scale_min, weight)
