"""Keeping the trips that the scenario asks for: a day, some hours, a sample."""

from datetime import date

import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.account import Account
from mixnet.inputs.columns.plain_times import DAY_S
from mixnet.inputs.columns.times import Times
from mixnet.inputs.demand.context import DemandContext
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.row_filter import RowFilter
from mixnet.model.arrays import Array


def window_s(window_h: tuple[float, float]) -> tuple[float, float]:
    """Return the window in seconds since midnight. From 22 to 2 is from 22 to 26."""
    start_h, end_h = window_h
    end_h += 24 * (end_h < start_h)
    if not 0 <= start_h < end_h < np.inf:
        raise InputError(
            f"demand.window_h: {list(window_h)} is no span of hours. Write [7, 9], or [22, 2]."
        )
    return start_h * 3600, end_h * 3600


def choose_instants(
    times: Times, settings: DemandSettings, row_filter: RowFilter, account: Account
) -> Array:
    """Drop the trips of other days and hours. Return the times, from `demand.date` if it is set.

    A window includes its start and not its end. Past midnight it reaches into the next day.
    """
    time_s, dated = times.clock_s, times.dated
    row_filter.drop("bad_time", np.isnan(time_s))
    start_s, end_s = window_s(settings.window_h) if settings.window_h else (0, DAY_S)
    if dated and settings.date:
        time_s = time_s - _midnight_s(settings.date)
        inside = (time_s >= start_s) & (time_s < end_s)
        row_filter.drop("other_date", ~inside & ((time_s < 0) | (time_s >= DAY_S)))
        row_filter.drop("outside_window", ~inside)
        return time_s
    if settings.window_h and dated:
        row_filter.drop("outside_window", (time_s - start_s) % DAY_S >= end_s - start_s)
    elif settings.window_h:
        next_day = (time_s < start_s) & (time_s + DAY_S >= start_s) & (time_s + DAY_S < end_s)
        account.mend("past_midnight", int(next_day.sum()))
        time_s = time_s + DAY_S * next_day
        row_filter.drop("outside_window", (time_s < start_s) | (time_s >= end_s))
    return time_s


def choose_periods(
    times: Times, settings: DemandSettings, row_filter: RowFilter
) -> tuple[Array, Array, Array]:
    """Return the start and the end of each period within the window, and that share of it."""
    assert times.end_s is not None
    start_s, end_s = times.clock_s, times.end_s
    row_filter.drop("bad_time", np.isnan(start_s + end_s))
    first_s, last_s = window_s(settings.window_h) if settings.window_h else (-np.inf, np.inf)
    midnight_s, zero_s = start_s // DAY_S * DAY_S * times.dated, 0
    # A window that passes midnight takes in the early hours of the next day.
    late_s = DAY_S * ((end_s - midnight_s <= first_s) & (start_s - midnight_s < last_s - DAY_S))
    if times.dated:
        midnight_s = midnight_s - late_s
        if settings.date:
            zero_s = _midnight_s(settings.date)
            row_filter.drop("other_date", midnight_s != zero_s)
    else:
        start_s, end_s = start_s + late_s, end_s + late_s
    from_s, to_s = np.maximum(start_s, midnight_s + first_s), np.minimum(end_s, midnight_s + last_s)
    row_filter.drop("outside_window", to_s <= from_s)
    return from_s - zero_s, to_s - zero_s, (to_s - from_s) / (end_s - start_s)


def sampled(ids: Array, context: DemandContext) -> Array:
    """Return which trips `sample_share` keeps, at least one. A larger sample holds each smaller."""
    share = context.settings.sample_share
    if share == 1:
        return np.arange(len(ids))
    order, count = context.rng.permutation(len(ids)), max(1, round(share * len(ids)))
    context.account.drop("not_sampled", ids[np.sort(order[count:])])
    return np.sort(order[:count])


def _midnight_s(day: str) -> int:
    try:
        return (date.fromisoformat(day.strip()) - date(1970, 1, 1)).days * DAY_S
    except ValueError:
        raise InputError(f"demand.date: '{day}' is not a date. Write it as 2013-03-01.") from None
