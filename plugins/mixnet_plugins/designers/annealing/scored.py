"""Annealing on the true score, for any mix of the two objectives."""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import Array, ScoreTables, inline_kernel, leaf_kernel, score_routes
from mixnet_plugins.designers.annealing.archive import Archive, offer
from mixnet_plugins.designers.annealing.direct import (
    TRIES_PER_TURN,
    DirectRides,
    saved_min,
    set_aside,
)
from mixnet_plugins.designers.annealing.moves import Moves, propose
from mixnet_plugins.designers.annealing.pair_moves import propose_pair
from mixnet_plugins.designers.annealing.rows import exchange
from mixnet_plugins.designers.draws import allowed_rise, below

_MOST_TRIES_PER_SCORE = 16
"""A stretch ends after so many, even if few of the changes were worth a score."""

_PAIR_ODDS = 4
"""One change in so many is to two routes."""


class Step(NamedTuple):
    """A stretch of the search: so many scores, on Cp plus `operator_weight` times Co."""

    scores: int
    temperature: float
    operator_weight: float = 0.0


@leaf_kernel
def anneal_scored(
    tables: ScoreTables, moves: Moves, routes: Array, archive: Archive, step: Step
) -> None:
    """Change feasible routes, and score every change."""
    cost, scored = _cost(tables, routes, archive, step), 1
    for _ in range(_MOST_TRIES_PER_SCORE * step.scores):
        if scored >= step.scores:
            return
        chosen, second = below(moves.draws, len(routes)), -1
        if below(moves.draws, _PAIR_ODDS) == 0:
            second = propose_pair(moves, routes, chosen)
            if second < 0:
                continue
        elif not propose(moves, routes, chosen):
            continue
        _exchange_both(moves, routes, chosen, second)
        new_cost, scored = _cost(tables, routes, archive, step), scored + 1
        if new_cost - cost <= allowed_rise(moves.draws, step.temperature):
            cost = new_cost
        else:
            _exchange_both(moves, routes, chosen, second)


@leaf_kernel
def anneal_screened(
    tables: ScoreTables,
    rides: DirectRides,
    moves: Moves,
    routes: Array,
    archive: Archive,
    step: Step,
    screen_min: float,
) -> None:
    """Anneal on Cp, and score no change whose direct rides lose `screen_min` more than allowed."""
    cost, scored = _cost(tables, routes, archive, step), 1
    chosen, saved = 0, 0.0
    for attempt in range(_MOST_TRIES_PER_SCORE * step.scores):
        if scored >= step.scores:
            return
        if attempt % TRIES_PER_TURN == 0:
            chosen = below(moves.draws, len(routes))
            set_aside(rides, routes, chosen)
            saved = saved_min(rides, routes[chosen])
        if not propose(moves, routes, chosen):
            continue
        allowed = allowed_rise(moves.draws, step.temperature)
        new_saved = saved_min(rides, moves.new)
        if saved - new_saved > allowed + screen_min:
            continue
        exchange(routes[chosen], moves.new)
        new_cost, scored = _cost(tables, routes, archive, step), scored + 1
        if new_cost - cost <= allowed:
            cost, saved = new_cost, new_saved
        else:
            exchange(routes[chosen], moves.new)


@inline_kernel
def _exchange_both(moves: Moves, routes: Array, chosen: int, second: int) -> None:
    exchange(routes[chosen], moves.new)
    if second >= 0:
        exchange(routes[second], moves.partner)


@leaf_kernel
def _cost(tables: ScoreTables, routes: Array, archive: Archive, step: Step) -> float:
    """Score a set, and offer it to the archive."""
    passenger_min, operator_min = score_routes(tables, routes)
    if passenger_min == np.inf:
        return np.inf
    offer(archive, routes, passenger_min, operator_min)
    return passenger_min + step.operator_weight * operator_min
