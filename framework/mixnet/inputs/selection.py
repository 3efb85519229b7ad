"""Keeping the trips that the scenario asks for: a day, some hours, a sample."""

from datetime import date

import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.account import Account
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.sieve import Sieve
from mixnet.inputs.times import DAY_S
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


def choose_times(
    time_s: Array, dated: bool, settings: DemandSettings, sieve: Sieve, account: Account
) -> Array:
    """Drop the trips of other days and hours. Return the times, from `demand.date` if it is set.

    A window includes its start and not its end. Past midnight it reaches into the next day.
    """
    start_s, end_s = window_s(settings.window_h) if settings.window_h else (0, DAY_S)
    if settings.date and dated:
        time_s = time_s - _midnight_s(settings.date)
        inside = (time_s >= start_s) & (time_s < end_s)
        sieve.drop("other_date", ~inside & ((time_s < 0) | (time_s >= DAY_S)))
        sieve.drop("outside_window", ~inside)
        return time_s
    if settings.date:
        account.assume(f"The trips have no dates, so all are of {settings.date} (demand.date).")
    if settings.window_h and dated:
        sieve.drop("outside_window", (time_s - start_s) % DAY_S >= end_s - start_s)
    elif settings.window_h:
        next_day = (time_s < start_s) & (time_s + DAY_S >= start_s) & (time_s + DAY_S < end_s)
        account.mend("past_midnight", int(next_day.sum()))
        time_s = time_s + DAY_S * next_day
        sieve.drop("outside_window", (time_s < start_s) | (time_s >= end_s))
    return time_s


def choose_sample(share: float, rng: np.random.Generator, sieve: Sieve) -> None:
    """Keep this share of the kept trips, at least one. A larger sample holds every smaller one."""
    if share < 1:
        rows = rng.permutation(np.flatnonzero(sieve.kept))
        left_out = sieve.kept.copy()
        left_out[rows[: max(1, round(share * len(rows)))]] = False
        sieve.drop("not_sampled", left_out)


def _midnight_s(day: str) -> int:
    try:
        return (date.fromisoformat(day.strip()) - date(1970, 1, 1)).days * DAY_S
    except ValueError:
        raise InputError(f"demand.date: '{day}' is not a date. Write it as 2013-03-01.") from None
