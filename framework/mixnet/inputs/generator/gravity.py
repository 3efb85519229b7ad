"""A gravity model that pairs homes with jobs."""

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from mixnet.model.arrays import Array

_ZONES = 700
_DECAY_BOUNDS = (0.02, 5.0)
_BISECTIONS = 12


def draw_commutes(
    xy_m: Array, homes: Array, jobs: Array, *, count: int, trip_m: float, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Return pairs of different points, a home and a job, on average `trip_m` apart.

    Flows are worked out between zones, so that their cost does not grow with the network.
    """
    seats = rng.choice(len(xy_m), min(_ZONES, len(xy_m)), replace=False)
    zone = KDTree(xy_m[seats]).query(xy_m)[1]
    zone[seats] = np.arange(len(seats))  # no zone is empty, even where points coincide
    distance = np.maximum(cdist(xy_m[seats], xy_m[seats]), 1) / trip_m
    flows = _fitted_flows(distance, np.bincount(zone, homes), np.bincount(zone, jobs))
    home_zone, job_zone = np.divmod(rng.choice(flows.size, count, p=flows.ravel()), len(seats))
    return _draw_within(home_zone, zone, homes, rng), _draw_within(job_zone, zone, jobs, rng)


def _fitted_flows(distance: Array, homes: Array, jobs: Array) -> Array:
    """Return flows with a mean distance of 1, or as near to that as the area allows.

    A zone attracts by its jobs times d^2 exp(-d / decay): people walk the shortest trips, and
    avoid the longest.
    """
    attraction = np.log(jobs * distance**2)
    np.fill_diagonal(attraction, -np.inf)
    (low, high), flows = _DECAY_BOUNDS, np.empty_like(distance)
    for _ in range(_BISECTIONS):
        decay = np.sqrt(low * high)
        np.subtract(attraction, np.divide(distance, decay, out=flows), out=flows)  # the utility
        flows -= flows.max(axis=1, keepdims=True)
        np.exp(flows, out=flows)
        flows *= (homes / flows.sum(axis=1))[:, None]
        mean_distance = np.einsum("ij,ij->", flows, distance)
        low, high = (decay, high) if mean_distance < 1 else (low, decay)
    return flows


def _draw_within(wanted: Array, zone: Array, weights: Array, rng: np.random.Generator) -> Array:
    """Return a point in each wanted zone, drawn by weight."""
    order = np.argsort(zone, kind="stable")
    bounds = np.searchsorted(zone[order], np.arange(zone.max() + 2))
    first, after = bounds[wanted], bounds[wanted + 1]
    below = np.append(0, np.cumsum(weights[order]))
    drawn = np.searchsorted(below, rng.uniform(below[first], below[after])) - 1
    return order[np.clip(drawn, first, after - 1)]
