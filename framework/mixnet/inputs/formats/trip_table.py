"""A table of trips: a time, an origin and a destination per row."""

import numpy as np
import pyarrow.compute as pc

from mixnet.inputs.account import Account
from mixnet.inputs.context import DemandContext
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.formats.trip_ends import END_NAMES, read_ends
from mixnet.inputs.numbers import refuse_mostly_unreadable, refuse_rounded_ids
from mixnet.inputs.selection import window_s
from mixnet.inputs.table import Table, name_key
from mixnet.inputs.times import Times, read_times
from mixnet.inputs.trips import Trips
from mixnet.model.arrays import Array

_IDS = ("request_id", "trip_id", "rq_id", "ride_id", "id", "index", "__index_level_0__")
_DATES = ("date", "request_date", "departure_date", "pickup_date", "start_date", "trip_date")
_TIME_WORDS = (
    *("request_time", "rq_time", "request_datetime", "departure_time", "departure", "depart"),
    *("pickup_time", "pickup_datetime", "tpep_pickup_datetime", "lpep_pickup_datetime"),
    *("start_time", "started_at", "trip_start_timestamp", "requested_at"),
    *("time", "datetime", "timestamp"),
)
_UNITS_S = {"s": 1, "sec": 1, "seconds": 1, "": None, "min": 60, "minutes": 60, "h": 3600}
_TIMES = [name_key(word + unit) for word in _TIME_WORDS for unit in _UNITS_S]
_UNIT_OF = dict(zip(_TIMES, [*_UNITS_S.values()] * len(_TIME_WORDS), strict=True))


def names_sought(settings: DemandSettings) -> tuple[str, ...]:
    """Return the names by which the header of a table of trips is told from a title."""
    chosen = *settings.origin_columns, *settings.destination_columns
    return *_IDS, *_TIMES, *END_NAMES, *chosen, settings.id_column or "", settings.time_column or ""


def read(table: Table, context: DemandContext) -> Trips:
    """Read trips whose ends are nodes or points."""
    account = Account()
    origin, destination = read_ends(table, context, account)
    times = _times(table, context, account)
    return Trips(
        files=(table.path,),
        ids=_ids(table, context.settings.id_column),
        origin=origin,
        destination=destination,
        time_s=times.clock_s,
        dated=times.dated,
        offset_s=times.offset_s,
        columns={name: found.labels() for name in context.columns if (found := table.find([name]))},
        account=account,
    )


def _times(table: Table, context: DemandContext, account: Account) -> Times:
    settings = context.settings
    name = settings.time_column
    column = table.named(name, "demand.time_column") if name else table.find(_TIMES)
    if column is None:
        return _spread(table, context, account)
    suffix = column.name.casefold().rpartition("_")[2]
    named_s = _UNIT_OF.get(name_key(column.name), _UNITS_S.get(suffix))
    unit_s = _UNITS_S[settings.time_unit] if settings.time_unit else named_s
    times = read_times(column, table.find(_DATES), unit_s, settings, account)
    refuse_mostly_unreadable(
        column,
        times.clock_s,
        "is not a time, or its date is unreadable. Write seconds since midnight, 08:30:00 or"
        " 2024-01-31 08:30:00.",
    )
    return times


def _spread(table: Table, context: DemandContext, account: Account) -> Times:
    if context.settings.window_h is None:
        raise table.lacks(
            "column of departure times",
            "Name it in demand.time_column, or set demand.window_h to spread the trips over it.",
        )
    account.assume("The trips have no times, and start at random in demand.window_h.")
    start_s, end_s = window_s(context.settings.window_h)
    return Times(context.rng.uniform(start_s, end_s, len(table)), dated=False)


def _ids(table: Table, name: str | None) -> Array:
    """A trip without an id is known by its row's number, as is every trip if `name` is empty."""
    numbers = pc.cast(np.arange(1, len(table) + 1), "string")
    column = table.named(name, "demand.id_column") if name else None
    if name is None:
        column = table.find(_IDS)
    if column is None:
        return numbers.to_numpy(zero_copy_only=False)
    ids, empty = column.cells, column.empty()
    if empty.any():
        taken = pc.is_in(numbers, pc.unique(ids))
        spare = pc.if_else(taken, pc.binary_join_element_wise("row", numbers, " "), numbers)
        ids = pc.if_else(empty, spare, ids)
    if pc.count_distinct(ids).as_py() < len(table):
        repeated = np.asarray(pc.index_in(ids, ids)) != np.arange(len(table))
        refuse_rounded_ids(column, repeated)
        column.refuse(
            repeated,
            'repeats the id of an earlier trip. Set demand.id_column to another column, or to ""'
            " to number the rows.",
        )
    return ids.to_numpy(zero_copy_only=False)
