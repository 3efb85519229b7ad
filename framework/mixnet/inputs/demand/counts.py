"""Whether each row is one trip, or a column says how many it stands for."""

import attrs
import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.columns import trip_roles as roles
from mixnet.inputs.columns.plain_times import UNITS
from mixnet.inputs.columns.roles import Columns, Role, has_word, sampled_numbers
from mixnet.inputs.tables.numbers import read_numbers
from mixnet.inputs.tables.table import Column, matches, name_key
from mixnet.model.arrays import Array

_ONE_TRIPS_ID = Role("id", (roles.OF_ONE_TRIP,))
_ONE_TRIPS_TIME = Role("time", (f"{roles.REQUESTED} {roles.PICKED_UP} timestamp",), UNITS)
_ANY_TRIPS_TIME = Role("time", ("time datetime departure_time dep_time",), UNITS)
_PARTY = "passenger pax party group persons people riders seats"


@attrs.frozen(eq=False)
class Counts:
    """The `trips` of each row. If they `are_parties`, they all start at the row's very time."""

    trips: Array
    are_parties: bool


def read_counts(columns: Columns) -> Counts | None:
    """Return the rows' counts, or None for a list of single trips."""
    has_trip_ids = _has(columns, _ONE_TRIPS_ID)
    has_trip_times = _has(columns, _ONE_TRIPS_TIME)
    column = columns.find(roles.COUNT)
    if column is None and not has_trip_ids:
        column = columns.find(roles.LIKELY_COUNT)
    if column is None and not (has_trip_ids or has_trip_times):
        column = _maybe_count(columns) or columns.guess(roles.COUNT, roles.is_a_count)
    if column is None:
        return None
    trips = read_numbers(column)
    column.refuse(
        ~(trips >= 0) & ~column.missing(), "is not a count. Write a number that is 0 or more."
    )
    if not np.any(trips > 0):
        raise InputError(f"{column.place} counts no trip. Check demand.count_column.")
    columns.account.mend("empty_count", np.isnan(trips).sum())
    is_party = column.is_stated and has_word(column, _PARTY) and _has(columns, _ANY_TRIPS_TIME)
    return Counts(np.nan_to_num(trips), has_trip_ids or has_trip_times or is_party)


def warn_of_parties(columns: Columns) -> None:
    """Say how many riders a list loses by making one request of each row."""
    is_priced = any(has_word(column, roles.MONEY) for column in columns.free())
    for column in columns.free():
        if is_priced and name_key(column.name) in ("total", "value"):
            columns.excuse(column)
        elif has_word(column, _PARTY) and roles.COUNT.resembles(column):
            columns.excuse(column)
            columns.account.warn(
                f"{column.place} ({np.nansum(read_numbers(column)):,.0f} in all) is not used: each"
                " row is one rider. Set demand.count_column to it for a request per rider, or give"
                " it the role ignore in demand.columns."
            )


def _has(columns: Columns, role: Role) -> bool:
    return any(role.match(name) for name in columns.table.names)


def _maybe_count(columns: Columns) -> Column | None:
    """A `total` may be a fare, and `passengers` a party. Beside a trip's own time they are."""
    column = columns.peek(roles.MAYBE_COUNT)
    if column is None or columns.stated(roles.TIME) or _has(columns, _ANY_TRIPS_TIME):
        return None
    has_fares = any(has_word(other, roles.MONEY) for other in columns.free())
    if has_fares and not has_word(column, _PARTY):
        return None
    time = columns.peek(roles.TIME)
    if time and not _on_a_grid(time):
        return None
    is_like_money = matches(column.sample().cells, r"\d+([.,]\d\d?)?").all()
    if time and is_like_money and np.any(sampled_numbers(column) % 1) and not time.unit:
        raise InputError(
            f"{column.place} may be a number of trips or a fare. Set demand.count_column to it, or"
            " give it the role ignore in demand.columns."
        )
    return columns.use(column, roles.COUNT)


def _on_a_grid(time: Column) -> bool:
    """Periods start on whole five minutes, and the times of single trips anywhere."""
    cells = time.sample().cells
    is_clock = matches(cells, r"(.*[ T])?\d+:\d\d(:\d\d)?( ?[aApP][mM])?")
    return not np.any(is_clock & ~matches(cells, r"(.*[ T])?\d+:\d[05](:00)?( ?[aApP][mM])?"))
