"""The least Co: anneal a cover, and then lower its Cp at no cost."""

import numpy as np

from mixnet.kernels import Array
from mixnet_plugins.designers.annealing.covering import Cover, anneal_cover
from mixnet_plugins.designers.annealing.scored import Step
from mixnet_plugins.designers.annealing.workshop import STAGES, TRIES_PER_SCORE, Workshop

_COVER_HEAT = 0.4, 0.04
_PRICE_RISE = 0.15
"""An uncovered node's price rises by this share in the last stage, and by less in warmer ones."""

_TIE_HEAT = 1.0, 0.1, 0.01
_TIE_SHARE = 0.1
"""Of the scores that a search may take, breaking ties gets this share."""

_OUTWEIGHING = 1e6
"""With this weight on Co, no gain in Cp pays for any longer route."""


def least_operator_cost(shop: Workshop) -> Array:
    """Return the best set of all searches."""
    covers = [_cheapest_cover(shop) for _ in range(shop.searches)]
    routes = min(covers, key=lambda routes: _operator_min(shop, routes))
    scores = int(_TIE_SHARE * shop.searches * shop.tries / TRIES_PER_SCORE / len(_TIE_HEAT))
    weight = _OUTWEIGHING * shop.stop_min / shop.link_min
    for heat in _TIE_HEAT:
        shop.anneal(routes, Step(scores, heat * shop.stop_min, weight))
    shop.price(routes)
    return routes


def _cheapest_cover(shop: Workshop) -> Array:
    routes, cover = shop.random_start(), Cover.of(shop.node_count, shop.link_min)
    best, tries = routes.copy(), int(shop.tries / STAGES)
    for stage, heat in enumerate(shop.cooling(*_COVER_HEAT)):
        before = best.copy()
        anneal_cover(cover, shop.moves, routes, best, heat * shop.link_min, tries)
        cover.price_min[cover.calls == 0] *= 1 + _PRICE_RISE * stage / STAGES
        if not np.array_equal(best, before):
            shop.price(best)
    return best


def _operator_min(shop: Workshop, routes: Array) -> float:
    return float(shop.moves.link_min[routes[:, :-1], routes[:, 1:]][routes[:, 1:] >= 0].sum())
