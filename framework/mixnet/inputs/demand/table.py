"""The one table that every list and matrix of trips becomes, and what a reader returns for it."""

from collections.abc import Mapping
from pathlib import Path

import attrs
import numpy as np
import pyarrow.compute as pc

from mixnet.errors import InputError
from mixnet.inputs.columns import count_roles
from mixnet.inputs.columns import trip_roles as roles
from mixnet.inputs.columns.ids import refuse_rounded_ids
from mixnet.inputs.columns.layouts import decoded, layout_of
from mixnet.inputs.columns.roles import (
    IGNORE,
    Columns,
    Statement,
    require_stated_columns,
    statements,
)
from mixnet.inputs.columns.times import Times
from mixnet.inputs.demand.context import DemandContext
from mixnet.inputs.demand.counts.read import Counts, read_counts, refuse_stray_counts
from mixnet.inputs.demand.counts.totals import own_shares, without_footer
from mixnet.inputs.demand.departures import read_departures
from mixnet.inputs.demand.ends import end_columns, read_ends
from mixnet.inputs.demand.filters import drop_other_modes_and_routes, keep_one_kind_of_day
from mixnet.inputs.demand.matrix import as_rows, is_square
from mixnet.inputs.demand.places import Labels
from mixnet.inputs.demand.snapping import Points
from mixnet.inputs.demand.travellers import describe_travellers, drop_those_at_home, read_modes
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.limits import require_few_rows
from mixnet.inputs.row_filter import RowFilter
from mixnet.inputs.tables.table import Table
from mixnet.model.arrays import Array


@attrs.frozen(eq=False)
class TripTable:
    """What a reader of trips returns: a row per trip or per count, whose columns get their roles.

    `columns` states roles that the format fixes, as `demand.columns` does. A column of the reader's
    own making is named for its role in brackets, as in "(origin_zone)". `crs` is the system of the
    coordinates. With `zones_may_be_nodes`, zones that nothing defines are the nodes of their ids.
    """

    table: Table
    columns: Mapping[str, str] = attrs.field(factory=dict, kw_only=True)
    crs: str | None = attrs.field(default=None, kw_only=True)
    zones_may_be_nodes: bool = attrs.field(default=False, kw_only=True)


@attrs.frozen(eq=False, kw_only=True)
class DemandTable:
    """Each row's ends, its time or period, and its `trips`, which are None if each row is one.

    `names` has a row's id, or its line if it is a count. `row_filter` has the unwanted rows.
    A line with a count per mode has become a row for each. So many trips go together as a `party`.
    """

    source: Path
    names: Array
    ends: Points | Labels
    times: Times
    trips: Array | None
    party: Array | None
    row_filter: RowFilter
    further: dict[str, Array]


def understand(given: TripTable, context: DemandContext) -> DemandTable:
    """Give the columns their roles and units."""
    table, settings, account = given.table, context.settings, context.account
    if not settings.count_column and is_square(table):
        table = as_rows(table, settings, account)
    require_few_rows(len(table), table.path)
    table = decoded(without_footer(table))
    known = (given.columns, layout_of(table.names).columns)
    stated = _chosen(settings, table) + [s for each in known for s in statements(each, roles.ROLES)]
    columns = Columns(table, roles.ROLES, stated, "demand.columns", account)
    counts = read_counts(columns, context)
    is_list = counts.is_list
    if is_list:
        names = _ids(columns, settings)
    else:
        names = np.array([f"line{line}" for line in table.lines()], object)
    row, part, trips = _cells(counts, columns, context)
    if len(row) != len(table) or np.any(np.diff(row) != 1):
        columns.take(row)
        names = names[row]
    row_filter = RowFilter(len(row))
    further = {name: columns.table.find([name]) for name in context.columns}
    ends = read_ends(columns, given.crs, given.zones_may_be_nodes, is_list, context)
    modes = read_modes(columns, counts.parts, part, settings)
    drop_those_at_home(columns, modes, row_filter)
    drop_other_modes_and_routes(columns, modes, settings, row_filter)
    times, labels = read_departures(columns, is_list, context)
    share = keep_one_kind_of_day(columns, times, labels, is_list, settings, row_filter)
    if _may_lack_counts(counts, ends, columns):
        refuse_stray_counts(columns, but=further.values())
    travellers = describe_travellers(columns, modes)
    columns.excuse(*further.values())
    columns.close()
    return DemandTable(
        source=table.path,
        names=names,
        ends=ends,
        times=times,
        trips=None if trips is None else trips * share,
        party=None if counts.party is None else counts.party[row],
        row_filter=row_filter,
        further={name: column.labels() for name, column in further.items() if column} | travellers,
    )


def _cells(
    counts: Counts, columns: Columns, context: DemandContext
) -> tuple[Array, Array, Array | None]:
    """Return the row, the part and the trips of each count, without the totals of other rows."""
    if counts.trips is None:
        row = np.arange(len(columns.table))
        return row, row[:0], None
    share = np.ones(len(counts.trips))
    if not counts.is_list:
        ends = next(iter(end_columns(columns, False, context)), [])
        share = own_shares(columns, ends, counts.trips.sum(axis=1))
    if np.any(share < 1):
        columns.account.assume("Rows of totals count only for what their parts leave over.")
    is_kept = counts.trips > 0
    is_kept[:, 0] |= ~is_kept.any(axis=1)  # a row of zeros still shows which periods there are
    row, part = np.nonzero(is_kept & (share > 0)[:, None])
    if not len(row):
        raise InputError(f"{columns.table.path} has totals alone. Add the trips between places.")
    return row, part, counts.trips[row, part] * share[row]


def _may_lack_counts(counts: Counts, ends: Points | Labels, columns: Columns) -> bool:
    """Modes with no total may have one more. A list with no times and no pair twice may be none."""
    if counts.trips is not None:
        return bool(counts.parts) and not columns.has(count_roles.COUNT)
    if isinstance(ends, Points) or any(map(columns.has, (roles.ID, roles.TIME))):
        return False
    pairs = ends.place[:, ends.place.min(axis=0) >= 0]
    return np.unique(pairs, axis=1).shape == pairs.shape


def _chosen(settings: DemandSettings, table: Table) -> list[Statement]:
    origin, destination = settings.origin_columns, settings.destination_columns
    if len(origin) != len(destination) or len(origin) > 2:
        raise InputError(
            "demand.origin_columns and demand.destination_columns must name one column each, or"
            " two each for x and y."
        )
    chosen = statements(settings.columns, roles.ROLES, "demand.columns")
    for role in (roles.ID, roles.TIME, count_roles.COUNT):
        if name := getattr(settings, f"{role.name}_column"):
            chosen.append(Statement(name, role.name, key=f"demand.{role.name}_column"))
    for end, names in (("origin", origin), ("destination", destination)):
        suffixes = ("_x", "_y") if len(names) == 2 else ("",)
        for name, suffix in zip(names, suffixes, strict=False):
            chosen.append(Statement(name, end + suffix, key=f"demand.{end}_columns"))
    require_stated_columns(chosen, table)
    # A key that names a column for a role outranks a word to ignore it.
    return sorted(chosen, key=lambda statement: statement.role == IGNORE)


def _ids(columns: Columns, settings: DemandSettings) -> Array:
    """A trip without an id is known by its row's number, as all are if the key is empty."""
    count = len(columns.table)
    numbers = pc.cast(np.arange(1, count + 1), "string")
    column = None if settings.id_column == "" else columns.find(roles.ID)
    if column is None:
        return numbers.to_numpy(zero_copy_only=False)
    ids, empty = column.cells, column.empty()
    if empty.any():
        taken = pc.is_in(numbers, pc.unique(ids))
        spare = pc.if_else(taken, pc.binary_join_element_wise("row", numbers, " "), numbers)
        ids = pc.if_else(empty, spare, ids)
    if pc.count_distinct(ids).as_py() < count:
        repeated = np.asarray(pc.index_in(ids, ids)) != np.arange(count)
        refuse_rounded_ids(column, repeated)
        column.refuse(
            repeated,
            "repeats the id of an earlier trip. Set demand.id_column to another column, or give"
            " this one the role ignore in demand.columns to number the rows.",
        )
    return ids.to_numpy(zero_copy_only=False)
