"""Generated homes and jobs, gathered in centres where the streets are dense."""

import numpy as np
from scipy.spatial import KDTree

from mixnet.model.arrays import Array

_NEIGHBOURS = 30
_KM2_PER_HOME_CENTRE = 8.0
_KM2_PER_JOB_CENTRE = 25.0
_CENTRES = (3, 300)


def draw_land_use(xy_m: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Return each point's share of all homes, and of all jobs."""
    room_km2 = _room_km2(xy_m)
    # Bounded, so that one interchange with many nodes does not draw every centre.
    appeal = np.maximum(room_km2, np.quantile(room_km2, 0.05)) ** -3.0
    area_km2 = np.median(room_km2) * len(xy_m)
    homes = _around_centres(xy_m, appeal ** (1 / 3), area_km2 / _KM2_PER_HOME_CENTRE, 500, rng)
    jobs = _around_centres(xy_m, appeal, area_km2 / _KM2_PER_JOB_CENTRE, 350, rng)
    return 0.7 * homes + 0.3 / len(xy_m), 0.85 * jobs + 0.15 / len(xy_m)


def _room_km2(xy_m: Array) -> Array:
    """Return the area per point around each point."""
    neighbours = min(_NEIGHBOURS, len(xy_m))
    radius_m = KDTree(xy_m).query(xy_m, k=[neighbours])[0][:, 0]
    return np.pi * (np.maximum(radius_m, 1) / 1000) ** 2 / neighbours


def _around_centres(
    xy_m: Array, appeal: Array, count: float, spread_m: float, rng: np.random.Generator
) -> Array:
    """Return shares that fall off around about `count` centres of unequal size."""
    centres = rng.choice(xy_m, int(np.clip(count, *_CENTRES)), p=appeal / appeal.sum())
    tree = KDTree(xy_m)
    shares = np.zeros(len(xy_m))
    for centre in centres:
        near = tree.query_ball_point(centre, 4 * spread_m, return_sorted=True)
        bell = np.exp(-0.5 * (np.hypot(*(xy_m[near] - centre).T) / spread_m) ** 2)
        shares[near] += rng.lognormal(0, 0.5) * bell / bell.sum()
    return shares / shares.sum()
