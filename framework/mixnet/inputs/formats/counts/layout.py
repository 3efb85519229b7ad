"""Tell a table of counts from a list of trips, and find its cells."""

import attrs
import numpy as np

from mixnet.inputs.context import DemandContext
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.numbers import read_numbers
from mixnet.inputs.table import Column, Table, name_key
from mixnet.model.arrays import Array

_SIDES = (
    *(("origin", "destination"), ("origin", "dest"), ("orig", "dest"), ("from", "to")),
    *(("o", "d"), ("source", "target"), ("boarding", "alighting"), ("start", "end")),
)
_KIND_OF_WORD = {"node": "node", "stop": "stop", "station": "stop", "zone": "zone", "taz": "zone"}
_WORDS = (*(word + tail for word in _KIND_OF_WORD for tail in ("", "_id")), "", "id")
ENDS = tuple(
    tuple(layout.format(side=side, word=word) for side in sides)
    for word in _WORDS
    for sides in _SIDES
    for layout in ("{side}_{word}", "{word}_{side}")
)
_ONLY_COUNTS = ("trips", "trip_count", "num_trips", "n_trips", "demand", "flow", "volume")
# In a list of trips these may be a fare, or the size of a party.
_MAYBE_COUNTS = ("count", "counts", "quantity", "total", "value", "passengers", "riders")
COUNTS = (*_ONLY_COUNTS, *_MAYBE_COUNTS)
_OF_ONE_TRIP = (
    *("request_id", "trip_id", "rq_id", "request_time", "rq_time", "request_datetime"),
    *("pickup_time", "pickup_datetime", "departure_time", "started_at", "timestamp"),
)
_MARGINS = ("total", "totals", "sum", "all", "grandtotal")


@attrs.frozen(eq=False, kw_only=True)
class Cells:
    """One count each, with the ids of its ends and its row in the file.

    `kind` is what the file calls the ends: "node", "zone", "stop", or None if it does not say.
    """

    origin: Array
    destination: Array
    trips: Array
    row: Array
    kind: str | None


def recognises(table: Table, context: DemandContext) -> bool:
    """Return whether the table holds counts."""
    if context.settings.count_column or _is_square(table):
        return True
    keys = set(map(name_key, table.names))
    if keys & set(map(name_key, _ONLY_COUNTS)):
        return True
    if keys & set(map(name_key, _OF_ONE_TRIP)) or not keys & set(_MAYBE_COUNTS):
        return False
    is_timed = keys & {"time", "times", "datetime"} or context.settings.time_column
    if is_timed and not keys & {"count", "counts", "quantity"}:
        return False
    return end_columns(table, context.settings) is not None


def end_columns(table: Table, settings: DemandSettings) -> list[Column] | None:
    """Return the columns with the ids of origins and destinations, if there are such."""
    named = (*settings.origin_columns, *settings.destination_columns)
    if not named:
        return table.find_all(ENDS)
    return table.find_all([named]) if len(named) == 2 else None


def long_cells(table: Table, settings: DemandSettings) -> Cells | None:
    """Return the cells of a table with one count per row, or None if it is square."""
    if not settings.count_column and _is_square(table):
        return None
    counts = table.find([settings.count_column] if settings.count_column else COUNTS)
    if counts is None:
        raise table.lacks(f"column '{settings.count_column}'", "Check demand.count_column.")
    ends = end_columns(table, settings)
    if ends is None:
        raise table.lacks(
            "ids of origins and destinations for its counts",
            "Name one column in demand.origin_columns and one in demand.destination_columns.",
        )
    origin, destination = (np.where(end.missing(), "", end.labels()) for end in ends)
    return Cells(
        origin=origin,
        destination=destination,
        trips=_counts(counts),
        row=np.arange(len(table)),
        kind=_kind(ends[0].name),
    )


def square_cells(table: Table) -> Cells:
    """Return the cells of a table with a row per origin and a column per destination."""
    first, *others = _columns(table)
    origins = first.labels()
    rows = np.flatnonzero([name_key(origin) not in _MARGINS for origin in origins])
    others = [c for c in others if name_key(c.name) not in _MARGINS and not c.empty().all()]
    trips = np.array([_counts(column) for column in others]).reshape(-1, len(table)).T[rows]
    row, column = np.nonzero(trips > 0)
    return Cells(
        origin=origins[rows[row]],
        destination=np.array([_label(c.name) for c in others], object)[column],
        trips=trips[row, column],
        row=rows[row],
        kind=_kind(first.name),
    )


def _is_square(table: Table) -> bool:
    """In a matrix, most names in the header come again in the first column, once each."""
    names = [_label(name) for name in table.names[1:] if name]
    if len(names) < 2 or len(set(names)) < len(names) or len(table) > 100 * len(names):
        return False
    origins = _columns(table)[0].labels()
    shared = len(set(names) & set(origins))
    return len(set(origins)) == len(origins) and 2 * shared > min(len(names), len(origins))


def _columns(table: Table) -> list[Column]:
    pairs = zip(table.names, table.columns, strict=True)
    return [Column(table=table, name=name, cells=cells) for name, cells in pairs]


def _label(name: str) -> str:
    return name[:-2] if name.endswith(".0") and name[:-2].isdigit() else name


def _kind(name: str) -> str | None:
    return next((kind for word, kind in _KIND_OF_WORD.items() if word in name_key(name)), None)


def _counts(column: Column) -> Array:
    """Return the numbers, with NaN where a cell is empty."""
    trips = read_numbers(column)
    column.refuse(
        ~(trips >= 0) & ~column.missing(), "is not a count. Write a number that is 0 or more."
    )
    return trips
