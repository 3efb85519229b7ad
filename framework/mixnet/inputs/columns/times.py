"""Times as tables spell them: seconds, Unix times, clock times, or dates with clock times."""

from typing import Any

import attrs
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mixnet.inputs.account import Account
from mixnet.inputs.columns.dates import read_days
from mixnet.inputs.columns.plain_times import DAY_S, in_seconds, unit_by_values
from mixnet.inputs.columns.time_zones import offsets_at_clock, offsets_at_utc, zone_named
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.tables.numbers import read_numbers
from mixnet.inputs.tables.table import Column, matches
from mixnet.model.arrays import Array

_MAX_PLAIN_S = 366 * DAY_S
_UNIX_S = (6e8, 4.2e9)  # the years 1989 to 2103
_NIGHT_FALL_S = 20 * 3600
_MOMENT = (
    r"(?i)^(?:(?P<date>.*?\d),?(?:T|\s+))??"
    r"(?P<h>\d{1,3}):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:[.,]\d+)?))?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?"
    r"\s*(?P<utc>Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<zone_h>\d\d):?(?P<zone_m>\d\d)?)?$"
)


@attrs.frozen(eq=False)
class Times:
    """What the city's clocks show, NaN where unreadable: from 1970 if `dated`, else from midnight.

    `offset_s` is how far each time is ahead of UTC, where that is known. Times that start periods
    have an `end_s`. `unit` is that of plain numbers.
    """

    clock_s: Array
    dated: bool
    offset_s: Array | None = None
    end_s: Array | None = None
    unit: str | None = None


def read_times(
    column: Column,
    dates: Column | None,
    settings: DemandSettings,
    account: Account,
    *,
    of_periods: bool = False,
) -> Times:
    """Read a column of times. `dates` gives the day to those that name none."""
    days = None
    if (since_1970_s := _iso(column)) is not None:
        times = Times(since_1970_s, dated=True)
    elif np.asarray(pc.match_substring(column.cells, ":")).sum() * 2 > (~column.missing()).sum():
        times, days = _clock(column)
        # Rows of periods are in no order of time.
        if days is None and dates is None and not of_periods and settings.window_h is None:
            times = attrs.evolve(times, clock_s=_across_midnight(times.clock_s, account))
    else:
        times = _plain(column, of_periods, settings, account)
    source, days = (dates, dates.cells) if dates and days is None else (column, days)
    if days is not None and not times.dated:
        day_s = read_days(source, days, settings, account) * DAY_S
        times = attrs.evolve(times, clock_s=times.clock_s + day_s, dated=True)
    if settings.time_zone and times.dated:
        return _in_zone(times, settings.time_zone, account)
    _require_local(times, column, account)
    return times


def holds_times(column: Column) -> bool:
    """Return whether most of a column's cells are times on a clock, with or without a date."""
    cells = column.sample().cells[:200]
    return bool(len(cells) and np.asarray(pc.match_substring_regex(cells, _MOMENT)).mean() > 0.5)


def _iso(column: Column) -> Array | None:
    """Take the fast way through a column that holds nothing but ISO dates with times."""
    filled = ~column.missing()
    if np.any(filled & (np.asarray(pc.binary_length(column.cells)) < len("2024-01-31 08:00"))):
        return None
    for unit, per_s in (("us", 1e6), ("ns", 1e9)):
        try:
            # Arrow is slow to fail on a long column, so its start is tried first.
            cells = pc.if_else(filled, column.cells, None)
            pc.cast(cells[:100], pa.timestamp(unit))
            moments = pc.cast(cells, pa.timestamp(unit))
        except pa.ArrowInvalid:
            continue
        return np.asarray(pc.cast(moments, pa.int64()), dtype=float) / per_s
    return None


def _plain(column: Column, of_periods: bool, settings: DemandSettings, account: Account) -> Times:
    values = read_numbers(column)
    values = np.where(values >= 0, values, np.nan)
    known = values[np.isfinite(values)]
    middle = np.median(known) if len(known) else 0
    for per_s in (1, 1e3, 1e6, 1e9):
        if _UNIX_S[0] < middle / per_s < _UNIX_S[1]:
            return Times(values / per_s, True, np.zeros(len(values)), unit="Unix time")
    unit = column.unit_or(lambda: settings.time_unit)
    unit = unit or unit_by_values(column, values, of_periods, account)
    time_s = in_seconds(values, unit)
    column.refuse(
        time_s > _MAX_PLAIN_S,
        "is over a year after midnight, and the column does not hold Unix times. Write times such"
        " as 2024-01-31 08:30:00.",
    )
    return Times(time_s, dated=False, unit=unit)


def _clock(column: Column) -> tuple[Times, Any]:
    """Return the times since midnight, and the text of the dates if there are any."""
    parts = pc.extract_regex(column.cells, _MOMENT)
    readable = np.asarray(pc.is_valid(parts))
    hours = _hours(_number(parts, "h"), _part(parts, "half"))
    time_s = np.where(
        readable, hours * 3600 + _number(parts, "m") * 60 + _number(parts, "s"), np.nan
    )
    sign = np.where(matches(_part(parts, "sign"), "-"), -1, 1)
    offset_s = sign * (_number(parts, "zone_h") * 3600 + _number(parts, "zone_m") * 60)
    stated = matches(_part(parts, "sign"), ".") | matches(_part(parts, "utc"), ".+")
    times = Times(time_s, False, np.where(stated, offset_s, np.nan) if stated.any() else None)
    days = _part(parts, "date")
    return times, days if matches(days, ".+").any() else None


def _across_midnight(time_s: Array, account: Account) -> Array:
    """Carry on past 24:00 where a list in order of time steps from late at night to early."""
    rows = np.flatnonzero(np.isfinite(time_s))
    steps_s = np.diff(time_s[rows])
    falls = np.flatnonzero(steps_s < 0)
    if len(falls) == 1 and -DAY_S < steps_s[falls[0]] < -_NIGHT_FALL_S:
        account.mend("past_midnight", len(steps_s) - falls[0])
        return time_s + DAY_S * (np.arange(len(time_s)) > rows[falls[0]])
    if len(rows) > 1 and np.diff(np.sort(time_s[rows])).max() > DAY_S * 2 / 3:
        account.assume("The early trips come before the late ones, on one day (demand.window_h).")
    return time_s


def _in_zone(times: Times, name: str, account: Account) -> Times:
    """Move the times that state an offset to the city's clocks. The others are local already."""
    zone, clock_s = zone_named(name), times.clock_s
    stated_s = np.full(len(clock_s), np.nan) if times.offset_s is None else times.offset_s
    local, first_s = np.isnan(stated_s), offsets_at_clock(clock_s, zone)
    if np.any(local & (first_s != offsets_at_clock(clock_s, zone, fold=1))):
        account.assume("Times in the hour in which the clocks change are from before the change.")
    utc_s = clock_s - np.where(local, first_s, stated_s)
    offset_s = offsets_at_utc(utc_s, zone)
    return attrs.evolve(times, clock_s=utc_s + offset_s, offset_s=offset_s)


def _require_local(times: Times, column: Column, account: Account) -> None:
    """Let offsets pass that can be one city's: not all UTC, and at most a summer's hour apart."""
    readable = np.isfinite(times.clock_s)
    if times.offset_s is None or not readable.any():
        return
    offset_s = times.offset_s[readable]
    if not (offset_s.any() and np.ptp(offset_s) <= 3600):
        fix = "Set demand.time_zone, such as Europe/Berlin, or UTC to keep the hours."
        column.refuse(
            readable & np.isfinite(times.offset_s),
            "is a Unix time, in UTC or among times of other zones, so the city's hour is unknown. "
            + (fix if times.dated else "Write local times, or add their dates."),
        )
    account.assume("The times' offsets from UTC are those of the city (demand.time_zone).")


def _hours(hours: Array, half: Any) -> Array:
    morning, afternoon = matches(half, "[aA]"), matches(half, "[pP]")
    twelve_hour = np.where(hours <= 12, hours % 12 + 12 * afternoon, np.nan)
    return np.where(morning | afternoon, twelve_hour, hours)


def _part(parts: Any, name: str) -> Any:
    return pc.struct_field(parts, name).fill_null("")


def _number(parts: Any, name: str) -> Array:
    digits = pc.utf8_lpad(pc.replace_substring(_part(parts, name), ",", "."), 1, "0")
    return np.asarray(pc.cast(digits, pa.float64()))
