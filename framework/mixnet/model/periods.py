"""The periods within which a line's frequency is constant."""

import math

import numpy as np

from mixnet.model.arrays import Array, seconds

_HOUR_S = 3600


def period_bounds_s(time_s: Array, bounds_h: tuple[float, ...]) -> Array:
    """Return the given bounds, with whole hours added at either end until they span `time_s`."""
    given = seconds([hour * _HOUR_S for hour in bounds_h or [time_s.min() // _HOUR_S]])
    before = math.ceil((given[0] - time_s.min()) / _HOUR_S)
    after = math.floor((time_s.max() - given[-1]) / _HOUR_S) + 1
    earlier = np.maximum(0, given[0] - _HOUR_S * np.arange(before, 0, -1))
    return seconds([*earlier, *given, *(given[-1] + _HOUR_S * np.arange(1, after + 1))])


def run_hours(time_s: Array, bounds_h: tuple[float, ...]) -> float:
    """Return the hours from the start of the first request's period to the end of the last's."""
    bounds_s = period_bounds_s(time_s, bounds_h)
    first, last = np.searchsorted(bounds_s, [time_s.min(), time_s.max()], side="right")
    return float(bounds_s[last] - bounds_s[first - 1]) / _HOUR_S
