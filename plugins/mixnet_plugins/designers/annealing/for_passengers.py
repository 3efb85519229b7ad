"""The least Cp: anneal on the direct rides, and then on the true score."""

import math

from mixnet.kernels import Array
from mixnet_plugins.designers.annealing.direct import anneal_direct, set_aside
from mixnet_plugins.designers.annealing.scored import Step
from mixnet_plugins.designers.annealing.workshop import STAGES, TRIES_PER_SCORE, Workshop

_DIRECT_HEAT = 0.08, 0.015
"""From where routes still wander freely, to where they have set."""

_POLISH_HEAT, _SCREEN = (0.02, 0.005), 0.03
"""These hold where the direct rides explain all of Cp."""

_HEAT_PER_LOOSENESS, _SCREEN_PER_LOOSENESS, _MOST_HEAT = 0.1, 0.4, 0.5


def least_passenger_cost(shop: Workshop) -> Array:
    """Return the best set of all searches."""
    filling, tries = shop.moves._replace(fills=True), int(shop.tries / STAGES)
    for _ in range(shop.searches):
        routes = shop.random_start()
        for heat in shop.cooling(*_DIRECT_HEAT):
            anneal_direct(shop.rides, filling, routes, heat * shop.stop_min, tries)
        routes = shop.feasible(routes)
        _polish(shop, routes)
    return shop.archive.best(0.0) if len(shop.archive.front()) else routes


def _polish(shop: Workshop, routes: Array) -> None:
    """The less of Cp the direct rides explain, the warmer this starts and the less it screens."""
    if (passenger_min := shop.price(routes)) == math.inf:
        return
    set_aside(shop.rides, routes, -1)
    by_direct_rides = float((shop.rides.share * shop.rides.otherwise_min).sum(dtype=float)) / 2
    looseness = round(max(passenger_min - by_direct_rides, 0) / len(routes) / shop.stop_min, 2)
    first_heat = min(_POLISH_HEAT[0] + _HEAT_PER_LOOSENESS * looseness, _MOST_HEAT)
    screen_min = (_SCREEN + _SCREEN_PER_LOOSENESS * looseness) * shop.stop_min
    scores = int(shop.tries / TRIES_PER_SCORE / STAGES)
    for heat in shop.cooling(first_heat, _POLISH_HEAT[1]):
        shop.anneal(routes, Step(scores, heat * shop.stop_min), screen_min)
        if len(shop.archive.front()):
            shop.price(shop.archive.best(0.0))
