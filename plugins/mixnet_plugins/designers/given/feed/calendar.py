"""On how many days each service of a GTFS feed runs."""

from collections import Counter
from pathlib import Path

import numpy as np

from mixnet.kernels import Array
from mixnet_plugins.designers.given.feed.files import FeedTable, read_feed_table

_WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_ADDED = "1"  # as exception_type
_DAY = np.timedelta64(1, "D")


def days_of_services(feed: Path) -> dict[str, int]:
    """Count the days of calendar.txt, with those that calendar_dates.txt adds and removes."""
    weeks = read_feed_table(
        feed, "calendar.txt", ["service_id", *_WEEKDAYS, "start_date", "end_date"]
    )
    masks = np.column_stack([weeks.numbers(day) == 1 for day in _WEEKDAYS])
    spans = zip(_dates(weeks, "start_date"), _dates(weeks, "end_date") + _DAY, masks, strict=True)
    regular = dict(zip(weeks.rows["service_id"], spans, strict=True))
    days = Counter({service: _days_within(*span) for service, span in regular.items()})
    changes = read_feed_table(feed, "calendar_dates.txt", ["service_id", "date", "exception_type"])
    rows = changes.rows["service_id"], _dates(changes, "date"), changes.rows["exception_type"]
    for service, date, kind in set(zip(*rows, strict=True)):
        first, after, mask = regular.get(service, (date, date, masks[:0]))
        is_regular = _days_within(max(first, date), min(after, date + _DAY), mask)
        days[service] += (kind == _ADDED) - is_regular
    return days


def _days_within(first: np.datetime64, after: np.datetime64, weekdays: Array) -> int:
    return int(np.busday_count(first, after, weekdays)) if first < after and weekdays.any() else 0


def _dates(table: FeedTable, column: str) -> Array:
    import pandas as pd

    digits = table.rows[column].str.replace("-", "")
    # The last year that pandas can hold stands for the "99991231" of feeds that never end.
    dates = pd.to_datetime(
        digits.str.replace(r"^[3-9]\d{3}", "2260", regex=True), format="%Y%m%d", errors="coerce"
    )
    table.require(dates.notna(), column, "is not a date. Write it as 20250131.")
    return np.asarray(dates.to_numpy(), "datetime64[D]")
