"""Dates as tables spell them."""

import re
from datetime import date, datetime
from typing import Any

import numpy as np
import pyarrow.compute as pc

from mixnet.inputs.account import Account
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.tables.table import Column
from mixnet.model.arrays import Array

_CLEAR = ("%Y %m %d", "%Y%m%d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")
_ORDERS = {"day-first": ("%d %m %Y", "%d %m %y"), "month-first": ("%m %d %Y", "%m %d %y")}
_SAMPLED_VALUES = 20  # enough to tell what a column holds
_SHORTEST_DATE = len("1.2.24")
_PUNCTUATION = str.maketrans("-/.,", "    ")
_WEEKDAY_OR_MIDNIGHT = (
    r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|[T ]0?0:00(:00(\.0+)?)?(Z|[+-].*)?$"
)


def read_days(column: Column, cells: Any, settings: DemandSettings, account: Account) -> Array:
    """Return the days since 1970 of a column's dates, which are `cells`. NaN where unreadable."""
    distinct = pc.unique(cells)
    rows = np.asarray(pc.index_in(cells, distinct))
    days = {
        order: np.array([_day(text, _CLEAR + layouts) for text in distinct.to_pylist()])
        for order, layouts in _ORDERS.items()
    }
    day_first, month_first = days.values()
    differ = np.nan_to_num(day_first) != np.nan_to_num(month_first)
    if differ.any() and settings.date_order:
        return days[settings.date_order][rows]
    lead = np.isfinite(day_first).sum() - np.isfinite(month_first).sum()
    # Which day it is does not matter to a file of one day, unless a setting asks.
    matters = len(set(day_first[np.isfinite(day_first)])) > 1 or settings.date or settings.time_zone
    if lead == 0 and matters:
        column.refuse(
            differ[rows],
            "may have the day or the month first. Set demand.date_order to day-first or"
            " month-first.",
        )
    order = "day-first" if lead >= 0 else "month-first"
    if lead:
        account.assume(f"Dates are {order}, as some of them show (demand.date_order).")
    return days[order][rows]


def holds_dates(column: Column) -> bool:
    """Return whether most of a column's values are dates."""
    layouts = (*_CLEAR, *_ORDERS["day-first"], *_ORDERS["month-first"])
    texts = column.sample().cells.unique().to_pylist()[:_SAMPLED_VALUES]
    dates = sum(len(text) >= _SHORTEST_DATE and _day(text, layouts) >= 0 for text in texts)
    return 2 * dates > len(texts)


def _day(text: str, layouts: tuple[str, ...]) -> float:
    words = " ".join(re.sub(_WEEKDAY_OR_MIDNIGHT, "", text).translate(_PUNCTUATION).split())
    for layout in layouts:
        try:
            return (datetime.strptime(words, layout).date() - date(1970, 1, 1)).days
        except ValueError:
            continue
    return np.nan
