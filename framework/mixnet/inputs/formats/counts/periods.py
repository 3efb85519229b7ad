"""The part of the day that each row of counts stands for."""

import re

import attrs
import numpy as np
import pyarrow as pa

from mixnet.inputs.account import Account
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.numbers import read_numbers
from mixnet.inputs.selection import window_s
from mixnet.inputs.table import Column, Table, matches, name_key
from mixnet.inputs.times import DAY_S, read_times
from mixnet.model.arrays import Array

_UNITS_S = {"hour": 3600, "h": 3600, "min": 60, "s": 1}
SPANS = tuple(
    tuple(layout.format(side=side, word=word) for side in sides)
    for word in ("time", "period", *_UNITS_S, "")
    for sides in (("start", "end"), ("begin", "end"), ("from", "to"))
    for layout in ("{side}_{word}", "{word}_{side}")
)
PERIODS = (
    *("time_grouping", "period", "time_period", "interval", "time_slot", "time_of_day", "hour"),
    *("hour_of_day", "start_hour", "departure_hour", "start_time", "departure_time", "time"),
    *("time_s", "time_min", "time_h", "period_start", "datetime"),
)
_CLOCK = r"(\d{1,2}?)(?:[:.h]?([0-5]\d))?(?::([0-5]\d))?\s*(?:([ap])\.?m\.?|h)?"
_LABEL = re.compile(rf"(?:.*[^\d:.])?{_CLOCK}\s*(?:[-_\u2013\u2014]|to)\s*{_CLOCK}\W*", re.I)
_OTHER_DAY = r"(?i).*\b(weekends?|saturdays?|sundays?|holidays?|unknown)\b.*"
_MORNING_H = (7, 8)
_MAX_HOUR, _MAX_HHMM = 48, 2400


@attrs.frozen(eq=False, kw_only=True)
class Periods:
    """Per row, seconds that count from 1970 if `dated`, and from midnight otherwise.

    They are NaN where unknown. `of_weekdays` says that the rows not of an `other_day` are those
    of Monday to Friday.
    """

    start_s: Array
    end_s: Array
    other_day: Array
    dated: bool = False
    of_weekdays: bool = False


def whole_window(rows: int, settings: DemandSettings, account: Account) -> Periods:
    """Return the periods of counts that name none."""
    start_s, end_s = window_s(settings.window_h or _MORNING_H)
    account.assume(
        f"The counts name no period. They are taken as all trips from {start_s / 3600:g} h to"
        f" {end_s / 3600:g} h (demand.window_h); demand.scale turns a rate into such a total."
    )
    return Periods(
        start_s=np.full(rows, start_s), end_s=np.full(rows, end_s), other_day=np.zeros(rows, bool)
    )


def read_periods(
    table: Table, ends: list[str], settings: DemandSettings, account: Account
) -> Periods:
    """Read the rows' periods. `ends` names the columns of places, which may be 'from' and 'to'."""
    taken = set(map(name_key, ends))
    span = table.find_all(pair for pair in SPANS if name_key(pair[0]) not in taken)
    column = table.find([settings.time_column] if settings.time_column else PERIODS)
    if settings.time_column and column is None:
        raise table.lacks(f"column '{settings.time_column}'", "Check demand.time_column.")
    if span and not (column and settings.time_column and column.name != span[0].name):
        periods = _between(span[0], span[1], settings, account)
    elif column is None:
        periods = whole_window(len(table), settings, account)
    elif matches(column.cells, r"[\d.,]*|(.*\d[T ])?\d+:[\d:.]+ ?([aApP][mM])?|NA|N/A|-").all():
        periods = _from_starts(column, settings, account)
    else:
        periods = _from_labels(column)
    dates = table.find(["date", "day_date", "service_date"])
    return (
        periods if periods.dated or dates is None else _on_dates(periods, dates, settings, account)
    )


def _between(start: Column, end: Column, settings: DemandSettings, account: Account) -> Periods:
    unit_s = _unit_s([start, end], settings, account)
    (start_s, dated), (end_s, _) = (
        _seconds(column, None, unit_s, settings, account) for column in (start, end)
    )
    end.refuse(end_s == start_s, "ends its period as it starts. Give every period a length.")
    end_s = _closed(start_s, end_s)
    end.refuse(end_s <= start_s, "lies before the start of its period. Correct it.")
    return Periods(start_s=start_s, end_s=end_s, other_day=np.zeros(len(end_s), bool), dated=dated)


def _from_starts(column: Column, settings: DemandSettings, account: Account) -> Periods:
    """Let periods last as long as the step between their starts."""
    unit_s = _unit_s([column], settings, account)
    start_s, dated = _seconds(column, None, unit_s, settings, account)
    starts = np.unique(np.rint(start_s[np.isfinite(start_s)]).astype(np.int64))
    step_s = int(np.gcd.reduce(np.diff(starts))) or 3600
    if "hour" in name_key(column.name):
        step_s = min(step_s, 3600)
    column.refuse(
        np.isfinite(start_s) & (step_s > 3600),
        "starts a period of unknown length. Write periods as 07:00-09:00.",
    )
    account.assume(
        f"Each value of '{column.name}' starts a period of {step_s / 60:g} min. For other periods,"
        " write them as 07:00-09:00."
    )
    no_rows = np.zeros(len(start_s), bool)
    return Periods(start_s=start_s, end_s=start_s + step_s, other_day=no_rows, dated=dated)


def _from_labels(column: Column) -> Periods:
    labels = column.cells.unique()
    spans = np.array([_span_s(label) for label in labels.to_pylist()])
    start_s, end_s = spans[column.positions_in(labels.to_numpy(zero_copy_only=False))].T
    other_day = matches(column.cells, _OTHER_DAY)
    column.refuse(
        np.isnan(start_s) & ~other_day & ~column.missing(),
        "is not a period. Write it as 07:00-09:00, or remove the column and set demand.window_h.",
    )
    return Periods(
        start_s=start_s,
        end_s=_closed(start_s, end_s),
        other_day=other_day,
        of_weekdays=bool(matches(labels, r"(?i).*week(day|end).*").any()),
    )


def _span_s(label: str) -> tuple[float, float]:
    match = _LABEL.fullmatch(label)
    if match is None or max(int(match[1]), int(match[5])) > _MAX_HOUR:
        return np.nan, np.nan
    start, end = match.groups()[:4], match.groups()[4:]
    start_s, end_s = _clock_s(*start), _clock_s(*end)
    # In "4-6pm" the start is in the afternoon too.
    if (
        end[3]
        and not start[3]
        and (alike_s := _clock_s(start[0], start[1], start[2], end[3])) < end_s
    ):
        start_s = alike_s
    return start_s, end_s


def _clock_s(hour: str, minute: str | None, second: str | None, half: str | None) -> float:
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    return 3600.0 * hours + 60 * int(minute or 0) + int(second or 0)


def _closed(start_s: Array, end_s: Array) -> Array:
    """Return ends such as 08:29:59 and 08:59 as 08:30 and 09:00, and past midnight if need be."""
    end_s = end_s + (end_s % 60 == 59) + 60 * (end_s % 900 == 840)
    return np.where(end_s <= start_s, end_s + DAY_S, end_s)


def _unit_s(columns: list[Column], settings: DemandSettings, account: Account) -> float:
    """Return the unit of times that are plain numbers."""
    column = columns[0]
    words = [settings.time_unit, *re.split(r"[\W_]+", column.name.lower())]
    words += ["hour"] * ("hour" in name_key(column.name))
    if unit := next((word for word in words if word in _UNITS_S), None):
        return _UNITS_S[unit]
    if matches(column.cells, ".*:.*").any():
        return 1
    largest = max(np.nan_to_num(read_numbers(each)).max() for each in columns)
    column.refuse(
        ~column.missing() & (_MAX_HOUR < largest <= _MAX_HHMM),
        "is a time in an unknown unit. Set demand.time_unit, or write it as 07:00.",
    )
    unit_s, word = (3600, "hours") if largest <= _MAX_HOUR else (1, "seconds")
    account.assume(f"'{column.name}' counts {word} since midnight (demand.time_unit).")
    return unit_s


def _seconds(
    column: Column, dates: Column | None, unit_s: float, settings: DemandSettings, account: Account
) -> tuple[Array, bool]:
    # Rows of counts are in no order of time. With a window, none is taken for the next day's.
    times = read_times(column, dates, unit_s, attrs.evolve(settings, window_h=(0, 24)), account)
    time_s, dated = times.clock_s, times.dated
    column.refuse(np.isnan(time_s) & ~column.missing(), "is not a time. Write it as 07:00.")
    return time_s, dated


def _on_dates(
    periods: Periods, dates: Column, settings: DemandSettings, account: Account
) -> Periods:
    midnights = attrs.evolve(dates, cells=pa.chunked_array([["00:00"] * len(dates.cells)]))
    day_s, _ = _seconds(midnights, dates, 1, settings, account)
    return attrs.evolve(
        periods, start_s=periods.start_s + day_s, end_s=periods.end_s + day_s, dated=True
    )
