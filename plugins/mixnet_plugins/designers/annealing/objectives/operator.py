"""The least Co: anneal a cover, and then lower its Cp at no cost."""

import numpy as np

from mixnet.kernels import Array
from mixnet_plugins.designers.annealing.covering import Cover, anneal_cover
from mixnet_plugins.designers.annealing.scored import Step
from mixnet_plugins.designers.annealing.state import STAGES, TRIES_PER_SCORE, AnnealingState

_COVER_HEAT = 0.4, 0.04
_PRICE_RISE = 0.15
"""An uncovered node's price rises by this share in the last stage, and by less in warmer ones."""

_TIE_HEAT = 1.0, 0.1, 0.01
_TIE_SHARE = 0.1
"""Of the scores that a search may take, breaking ties gets this share."""

_OUTWEIGHING = 1e6
"""With this weight on Co, no gain in Cp pays for any longer route."""


def least_operator_cost(state: AnnealingState) -> Array:
    """Return the best set of all searches."""
    covers = [_cheapest_cover(state) for _ in range(state.searches)]
    routes = min(covers, key=lambda routes: _operator_min(state, routes))
    scores = int(_TIE_SHARE * state.searches * state.tries / TRIES_PER_SCORE / len(_TIE_HEAT))
    weight = _OUTWEIGHING * state.stop_min / state.link_min
    for heat in _TIE_HEAT:
        state.anneal(routes, Step(scores, heat * state.stop_min, weight))
    state.price(routes)
    return routes


def _cheapest_cover(state: AnnealingState) -> Array:
    routes, cover = state.random_start(), Cover.of(state.node_count, state.link_min)
    best, tries = routes.copy(), int(state.tries / STAGES)
    for stage, heat in enumerate(state.cooling(*_COVER_HEAT)):
        before = best.copy()
        anneal_cover(cover, state.moves, routes, best, heat * state.link_min, tries)
        cover.price_min[cover.calls == 0] *= 1 + _PRICE_RISE * stage / STAGES
        if not np.array_equal(best, before):
            state.price(best)
    return best


def _operator_min(state: AnnealingState, routes: Array) -> float:
    return float(state.moves.link_min[routes[:, :-1], routes[:, 1:]][routes[:, 1:] >= 0].sum())
