"""A pool of the routes that a very good set is likely to be made of.

This is the Lagrangian relaxation of the direct rides. Each pair of nodes has a price: the time that
it expects from the other routes. A route is worth what it saves against the prices. Annealing finds
routes of high worth, and the prices move until a mix of those serves each pair about once.
"""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import Array
from mixnet_plugins.designers.annealing.direct import anneal_direct, set_aside
from mixnet_plugins.designers.annealing.state import AnnealingState

_SIZE, _SIZE_OF_MIX = 8000, 2000
"""A smaller pool lacks routes of the best sets, and a larger one is slower to pick from."""

_ROUNDS, _PRICE_STEPS = 60, 20
_FINDING_HEATS = np.geomspace(0.1, 0.02, 16).tolist()
_TRIES_PER_HEAT = 1200

_MIX_HEAT = 0.02
"""A route's share of the mix falls by a factor of e with so much less worth."""

_STEP_SHARES = 0.02, 0.002
"""A price moves by at most this share of a transfer in a step: at first, and at last."""

_PRICE_GRID = 1024
"""Prices are rounded to whole parts of a minute, so that no machine's last digits count."""


class Pool(NamedTuple):
    """Routes, each with the `times_min` that it alone gives the pairs of nodes."""

    routes: Array
    times_min: Array


def likely_routes(state: AnnealingState, tries: float) -> Pool:
    """Return the routes of most worth that so many changes have found."""
    share = state.rides.share[state.pairs]
    dearest = state.rides.with_transfer_min[state.pairs].astype(float)
    prices = dearest - state.transfer_min / 2
    pool = Pool(np.zeros((0, state.shape[1]), np.int64), np.zeros((0, len(share)), np.float32))
    searching = state.random_start()
    for done, step in enumerate(np.geomspace(*_STEP_SHARES, _ROUNDS).tolist()):
        state.problem.show_progress(done, _ROUNDS)
        pool = _with(pool, _found(state, searching, prices, tries / _ROUNDS), state)
        worth = np.maximum(prices - pool.times_min, 0) @ share
        kept = np.argsort(-worth.round(9), kind="stable")[:_SIZE]
        pool = Pool(pool.routes[kept], pool.times_min[kept])
        for _ in range(_PRICE_STEPS):
            unserved = 1 - _times_served(state, pool.times_min[:_SIZE_OF_MIX], prices, share)
            prices += step * state.transfer_min * unserved.clip(-1, 1)
            prices = prices.clip(dearest - state.transfer_min, dearest)
        prices = np.round(prices * _PRICE_GRID) / _PRICE_GRID
    return pool


def _found(
    state: AnnealingState, searching: Array, prices: Array, tries: float
) -> set[tuple[int, ...]]:
    """Anneal single routes against the prices, and return those that were passed."""
    table = np.zeros_like(state.rides.with_transfer_min)
    table[state.pairs] = prices
    rides, found = state.rides._replace(with_transfer_min=table + table.T), set()
    for _ in range(max(round(tries / _TRIES_PER_HEAT / len(_FINDING_HEATS)), 1)):
        alone = searching[state.problem.rng.integers(len(searching))][None]
        for heat in _FINDING_HEATS:
            anneal_direct(rides, state.filling_moves, alone, heat * state.stop_min, _TRIES_PER_HEAT)
            nodes = [node for node in alone[0].tolist() if node >= 0]
            found.add((*min(nodes, nodes[::-1]), *alone[0, len(nodes) :].tolist()))
    return found


def _with(pool: Pool, found: set[tuple[int, ...]], state: AnnealingState) -> Pool:
    new = sorted(found.difference(map(tuple, pool.routes.tolist())))
    routes = np.array(new, np.int64).reshape(-1, state.shape[1])
    times_min = np.empty((len(routes), pool.times_min.shape[1]), np.float32)
    for route, times in zip(routes, times_min, strict=True):
        set_aside(state.rides, route[None], -1)
        times[:] = state.rides.otherwise_min[state.pairs]
    return Pool(np.vstack([pool.routes, routes]), np.vstack([pool.times_min, times_min]))


def _times_served(state: AnnealingState, times_min: Array, prices: Array, share: Array) -> Array:
    """Return how many routes of a mix, as large as a set, beat the price of each pair."""
    saved_min = np.maximum(prices - times_min, 0)
    worth = saved_min @ share
    mix = np.exp((worth - worth.max()) / (_MIX_HEAT * state.stop_min))
    return state.shape[0] * mix @ (saved_min > 0) / mix.sum()
