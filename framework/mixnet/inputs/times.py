"""Times as tables spell them: seconds, clock times, or dates with clock times."""

from datetime import date, datetime
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mixnet.inputs.numbers import read_numbers
from mixnet.inputs.table import Column, matches
from mixnet.model.arrays import Array

DAY_S = 86_400

_MAX_PLAIN_S = 366 * DAY_S
_MOMENT = (
    r"(?i)^(?:(?P<date>.*?\d),?(?:T|\s+))??"
    r"(?P<h>\d{1,3}):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:[.,]\d+)?))?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?"
    r"\s*(?:Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<zone_h>\d\d):?(?P<zone_m>\d\d)?)?$"
)
_CLEAR_DATES = ("%Y %m %d", "%Y%m%d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")
_DAY_FIRST = ("%d %m %Y", "%d %m %y")
_MONTH_FIRST = ("%m %d %Y", "%m %d %y")
_DATE_PUNCTUATION = str.maketrans("-/.,", "    ")


def read_times(times: Column, dates: Column | None, unit_s: float) -> tuple[Array, bool]:
    """Return seconds, NaN where unreadable, and whether they count from 1970 or from midnight.

    Plain numbers count `unit_s` seconds each. `dates` gives the day to times that name none.
    """
    since_1970_s = _iso(times)
    if since_1970_s is not None:
        return since_1970_s, True
    if np.asarray(pc.match_substring(times.cells, ":")).sum() * 2 > (~times.missing()).sum():
        time_s, days = _clock(times)
    else:
        time_s, days = _plain(times, unit_s), None
    if days is not None:
        return time_s + _days(times, days) * DAY_S, True
    if dates is not None:
        return time_s + _days(dates, dates.cells) * DAY_S, True
    return time_s, False


def _iso(times: Column) -> Array | None:
    """Take the fast way through a column that holds nothing but ISO dates with times."""
    filled = ~times.empty()
    if np.any(filled & (np.asarray(pc.binary_length(times.cells)) < len("2024-01-31 08:00"))):
        return None
    try:
        moments = pc.cast(pc.if_else(filled, times.cells, None), pa.timestamp("ms"))
    except pa.ArrowInvalid:
        return None
    return np.asarray(pc.cast(moments, pa.int64()), dtype=float) / 1000


def _plain(times: Column, unit_s: float) -> Array:
    time_s = read_numbers(times) * unit_s
    times.refuse(
        time_s > _MAX_PLAIN_S,
        "is over a year after midnight. If it is a Unix time, its time zone is unknown: write"
        " local times, such as 2024-01-31 08:30:00.",
    )
    return np.where(time_s >= 0, time_s, np.nan)


def _clock(times: Column) -> tuple[Array, Any]:
    """Return the seconds since midnight, and the text of the dates if there are any."""
    parts = pc.extract_regex(times.cells, _MOMENT)
    readable = np.asarray(pc.is_valid(parts))
    hours = _hours(_number(parts, "h"), _part(parts, "half"))
    time_s = hours * 3600 + _number(parts, "m") * 60 + _number(parts, "s")
    time_s = np.where(readable, time_s - _zone_shift_s(parts, readable), np.nan)
    days = _part(parts, "date")
    return time_s, days if matches(days, ".+").any() else None


def _hours(hours: Array, half: Any) -> Array:
    morning, afternoon = matches(half, "[aA]"), matches(half, "[pP]")
    twelve_hour = np.where(hours <= 12, hours % 12 + 12 * afternoon, np.nan)
    return np.where(morning | afternoon, twelve_hour, hours)


def _zone_shift_s(parts: Any, readable: Array) -> Array:
    """Return what puts every time in the zone that most of them are written in."""
    sign = np.where(matches(_part(parts, "sign"), "-"), -1, 1)
    offset_s = sign * (_number(parts, "zone_h") * 3600 + _number(parts, "zone_m") * 60)
    offsets_s, counts = np.unique(offset_s[readable], return_counts=True)
    return offset_s - offsets_s[counts.argmax()] if readable.any() else offset_s


def _part(parts: Any, name: str) -> Any:
    return pc.struct_field(parts, name).fill_null("")


def _number(parts: Any, name: str) -> Array:
    digits = pc.utf8_lpad(pc.replace_substring(_part(parts, name), ",", "."), 1, "0")
    return np.asarray(pc.cast(digits, pa.float64()))


def _days(column: Column, cells: Any) -> Array:
    """Return days since 1970, in the order of day and month that reads the most dates."""
    distinct = pc.unique(cells)
    rows = np.asarray(pc.index_in(cells, distinct))
    day_first, month_first = (
        np.array([_day(text, _CLEAR_DATES + order) for text in distinct.to_pylist()])
        for order in (_DAY_FIRST, _MONTH_FIRST)
    )
    lead = np.isfinite(day_first).sum() - np.isfinite(month_first).sum()
    # Only the days between the dates matter, so a file of one day is clear in either order.
    if lead == 0 and np.isfinite(day_first).sum() > 1:
        differ = np.nan_to_num(day_first) != np.nan_to_num(month_first)
        column.refuse(
            differ[rows], "may have the day or the month first. Write dates as 2024-01-31."
        )
    return (day_first if lead >= 0 else month_first)[rows]


def _day(text: str, layouts: tuple[str, ...]) -> float:
    words = " ".join(text.translate(_DATE_PUNCTUATION).split())
    for layout in layouts:
        try:
            return (datetime.strptime(words, layout).date() - date(1970, 1, 1)).days
        except ValueError:
            continue
    return np.nan
