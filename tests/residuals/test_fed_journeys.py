import numpy as np
import pytest

from mixnet_plugins.residuals.fed_journeys import _quickest_pairs


@pytest.mark.parametrize("seed", range(10))
def test_one_pass_finds_the_quickest_pair_on_a_route_that_calls_at_its_stops_often(seed):
    rng = np.random.default_rng(seed)
    stop, offset_s = rng.integers(4, size=12), np.cumsum(rng.integers(1, 9, 12)).astype(float)
    direction = (np.arange(12) >= rng.integers(13)).astype(np.int64)
    tables = rng.integers(99, size=(2, 200, 4)).astype(np.float32)
    to_stop_s, from_stop_s = np.where(rng.random(tables.shape) < 0.3, np.inf, tables)

    allowed = np.triu((stop[:, None] != stop) & (direction[:, None] == direction))
    bus_s = np.where(allowed, offset_s - offset_s[:, None], np.inf)
    every_s = to_stop_s[:, stop, None] + bus_s + from_stop_s[:, None, stop]

    on, off, time_s = _quickest_pairs(to_stop_s, from_stop_s, (stop, direction, offset_s))
    assert time_s.tolist() == every_s.min(axis=(1, 2)).tolist()
    assert time_s.tolist() == every_s[np.arange(200), on, off].tolist()
