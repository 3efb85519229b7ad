import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mixnet.model.periods import period_bounds_s


@pytest.mark.parametrize(
    ("times_h", "given_h", "expected_h"),
    [
        ([8.2, 9.9], (), [8, 9, 10]),
        ([8, 9], (), [8, 9, 10]),
        ([5, 10], (6.5, 9), [4.5, 5.5, 6.5, 9, 10, 11]),
        ([0.1], (0.5, 2), [0, 0.5, 2]),
    ],
)
def test_hours_are_added_around_the_given_bounds(times_h, given_h, expected_h):
    assert (period_bounds_s(3600 * np.array(times_h), given_h) / 3600).tolist() == expected_h


@given(st.lists(st.integers(0, 200_000), min_size=1), st.sets(st.integers(0, 300), max_size=4))
def test_every_time_falls_in_one_period(times_s, tenths):
    bounds = period_bounds_s(np.array(times_s, float), tuple(t / 10 for t in sorted(tenths)))
    assert np.all(np.diff(bounds) > 0)
    assert 0 <= bounds[0] <= min(times_s) <= max(times_s) < bounds[-1]


def test_a_time_on_the_last_bound_gets_a_period_after_it():
    for tenths in range(240):  # hours such as 1.1 are not exact in binary
        bounds = period_bounds_s(np.array([360.0 * tenths]), (tenths / 10,))
        assert bounds.tolist() == [360 * tenths, 360 * tenths + 3600]
