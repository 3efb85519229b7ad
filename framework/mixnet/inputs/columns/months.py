"""From monthly totals to the trips of one day."""

import re
from datetime import datetime

import numpy as np

from mixnet.inputs.account import Account
from mixnet.inputs.tables.table import Column
from mixnet.model.arrays import Array

# Spreadsheets turn a month into its first day, which tells the day from the month.
_LAYOUTS = (
    *("%Y %m", "%Y%m", "%m %Y", "%b %Y", "%B %Y", "%b %y", "%Y %b", "%Y %B", "%y %b"),
    *("%Y %m %d", "1 %m %Y", "01 %m %Y", "%m 1 %Y", "%m 01 %Y", "%d %b %Y", "%d %b %y"),
)


def daily_shares(column: Column, weekdays: frozenset[int], account: Account) -> Array:
    """Return, per row, the share of its count that falls on a mean one of these `weekdays`."""
    labels = np.array(column.cells.unique().to_pylist(), object)
    months = np.array([_month(label) for label in labels], "datetime64[M]")
    label = column.positions_in(labels)
    column.refuse(np.isnat(months)[label], "is not a month. Write it as 2024-03.")
    days = np.busday_count(
        months.astype("datetime64[D]"),
        (months + np.timedelta64(1, "M")).astype("datetime64[D]"),
        weekmask=[day in weekdays for day in range(7)],
    )
    distinct, first = np.unique(months, return_index=True)
    listed = ", ".join(
        f"{month}: {count}" for month, count in zip(distinct, days[first], strict=True)
    )
    account.assume(
        "Counts are monthly totals, divided by the number of days of their kind in"
        f" their month, holidays included ({listed}), and averaged over the months (demand.scale)."
    )
    return (1 / days / len(distinct))[label]


def _month(label: str) -> str:
    words = " ".join(re.findall(r"[^\W_]+", re.sub(r"[T ]0?0:00.*|\.0$", "", label)))
    for layout in _LAYOUTS:
        try:
            return datetime.strptime(words, layout).strftime("%Y-%m")
        except ValueError:
            continue
    return "NaT"
