"""Anneal a set within a pool: each route in turn is drawn afresh from the whole of the pool.

Costs are those of the direct rides, as small whole numbers, so that their sums never drift.
"""

import numpy as np

from mixnet.kernels import Array, leaf_kernel
from mixnet_plugins.designers.annealing.pool import Pool
from mixnet_plugins.designers.annealing.state import AnnealingState
from mixnet_plugins.designers.draws import allowed_rise

_HEAT = 0.055, 0.03
"""Warmer than for small changes, since the pool holds no bad route."""

_MOST_COST = np.iinfo(np.int16).max

_REACH = 8
"""A route that is worse than the best by so many times the temperature gets no chance."""


def picked(state: AnnealingState, pool: Pool, steps: int) -> Array:
    """Return the best set that so many draws have passed."""
    share, dearest = state.rides.share[state.pairs], state.rides.with_transfer_min[state.pairs]
    unit_min = float(share.max()) * state.transfer_min / _MOST_COST
    costs = np.round(share * (pool.times_min - dearest) / unit_min).clip(-_MOST_COST, 0)
    costs = np.ascontiguousarray(costs, np.int16)
    present = state.problem.rng.integers(len(costs), size=state.shape[0])
    best, totals = present.copy(), costs.sum(axis=1, dtype=np.int32)
    temperatures = np.geomspace(*_HEAT, steps) * state.stop_min / unit_min
    others = np.zeros((2, len(share)), np.int16)
    _anneal(costs, costs.T.copy(), temperatures, state.moves.draws, present, best, others, totals)
    return pool.routes[best]


@leaf_kernel
def _anneal(
    costs: Array,
    costs_by_pair: Array,
    temperatures: Array,
    draws: Array,
    present: Array,
    best: Array,
    others: Array,
    totals: Array,
) -> None:
    """`totals` has the set's cost with each route of the pool in the place that is drawn.

    `others` has the pairs' costs without that place: now, and as `totals` last counted them.
    """
    least_total, now, counted = 1, others[0], others[1]
    for step in range(len(temperatures)):
        place = step % len(present)
        now[:] = 0
        for other in range(len(present)):
            own = costs[present[other]]
            for pair in range(len(now) if other != place else 0):
                now[pair] = min(now[pair], own[pair])
        for pair in range(len(now)):
            if now[pair] != counted[pair]:
                _recount(totals, costs_by_pair[pair], counted[pair], now[pair])
                counted[pair] = now[pair]
        present[place] = _drawn(totals, temperatures[step], draws)
        if totals[present[place]] < least_total:
            least_total = totals[present[place]]
            for other in range(len(present)):
                best[other] = present[other]


@leaf_kernel
def _recount(totals: Array, costs: Array, before: int, now: int) -> None:
    for route in range(len(totals)):
        totals[route] += np.int16(min(now, costs[route]) - min(before, costs[route]))


@leaf_kernel
def _drawn(totals: Array, temperature: float, draws: Array) -> int:
    """Draw by Boltzmann's law: the least total wins, after Gumbel's noise is added to each."""
    least = totals[0]
    for route in range(len(totals)):
        least = min(least, totals[route])
    limit, found, least_noisy = np.int32(least + _REACH * temperature), 0, np.inf
    for route in range(len(totals)):
        if totals[route] <= limit:
            noisy = totals[route] + temperature * np.log(allowed_rise(draws, 1.0))
            if noisy < least_noisy:
                found, least_noisy = route, noisy
    return found
